prostore_library(page_cache
  SOURCES cachestat_probe.cpp dirty_ledger.cpp dirty_tracker.cpp disk_files.cpp file_events.cpp
          file_system.cpp file_table.cpp kernel_cache.cpp mapped_range.cpp mount_table.cpp
          owner_index.cpp owner_map.cpp page_cache.cpp page_flags_probe.cpp stacked_cache.cpp
          survey.cpp umount_watch.cpp worker.cpp
  USES os shim
  PRIVATE absl::strings spdlog::spdlog)
