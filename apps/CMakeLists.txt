prostore_library(apps USES monitors PRIVATE absl::strings ${CMAKE_DL_LIBS} prostore_plugin)
