set(system_side agent attach iscsi page_cache scsi xen)

# The cache and the signal handlers make no system calls, so they also run on a virtual clock.
prostore_library(shim EXCEPT ${system_side} USES core)
target_link_libraries(prostore_shim PUBLIC absl::btree)

prostore_library(initiator WARM FOLDERS ${system_side} USES os shim
  PRIVATE absl::strings PkgConfig::fuse3 PkgConfig::libiscsi PkgConfig::xenstore spdlog::spdlog
          Threads::Threads)
target_compile_definitions(prostore_initiator PRIVATE FUSE_USE_VERSION=312)
