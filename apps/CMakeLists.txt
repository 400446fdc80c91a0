prostore_library(apps
  SOURCES coop_cache.cpp flush.cpp free_block.cpp registry.cpp spin_down.cpp
          track_push/track_push.cpp
          plugin/adapter.cpp plugin/declarations.cpp plugin/host.cpp plugin/library.cpp
          plugin/paths.cpp
          pricing/meter.cpp pricing/pricing.cpp
          read_after_write/depot.cpp read_after_write/ledger.cpp read_after_write/parcel.cpp
          read_after_write/read_after_write.cpp read_after_write/verifier.cpp
  USES core monitors
  PRIVATE absl::strings ${CMAKE_DL_LIBS} prostore_plugin)
