#include "initiator_shim/agent/scsi_disk.h"

#include <fmt/format.h>
#include <scsi/sg.h>
#include <sys/ioctl.h>

#include <cerrno>

#include "core/error.h"
#include "initiator_shim/agent/sg_transport.h"

namespace prostore {
namespace {

constexpr const char* kQueueDepth = "device/queue_depth";

}  // namespace

ScsiDisk::ScsiDisk(const ClaimedDisk& disk) : device_(disk.device()) {
  // A successful SG_IO would not prove that this is a SCSI disk: the device mapper passes the call
  // on to an underlying disk, whose addresses differ from its own.
  if (device_.attribute(kQueueDepth).empty()) {
    throw InputError(fmt::format(
        "{} is not a SCSI disk, so SG_IO cannot bring it signals; give the disk that open-iscsi "
        "made, which `lsblk -S` lists (`prostore attach --loop` needs no agent)",
        disk.path()));
  }
  check();
  file_ = device_.open();
  checked(file_.get(), "cannot open " + name());
}

int ScsiDisk::execute(sg_io_hdr& command) const {
  return ioctl(file_.get(), SG_IO, &command) == 0 ? 0 : errno;
}

void ScsiDisk::check() const {
  const std::string depth = device_.attribute(kQueueDepth);
  if (depth.empty()) {
    throw Failure(name() + " has gone; log in again, and start the agent on the new device");
  }
  if (std::stoi(depth) <= SgTransport::kLanes) {
    throw Failure(fmt::format(
        "{} has a queue depth of {}, so its I/O would wait for polls; write {} or more to "
        "/sys/block/{}/{}",
        name(), depth, SgTransport::kLanes + 1, device_.node().filename().string(), kQueueDepth));
  }
}

}  // namespace prostore
