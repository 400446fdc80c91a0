prostore_library(simulator
  SOURCES addresses.cpp engine_link.cpp placement.cpp recorder.cpp report.cpp request_log.cpp scenario.cpp
          simulated_shim.cpp simulation.cpp synthetic_client.cpp trace_player.cpp workload.cpp
  USES engine shim traces
  PRIVATE absl::strings nlohmann_json::nlohmann_json)

prostore_library(experiments
  SOURCES demo.cpp
  USES initiator simulator supervisor
  PRIVATE nlohmann_json::nlohmann_json)
