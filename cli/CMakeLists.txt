file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(prostore ${sources})
target_link_libraries(prostore
  PRIVATE prostore_calibration prostore_experiments CLI11::CLI11 nlohmann_json::nlohmann_json spdlog::spdlog
          PkgConfig::ncurses)
target_compile_definitions(prostore PRIVATE PROSTORE_VERSION="${PROJECT_VERSION}")
set_target_properties(prostore PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(prostore bs_prostore)

# Parsing arguments takes no time worth saving, and optimising CLI11 doubles this file's build.
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS -O0)

install(TARGETS prostore DESTINATION bin)
