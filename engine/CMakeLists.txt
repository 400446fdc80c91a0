prostore_library(engine
  SOURCES engine.cpp engine_config.cpp faults.cpp guarded_store.cpp hardware.cpp
          hardware_statistics.cpp statistics.cpp trace_events.cpp
  USES apps core emulator monitors scheduler
  PRIVATE absl::strings nlohmann_json::nlohmann_json)
