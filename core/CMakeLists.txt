prostore_library(core PRIVATE PkgConfig::tinyxml2)
target_link_libraries(prostore_core PUBLIC nlohmann_json::nlohmann_json)
