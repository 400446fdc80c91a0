prostore_library(target EXCEPT module supervisor USES engine os)

add_subdirectory(supervisor)
add_subdirectory(module)
