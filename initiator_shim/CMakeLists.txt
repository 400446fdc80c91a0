# The cache and the signal handlers make no system calls, so they also run on a virtual clock.
prostore_library(shim
  SOURCES bidder.cpp cache.cpp direct_disk.cpp dirty_pages.cpp durability.cpp ghost_caches.cpp
          keeper.cpp lun_file.cpp page_table.cpp pushed_pages.cpp read_ahead.cpp shim_disk.cpp
          signal_handler.cpp write_back.cpp
  USES core)
target_link_libraries(prostore_shim PUBLIC absl::btree)

add_subdirectory(page_cache)
add_subdirectory(xen)

prostore_library(initiator
  SOURCES agent/agent.cpp agent/claimed_disk.cpp agent/scsi_disk.cpp agent/sg_transport.cpp
          attach/attachment.cpp attach/dead_mount.cpp attach/disk_file.cpp attach/fuse_mount.cpp
          attach/loop_device.cpp
          iscsi/lasting_session.cpp iscsi/link.cpp iscsi/session.cpp scsi/signal_poller.cpp
  USES os page_cache shim xen
  PRIVATE PkgConfig::fuse3 PkgConfig::libiscsi spdlog::spdlog)
target_compile_definitions(prostore_initiator PRIVATE FUSE_USE_VERSION=312)
