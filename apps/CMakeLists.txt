prostore_library(apps SOURCES flush.cpp registry.cpp USES core monitors)
