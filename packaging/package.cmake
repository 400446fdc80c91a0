# What `find_package(prostore)` gives: the target prostore::plugin, which is one header.
include(CMakePackageConfigHelpers)

add_library(prostore_plugin INTERFACE)
target_include_directories(prostore_plugin
  INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_compile_features(prostore_plugin INTERFACE cxx_std_20)
set_target_properties(prostore_plugin PROPERTIES EXPORT_NAME plugin)

write_basic_package_version_file(prostore-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(TARGETS prostore_plugin EXPORT prostore)
install(EXPORT prostore NAMESPACE prostore:: FILE prostore-config.cmake
        DESTINATION share/cmake/prostore)
install(FILES ${PROJECT_BINARY_DIR}/prostore-config-version.cmake DESTINATION share/cmake/prostore)
install(DIRECTORY include/prostore DESTINATION include)
install(DIRECTORY examples DESTINATION share/prostore)

# A plugin in this tree. It is built only for a target that needs it, but lint always sees it.
function(prostore_add_plugin name source)
  add_library(${name} MODULE EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${name} PRIVATE prostore_plugin)
  set_target_properties(${name}
    PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/plugins)
endfunction()

prostore_add_plugin(watermark examples/watermark/watermark.cpp)
