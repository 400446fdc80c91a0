cmake_minimum_required(VERSION 3.25)
project(prostore VERSION 0.1.0 LANGUAGES CXX)

option(PROSTORE_TESTS "Build the tests" OFF)
option(PROSTORE_BENCH "Build the benchmarks" OFF)
option(PROSTORE_FUZZ "Build the fuzz targets" OFF)
option(PROSTORE_WERROR "Treat warnings as errors" OFF)
option(PROSTORE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(PROSTORE_UNITY "Compile each library as one unit" ON)
set(PROSTORE_TGT_MODULE_DIR /usr/lib/tgt/backing-store CACHE PATH "Where tgtd looks for modules")

include(cmake/toolchain.cmake)
include(cmake/package.cmake)
include(cmake/unity.cmake)

find_package(absl REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(spdlog REQUIRED)
find_package(Threads REQUIRED)
find_library(LIBAIO aio REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(fuse3 REQUIRED IMPORTED_TARGET fuse3)
pkg_check_modules(libarchive REQUIRED IMPORTED_TARGET libarchive)
pkg_check_modules(libiscsi REQUIRED IMPORTED_TARGET libiscsi)
pkg_check_modules(ncurses REQUIRED IMPORTED_TARGET ncursesw)
pkg_check_modules(tinyxml2 REQUIRED IMPORTED_TARGET tinyxml2)
pkg_check_modules(xenstore REQUIRED IMPORTED_TARGET xenstore)
pkg_check_modules(zlib REQUIRED IMPORTED_TARGET zlib)

# One library for each folder, linked only to those that docs/architecture.md allows it.
function(prostore_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES;PRIVATE")
  add_library(prostore_${name} STATIC ${arg_SOURCES})
  list(TRANSFORM arg_USES PREPEND prostore_)
  target_include_directories(prostore_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(prostore_${name} PUBLIC ${arg_USES} PRIVATE fmt::fmt ${arg_PRIVATE})
endfunction()

# Compiles files in. `output` has a row {"STEM", "TEXT"} for each, for a table in `target` to include.
function(prostore_embed target output pattern)
  file(GLOB files CONFIGURE_DEPENDS ${pattern})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(rows "")
  foreach(file IN LISTS files)
    cmake_path(GET file STEM name)
    file(READ ${file} text)
    string(APPEND rows "{\"${name}\", R\"file(${text})file\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${output} CONTENT "@rows@" @ONLY)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

foreach(folder core os emulator scheduler monitors apps engine target initiator_shim traces
               calibration experiments cli systemd)
  add_subdirectory(${folder})
endforeach()

# Optimising instrumented code is slow, and the sanitized tests spend little time in these.
if(PROSTORE_SANITIZE)
  foreach(target prostore prostore_experiments prostore_initiator prostore_page_cache
                 prostore_supervisor prostore_xen)
    target_compile_options(${target} PRIVATE -Og)
  endforeach()
endif()

install(DIRECTORY scenarios DESTINATION share/prostore)
install(DIRECTORY docs DESTINATION share/doc/prostore)
install(FILES README.md LICENSE DESTINATION share/doc/prostore)
# After `sudo make install` the list of installed files is root's, and a user could not write it again.
install(CODE "set(manifest [[${PROJECT_BINARY_DIR}/install_manifest]])" ALL_COMPONENTS)
install(CODE [[
  if(CMAKE_INSTALL_COMPONENT)
    string(APPEND manifest "_${CMAKE_INSTALL_COMPONENT}")
  endif()
  file(REMOVE "${manifest}.txt")
]] ALL_COMPONENTS)

if(PROSTORE_BENCH)
  add_subdirectory(bench)
endif()

if(PROSTORE_FUZZ)
  add_subdirectory(fuzz)
endif()

if(PROSTORE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
