find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# The tests' own code is not worth the time that optimising it takes.
add_compile_options(-O0)
if(PROSTORE_SANITIZE)
  # The same checks, as calls: inline, they take longer to compile than to run.
  add_compile_options(--param=asan-instrumentation-with-call-threshold=0)
endif()
add_compile_definitions(PROSTORE_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                        PROSTORE_BINARY_DIR="${PROJECT_BINARY_DIR}"
                        PROSTORE_SANITIZER_RUNTIME="${PROSTORE_SANITIZER_RUNTIME}")

function(prostore_tests name)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  add_executable(${name} ${sources})
  target_link_libraries(${name}
    PRIVATE prostore_calibration prostore_report fmt::fmt rapidcheck GTest::gmock_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600 LABELS ${name})
endfunction()

# On the virtual clock.
prostore_tests(unit_tests apps core emulator engine initiator_shim lab monitors os scheduler target)

# The built command, with a real tgtd and real clients.
prostore_tests(live_tests live)
target_link_libraries(live_tests PRIVATE PkgConfig::libiscsi)
add_executable(foreign_tgtd support/foreign_tgtd.cpp)
target_include_directories(foreign_tgtd PRIVATE ${PROJECT_SOURCE_DIR})
set_target_properties(foreign_tgtd PROPERTIES ENABLE_EXPORTS ON CXX_VISIBILITY_PRESET default)
prostore_add_plugin(probe fixtures/plugin-v1.cpp)
prostore_add_plugin(flawed support/flawed_plugin.cpp)
prostore_add_plugin(no_plugin support/flawed_plugin.cpp)
target_compile_definitions(no_plugin PRIVATE prostore_plugin=another_name)
add_dependencies(live_tests prostore foreign_tgtd flawed no_plugin probe watermark)

add_subdirectory(guests)
