prostore_library(scheduler SOURCES scheduler.cpp USES core)
