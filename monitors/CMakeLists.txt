prostore_library(monitors USES core)
