cmake_minimum_required(VERSION 3.25)
project(prostore VERSION 0.1.0 LANGUAGES CXX)

option(PROSTORE_TESTS "Build the tests" OFF)
option(PROSTORE_BENCH "Build the benchmarks" OFF)
option(PROSTORE_FUZZ "Build the fuzz targets" OFF)
option(PROSTORE_WERROR "Treat warnings as errors" OFF)
option(PROSTORE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(PROSTORE_UNITY "Compile each library as one unit" ON)
set(PROSTORE_TGT_MODULE_DIR /usr/lib/tgt/backing-store CACHE PATH "Where tgtd looks for modules")

include(scripts/cmake/toolchain.cmake)
include(scripts/cmake/library.cmake)
include(packaging/package.cmake)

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

# From the bottom up: a folder can use only those before it.
foreach(folder core os emulator scheduler monitors apps engine target initiator_shim lab cli
               packaging/systemd)
  add_subdirectory(${folder})
endforeach()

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
  add_subdirectory(tests/bench)
endif()

if(PROSTORE_FUZZ)
  add_subdirectory(tests/fuzz)
endif()

if(PROSTORE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
