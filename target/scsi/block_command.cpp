#include "target/scsi/block_command.h"

#include <algorithm>

#include "core/pages.h"

namespace prostore::scsi {

BlockCommand::BlockCommand(const Volume& volume, const BlockCdb& cdb, std::span<std::byte> in,
                           std::span<std::byte> out)
    : volume_(volume), cdb_(cdb), in_(in), out_(out), plan_(volume.plan(cdb, out)) {}

Request BlockCommand::prepare() {
  const Extent extent = footprint = plan_.extent;
  const Bytes block = volume_.block_size();
  if (cdb_.action == Action::kRead) {
    buffer = in_.first(std::min(size_of(in_), extent.bytes()).count());
    footprint.length = to_sectors(size_of(*buffer).round_up(block));
  } else if (cdb_.action == Action::kPrefetch) {
    buffer = in_.first(0);
  } else if (cdb_.action == Action::kWrite) {
    buffer = out_.first(std::min(size_of(out_).round_down(block), extent.bytes()).count());
    footprint.length = to_sectors(size_of(*buffer));
  } else if (cdb_.action == Action::kUnmap) {
    for (std::size_t index = 1; index < plan_.ranges.size(); ++index) {
      const Extent range = plan_.ranges[index];
      passes_.push_back({Op::kDiscard, range});
      footprint = Extent::between(std::min(footprint.start, range.start),
                                  std::max(footprint.end(), range.end()));
    }
  }

  if (plan_.then_op) {
    passes_.push_back({*plan_.then_op, extent});
  }
  later_passes = passes_;
  return {.op = *plan_.op, .extent = extent, .fua = plan_.fua, .payload = this};
}

IoStatus BlockCommand::move(Store& store) {
  moved_ = volume_.with_store(store).execute(cdb_, plan_, in_, out_);
  if (moved_.good()) {
    return IoStatus::kOk;
  }
  return moved_ == kBusy ? IoStatus::kNotYet : IoStatus::kIoError;
}

void BlockCommand::locate_read_error(const ExtentSet& unreadable) {
  if (moved_ != kReadError) {
    return;
  }
  if (const Extent bad = unreadable.first_in(plan_.extent); !bad.empty()) {
    moved_.information = volume_.block_at(bad.start);
  }
}

Result BlockCommand::result(const Request& request) const {
  switch (request.status) {
    case IoStatus::kPowerLoss:
      return kPoweredOn;
    case IoStatus::kAborted:
      return kAborted;
    case IoStatus::kInternalError:
      return kInternalFailure;
    case IoStatus::kIoError:
      if (!moved_.good()) {
        return moved_;
      }
      return request.op == Op::kRead ? kReadError : kWriteError;
    default:
      return to_result(request.status);
  }
}

}  // namespace prostore::scsi
