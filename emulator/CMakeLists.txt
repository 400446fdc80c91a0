prostore_library(emulator USES core PRIVATE absl::strings PkgConfig::tinyxml2)
target_link_libraries(prostore_emulator PUBLIC absl::btree)
prostore_embed(prostore_emulator builtin_profiles.inc profiles/*.xml)
