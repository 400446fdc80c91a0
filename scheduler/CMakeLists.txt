prostore_library(scheduler USES core)
