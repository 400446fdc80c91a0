prostore_library(experiments
  SOURCES batch_client.cpp demo.cpp
  USES initiator supervisor traces
  PRIVATE nlohmann_json::nlohmann_json)
