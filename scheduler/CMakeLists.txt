prostore_library(scheduler
  SOURCES cost_estimate.cpp shares.cpp sharing.cpp stream.cpp turns.cpp qbox/deadlines.cpp
          argon/config.cpp argon/quanta.cpp argon/read_cache.cpp argon/server_cache.cpp
          argon/write_buffer.cpp
  USES core
  PRIVATE absl::strings)
