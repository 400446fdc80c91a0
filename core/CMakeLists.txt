prostore_library(core
  SOURCES clock.cpp histogram.cpp settings.cpp signal_wire.cpp text.cpp xml.cpp
  PRIVATE absl::strings PkgConfig::tinyxml2)
