prostore_library(target WARM EXCEPT module supervisor USES engine os)

add_subdirectory(supervisor)
add_subdirectory(module)
