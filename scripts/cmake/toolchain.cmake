set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The libraries also go into the module, which shares a process with tgtd and shows it one symbol.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

# Without a build type: optimised, with assertions kept.
if(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2)
endif()

# Only the code that a simulation runs for each request is worth the time that -O2 takes to compile.
# WARM code runs for each request too, but beside a system call. COLD code does not.
if(NOT CMAKE_BUILD_TYPE)
  set(PROSTORE_WARM_FLAGS -O1)
  set(PROSTORE_COLD_FLAGS -O0)
endif()

# GCC spends a tenth of its time collecting garbage, which saves little memory below 1 GiB.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  add_compile_options(--param=ggc-min-heapsize=1048576 -pipe)
endif()

add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers)
if(PROSTORE_WERROR)
  add_compile_options(-Werror)
endif()

# tgtd is not built with the sanitizer, so its runtime has to be preloaded ahead of the module.
set(PROSTORE_SANITIZER_RUNTIME "")
if(PROSTORE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1 -O1)
  add_link_options(-fsanitize=address,undefined)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libasan.so
                  OUTPUT_VARIABLE PROSTORE_SANITIZER_RUNTIME OUTPUT_STRIP_TRAILING_WHITESPACE)
  # ASan looks for the real `throw` at start, before a plain tgtd has loaded the module.
  string(APPEND PROSTORE_SANITIZER_RUNTIME ":libstdc++.so.6")
endif()
