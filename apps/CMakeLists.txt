prostore_library(apps USES monitors PRIVATE ${CMAKE_DL_LIBS} prostore_plugin)
