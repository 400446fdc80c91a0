# How the project's libraries are declared. Each is a folder, and says which others it uses.

# Compiles each target as one unit. Most of a file's cost is in parsing and instantiating the
# libraries' templates, which a unit does once. A name that is local to a file must therefore be
# unique in its target.
if(PROSTORE_UNITY)
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
endif()

# Nearly every unit needs these headers, so they are parsed once for optimised code, and once for
# COLD code. Files that compile apart do without them, and must include what they use.
function(prostore_use_precompiled_headers target cold)
  if(NOT PROSTORE_UNITY OR CMAKE_DISABLE_PRECOMPILE_HEADERS)
    return()
  endif()
  set(owner prostore_headers)
  set(flags "")
  if(cold)
    set(owner prostore_cold_headers)
    set(flags ${PROSTORE_COLD_FLAGS})
  endif()
  if(NOT TARGET ${owner})
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cpp CONTENT "")
    add_library(${owner} OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
    target_compile_options(${owner} PRIVATE ${flags})
    target_link_libraries(${owner} PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
    target_precompile_headers(${owner} PRIVATE
      <algorithm> <chrono> <deque> <filesystem> <fstream> <functional> <list> <map> <memory>
      <optional> <random> <set> <span> <string> <thread> <unordered_map> <variant> <vector>
      <fmt/format.h> <fmt/ranges.h> <nlohmann/json.hpp>)
  endif()
  target_precompile_headers(${target} REUSE_FROM ${owner})
endfunction()

# The table that scripts/check-includes enforces. A line has a folder, its library, and every
# library whose headers the files in and below that folder may include.
set(PROSTORE_LAYERS ${PROJECT_BINARY_DIR}/layers.txt)
file(WRITE ${PROSTORE_LAYERS} "")

# prostore_layer(NAME [FOLDERS FOLDER...] [EXCEPT FOLDER...] [USES LIBRARY...])
# Records what the code of NAME may include, and sets `sources` to its files. Those are in and below
# the present folder, or the given FOLDERS, but not in those of EXCEPT.
function(prostore_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FOLDERS;EXCEPT;USES")
  set(allowed ${name})
  foreach(used IN LISTS arg_USES)
    get_property(below GLOBAL PROPERTY prostore_allowed_${used})
    if(NOT below)
      message(FATAL_ERROR "${name} uses ${used}, which must be declared first")
    endif()
    list(APPEND allowed ${below})
  endforeach()
  list(REMOVE_DUPLICATES allowed)
  set_property(GLOBAL PROPERTY prostore_allowed_${name} ${allowed})
  list(JOIN allowed " " words)

  set(found "")
  if(NOT arg_FOLDERS)
    set(arg_FOLDERS .)
  endif()
  foreach(folder IN LISTS arg_FOLDERS)
    file(REAL_PATH ${folder} folder)
    file(RELATIVE_PATH from_root ${PROJECT_SOURCE_DIR} ${folder})
    file(APPEND ${PROSTORE_LAYERS} "${from_root} ${words}\n")
    file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/*.cpp)
    list(APPEND found ${files})
  endforeach()
  foreach(folder IN LISTS arg_EXCEPT)
    list(FILTER found EXCLUDE REGEX "^${folder}/")
  endforeach()
  set(sources ${found} PARENT_SCOPE)
endfunction()

# prostore_library(NAME [WARM | COLD] [THE ARGUMENTS OF prostore_layer] [PRIVATE EXTERNAL-LIBRARY...])
# toolchain.cmake explains WARM and COLD.
function(prostore_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "WARM;COLD" "" "FOLDERS;EXCEPT;USES;PRIVATE")
  prostore_layer(${name} FOLDERS ${arg_FOLDERS} EXCEPT ${arg_EXCEPT} USES ${arg_USES})
  add_library(prostore_${name} STATIC ${sources})
  list(TRANSFORM arg_USES PREPEND prostore_)
  target_include_directories(prostore_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(prostore_${name} PUBLIC ${arg_USES} PRIVATE fmt::fmt ${arg_PRIVATE})
  if(arg_COLD)
    target_compile_options(prostore_${name} PRIVATE ${PROSTORE_COLD_FLAGS})
  elseif(arg_WARM)
    target_compile_options(prostore_${name} PRIVATE ${PROSTORE_WARM_FLAGS})
  endif()
  prostore_use_precompiled_headers(prostore_${name} ${arg_COLD})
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
