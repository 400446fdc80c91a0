#pragma once

#include "tests/guests/rig/shell.h"
#include "tests/guests/rig/target.h"

namespace prostore {

// A Linux guest, named "guest", of a private libvirtd in session mode. It has a virtio-scsi
// controller and no network. Root has no session mode, so for root all of it runs as nobody.
class LibvirtGuest {
 public:
  LibvirtGuest();
  LibvirtGuest(const LibvirtGuest&) = delete;
  LibvirtGuest& operator=(const LibvirtGuest&) = delete;
  ~LibvirtGuest();

  Shell& shell() { return *shell_; }
  // Runs a line on the host, where `virsh` finds this libvirtd and no other.
  Outcome on_host(const std::string& line) const;

 private:
  Command in_session(const Words& words) const;
  void prepare_folder() const;

  TemporaryDirectory temporary_;
  std::filesystem::path folder_ = temporary_.path();
  std::optional<Background> daemon_;
  // When this closes, the guest's first process ends and the domain with it, even without libvirtd.
  std::optional<Shell> shell_;
};

}  // namespace prostore
