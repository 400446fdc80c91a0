prostore_library(apps
  SOURCES coop_cache.cpp flush.cpp free_block.cpp registry.cpp spin_down.cpp
          track_push/track_push.cpp
          pricing/meter.cpp pricing/pricing.cpp
          read_after_write/depot.cpp read_after_write/ledger.cpp read_after_write/parcel.cpp
          read_after_write/read_after_write.cpp read_after_write/verifier.cpp
  USES core monitors)
