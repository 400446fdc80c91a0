# The policy makes no system calls, so it also runs on a virtual clock.
prostore_library(xen_policy
  SOURCES dom0_cache.cpp forwarder.cpp guest.cpp protocol.cpp responder.cpp
  USES shim
  PRIVATE absl::strings)

prostore_library(xen
  SOURCES backends.cpp dom0.cpp domu_agent.cpp xenstore.cpp
  USES os page_cache xen_policy
  PRIVATE PkgConfig::xenstore spdlog::spdlog Threads::Threads)
