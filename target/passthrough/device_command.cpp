#include "target/passthrough/device_command.h"

#include "core/pages.h"

namespace prostore {

DeviceCommand::DeviceCommand(const scsi::Volume& volume, const scsi::BlockCdb& cdb,
                             std::span<std::byte> in, std::span<std::byte> out)
    : effect_(volume.plan(cdb, out)) {
  if (!effect_.op || effect_.op == Op::kFlush) {
    return;
  }
  // Both passes are one request, so that nothing comes between them.
  if (std::exchange(effect_.then_op, std::nullopt)) {
    effect_.op = Op::kWrite;
  }
  const Extent extent = payload_.touches = effect_.extent;
  const Bytes block_size = volume.block_size();
  if (cdb.action == scsi::Action::kRead) {
    const Bytes size = std::min(size_of(in), extent.bytes());
    prepare_read(in.first(size.count()), size, block_size);
  } else if (cdb.action == scsi::Action::kPrefetch) {
    prepare_read({}, extent.bytes(), block_size);
  } else if (cdb.action == scsi::Action::kWrite) {
    prepare_write(out.first(std::min(size_of(out).round_down(block_size), extent.bytes()).count()));
  } else if (cdb.action == scsi::Action::kVerify && out.empty()) {
    payload_.procedure = [own = volume, extent]() mutable { return own.scan(extent); };
  } else {
    if (cdb.action == scsi::Action::kUnmap) {
      payload_.touches = volume.span_of_unmap(out);
    }
    payload_.procedure = [own = volume, cdb, out]() mutable {
      return own.execute(cdb, {}, out).result;
    };
  }
}

void DeviceCommand::prepare_read(std::span<std::byte> in, Bytes size, Bytes block_size) {
  const Bytes whole = size.round_up(block_size);
  payload_.touches.length = to_sectors(whole);
  payload_.data = in;
  if (size_of(in) != whole || !AlignedBuffer::is_aligned(in)) {
    bounce_ = AlignedBuffer(whole);
    payload_.data = bounce_.bytes();
    copy_to_ = in;
  }
}

void DeviceCommand::prepare_write(std::span<std::byte> out) {
  payload_.touches.length = to_sectors(size_of(out));
  payload_.data = out;
  if (!AlignedBuffer::is_aligned(out)) {
    bounce_ = AlignedBuffer(size_of(out));
    payload_.data = bounce_.bytes();
    copy_bytes(out, payload_.data);
  }
}

scsi::Result DeviceCommand::conclude() {
  if (payload_.result.good()) {
    copy_bytes(payload_.data.first(copy_to_.size()), copy_to_);
  }
  return payload_.result;
}

}  // namespace prostore
