prostore_library(emulator USES core PRIVATE PkgConfig::tinyxml2)
prostore_embed(prostore_emulator builtin_profiles.inc profiles/*.xml)
