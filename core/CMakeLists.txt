prostore_library(core
  SOURCES clock.cpp extent_set.cpp histogram.cpp price.cpp settings.cpp signal_wire.cpp text.cpp
          text_file.cpp xml.cpp xml_markup.cpp
  PRIVATE absl::strings PkgConfig::tinyxml2)
