prostore_library(target EXCEPT module supervisor USES engine os PRIVATE absl::strings)

add_subdirectory(supervisor)
add_subdirectory(module)
