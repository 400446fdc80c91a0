find_package(benchmark REQUIRED)

# Beside the module, which the live benchmark's tgtd preloads.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(bench_hot_paths EXCLUDE_FROM_ALL hot_paths.cpp schedulers.cpp traces.cpp)
target_link_libraries(bench_hot_paths
  PRIVATE prostore_experiments benchmark::benchmark_main fmt::fmt)

add_executable(bench_live EXCLUDE_FROM_ALL live.cpp replay.cpp throughput.cpp timing.cpp)
target_link_libraries(bench_live PRIVATE prostore_experiments fmt::fmt)
add_dependencies(bench_live prostore submit_log)

add_library(submit_log MODULE EXCLUDE_FROM_ALL submit_log.cpp)
set_target_properties(submit_log PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
