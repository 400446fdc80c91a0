prostore_layer(cli USES calibration report)
add_executable(prostore ${sources})
target_link_libraries(prostore
  PRIVATE prostore_calibration prostore_report CLI11::CLI11 spdlog::spdlog absl::strings
          ${ncurses_LINK_LIBRARIES})
# ncurses asks for macros that C++ has no need of, and that the precompiled headers lack.
target_include_directories(prostore PRIVATE ${ncurses_INCLUDE_DIRS})
# The linker keeps the first copy of each template that it sees, so the optimised ones go first.
set(hot core emulator scheduler monitors apps engine shim traces sim calibration)
list(TRANSFORM hot REPLACE ".+" "$<TARGET_FILE:prostore_\\0>")
list(JOIN hot , hot)
target_link_options(prostore PRIVATE -Wl,--whole-archive,${hot},--no-whole-archive)
target_compile_options(prostore PRIVATE ${PROSTORE_COLD_FLAGS})
# The precompiled headers are for a library, whose code is position-independent in another way.
set_target_properties(prostore PROPERTIES POSITION_INDEPENDENT_CODE OFF)
target_compile_options(prostore PRIVATE -fPIC)
prostore_use_precompiled_headers(prostore TRUE)
target_compile_definitions(prostore PRIVATE PROSTORE_VERSION="${PROJECT_VERSION}")
set_target_properties(prostore PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(prostore bs_prostore)

# In any type of build, optimising CLI11 doubles the time that this file takes and gains nothing.
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS -O0
                            SKIP_PRECOMPILE_HEADERS ON)

# The command writes its own manual page and completion each time it is linked. The leak checker
# cannot run in a build that is traced, as some sandboxes' are.
set(generate ${CMAKE_COMMAND} -E env ASAN_OPTIONS=detect_leaks=0 $<TARGET_FILE:prostore> generate)
set(manual_template ${PROJECT_SOURCE_DIR}/packaging/prostore.1.in)
set(completion_template ${PROJECT_SOURCE_DIR}/packaging/completion.bash.in)
set(manual ${PROJECT_BINARY_DIR}/prostore.1)
set(completion ${PROJECT_BINARY_DIR}/prostore.bash)
add_custom_command(TARGET prostore POST_BUILD
  COMMAND ${generate} manual ${manual_template} ${manual}
  COMMAND ${generate} completion ${completion_template} ${completion}
  BYPRODUCTS ${manual} ${completion} VERBATIM)
set_property(TARGET prostore APPEND PROPERTY LINK_DEPENDS ${manual_template} ${completion_template})

install(TARGETS prostore DESTINATION bin)
install(FILES ${manual} DESTINATION share/man/man1)
install(FILES ${completion} DESTINATION share/bash-completion/completions RENAME prostore)
