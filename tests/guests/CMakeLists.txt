# Real kernels under QEMU. Only `make test-guests` builds and runs these.
add_executable(guest_relay EXCLUDE_FROM_ALL relay/relay.cpp)
target_link_libraries(guest_relay PRIVATE prostore_os)

file(GLOB sources CONFIGURE_DEPENDS *.cpp rig/*.cpp)
add_executable(guest_tests EXCLUDE_FROM_ALL ${sources})
target_link_libraries(guest_tests
  PRIVATE prostore_target absl::strings fmt::fmt nlohmann_json::nlohmann_json GTest::gmock_main)
add_dependencies(guest_tests prostore guest_relay)
