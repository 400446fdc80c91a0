#include "target/scsi/volume.h"

#include "core/big_endian.h"
#include "core/pages.h"

namespace prostore::scsi {
namespace {

// Bits of a CDB's byte 1.
constexpr std::uint8_t kForceUnitAccess = 0x08;
constexpr std::uint8_t kImmediate = 0x02;
constexpr std::uint8_t kUnmapBit = 0x08;
constexpr std::uint8_t kStampPhysical = 0x04;
constexpr std::uint8_t kStampLogical = 0x02;

// UNMAP's parameter list and GET LBA STATUS's data have the same shape.
constexpr std::size_t kListHeaderSize = 8;
constexpr std::size_t kDescriptorSize = 16;
constexpr Field kDescriptorBlock{0, 8};
constexpr Field kDescriptorCount{8, 4};
constexpr Field kDescriptorDeallocated{12, 1};
constexpr Field kUnmapDescriptorBytes{2, 2};
constexpr Field kStatusLength{0, 4};
constexpr std::size_t kMostStatusDescriptors = 64;

Result read_result(IoStatus status) {
  if (status == IoStatus::kOk) {
    return kGood;
  }
  return status == IoStatus::kNotYet ? kBusy : kReadError;
}

bool transfers_its_blocks(Action action) {
  return action != Action::kWriteSame && action != Action::kUnmap && action != Action::kPrefetch &&
         action != Action::kSynchronizeCache;
}

}  // namespace

Result to_result(IoStatus status) {
  if (status == IoStatus::kOk) {
    return kGood;
  }
  return status == IoStatus::kNoSpace ? kNoSpace : kWriteError;
}

std::optional<Extent> Volume::locate(std::uint64_t first_block, std::uint64_t blocks) const {
  if (first_block > block_count() || blocks > block_count() - first_block) {
    return std::nullopt;
  }
  const Sectors block = to_sectors(block_size_);
  return Extent{extent_.start + block * static_cast<std::int64_t>(first_block),
                block * static_cast<std::int64_t>(blocks)};
}

std::span<const std::byte> Volume::whole_blocks(std::span<const std::byte> out,
                                                Extent extent) const {
  return out.first(std::min(size_of(out).round_down(block_size_), extent.bytes()).count());
}

Plan Volume::plan(const BlockCdb& cdb, std::span<const std::byte> out) const {
  const bool to_the_end = cdb.action == Action::kWriteSame && cdb.blocks == 0;
  const auto extent =
      locate(cdb.first_block, to_the_end ? block_count() - cdb.first_block : cdb.blocks);
  if (!extent) {
    return {.result = kOutOfRange};
  }
  if (extent->bytes() > kLongestTransfer && transfers_its_blocks(cdb.action)) {
    return {.result = kInvalidCdbField};
  }
  const bool fua = (cdb.flags & kForceUnitAccess) != 0;

  switch (cdb.action) {
    case Action::kRead:
      // A READ of no blocks ends at once, so a replayer can use it to measure its round trip.
      return extent->empty() ? Plan{kGood} : Plan{kGood, Op::kRead, {}, *extent, fua};
    case Action::kWrite:
      return {kGood, Op::kWrite, {}, *extent, fua};
    case Action::kWriteAndVerify:
      return {kGood, Op::kWrite, Op::kRead, *extent, true};
    case Action::kVerify:
      return extent->empty() ? Plan{kGood} : Plan{kGood, Op::kRead, {}, *extent, true};
    case Action::kCompareAndWrite:
      if (size_of(out) != extent->bytes() * 2) {
        return {.result = kInvalidCdbField};
      }
      [[fallthrough]];
    case Action::kOrWrite:
      return {kGood, Op::kRead, Op::kWrite, *extent, fua};
    case Action::kWriteSame:
      if (extent->bytes() > kLongestWriteSame || (!out.empty() && size_of(out) != block_size_)) {
        return {.result = kInvalidCdbField};
      }
      return {.op = (cdb.flags & kUnmapBit) != 0 ? Op::kDiscard : Op::kWrite, .extent = *extent};
    case Action::kUnmap:
      return plan_unmap(out);
    case Action::kPrefetch:
      // A drive fetches only what its buffer can hold.
      return {.op = Op::kRead,
              .extent = {extent->start, std::min(extent->length, to_sectors(4_MiB))}};
    case Action::kSynchronizeCache:
      if ((cdb.flags & kImmediate) != 0) {
        return {.result = kInvalidCdbField};
      }
      return {.op = Op::kFlush, .extent = {extent_.start, {}}};
  }
  return {.result = kInvalidOpcode};
}

Result Volume::execute(const BlockCdb& cdb, const Plan& plan, std::span<std::byte> in,
                       std::span<const std::byte> out) {
  if (!plan.op) {
    return plan.result;
  }
  const Extent extent = plan.extent;
  const auto data = whole_blocks(out, extent);

  switch (cdb.action) {
    case Action::kRead:
      return read(extent, in);
    case Action::kWrite:
      return write(extent.start, data);
    case Action::kWriteAndVerify: {
      const Result written = write(extent.start, data);
      return written.good() ? compare(extent.start, data) : written;
    }
    case Action::kVerify:
      return out.empty() ? scan(extent) : compare(extent.start, data);
    case Action::kCompareAndWrite:
      return compare_and_write(extent.start, out);
    case Action::kOrWrite:
      return or_write(extent.start, data);
    case Action::kWriteSame:
      return write_same(cdb, extent, out);
    case Action::kUnmap:
      return unmap(plan.ranges);
    case Action::kPrefetch:
    case Action::kSynchronizeCache:
      break;
  }
  return kGood;
}

Result Volume::scan(Extent extent) {
  std::vector<std::byte> batch(std::min(extent.bytes(), std::max(1_MiB, block_size_)).count());
  Result result;
  for (Extent rest = extent; !rest.empty() && result.good();) {
    const Extent part{rest.start, std::min(rest.length, to_sectors(size_of(batch)))};
    result = read(part, batch);
    rest = Extent::between(part.end(), rest.end());
  }
  return result;
}

Result Volume::read(Extent extent, std::span<std::byte> in) {
  const Bytes wanted = std::min(size_of(in), extent.bytes());
  if (wanted.is_multiple_of(kSectorSize)) {
    return read_result(store_.read(extent.start, in.first(wanted.count())));
  }
  std::vector<std::byte> sectors(wanted.round_up(kSectorSize).count());
  const IoStatus status = store_.read(extent.start, sectors);
  std::copy_n(sectors.begin(), wanted.count(), in.begin());
  return read_result(status);
}

Result Volume::write(Lba start, std::span<const std::byte> data) {
  return to_result(store_.write(start, data));
}

Result Volume::compare(Lba start, std::span<const std::byte> data) {
  std::vector<std::byte> stored(data.size());
  if (const Result result = read_result(store_.read(start, stored)); !result.good()) {
    return result;
  }
  const auto difference = std::ranges::mismatch(stored, data).in1;
  if (difference == stored.end()) {
    return kGood;
  }
  Result result = kMiscompare;
  result.information = difference - stored.begin();
  return result;
}

Result Volume::compare_and_write(Lba start, std::span<const std::byte> out) {
  const Result compared = compare(start, out.first(out.size() / 2));
  return compared.good() ? write(start, out.last(out.size() / 2)) : compared;
}

Result Volume::or_write(Lba start, std::span<const std::byte> data) {
  std::vector<std::byte> merged(data.size());
  if (const Result result = read_result(store_.read(start, merged)); !result.good()) {
    return result;
  }
  std::ranges::transform(merged, data, merged.begin(), std::bit_or<>());
  return write(start, merged);
}

Result Volume::write_same(const BlockCdb& cdb, Extent extent, std::span<const std::byte> out) {
  const Field stamp{0, (cdb.flags & kStampPhysical) != 0  ? 8U
                       : (cdb.flags & kStampLogical) != 0 ? 4U
                                                          : 0U};
  // Zeros take the time of a write but no space. As in tgt's own store, UNMAP ignores the data.
  if ((cdb.flags & kUnmapBit) != 0 || (all_zeros(out) && stamp.size == 0)) {
    return to_result(store_.discard(extent));
  }

  Result result;
  std::vector<std::byte> batch(std::min(extent.bytes(), std::max(1_MiB, block_size_)).count());
  std::uint64_t block = cdb.first_block;
  for (Extent rest = extent; !rest.empty() && result.good();) {
    const Extent part{rest.start, std::min(rest.length, to_sectors(size_of(batch)))};
    for (Bytes offset; offset < part.bytes(); offset += block_size_) {
      const auto copy = std::span(batch).subspan(offset.count(), block_size_.count());
      copy_bytes(out, copy);
      stamp.store(copy, block++);
    }
    result = write(part.start, slice(batch, part.start, part));
    rest = Extent::between(part.end(), rest.end());
  }
  return result;
}

Plan Volume::plan_unmap(std::span<const std::byte> parameters) const {
  Plan plan{.op = Op::kDiscard, .extent = {extent_.start, {}}};
  if (parameters.size() < kListHeaderSize) {
    return plan;
  }
  auto list = parameters.subspan(kListHeaderSize);
  list = list.first(std::min<std::size_t>(list.size(), kUnmapDescriptorBytes.load(parameters)));
  for (; list.size() >= kDescriptorSize; list = list.subspan(kDescriptorSize)) {
    const auto range = locate(kDescriptorBlock.load(list), kDescriptorCount.load(list));
    if (!range) {
      return {.result = kOutOfRange};
    }
    if (!range->empty()) {
      plan.ranges.push_back(*range);
      plan.extent = plan.ranges.front();
    }
  }
  return plan;
}

Result Volume::unmap(std::span<const Extent> ranges) {
  for (const Extent extent : ranges) {
    if (const Result result = to_result(store_.discard(extent)); !result.good()) {
      return result;
    }
  }
  return kGood;
}

Result Volume::describe_provisioning(std::uint64_t first_block, Bytes room,
                                     std::vector<std::byte>& data) {
  if (first_block >= block_count()) {
    return kOutOfRange;
  }
  const Bytes limit =
      std::min(room, Bytes(kListHeaderSize + kMostStatusDescriptors * kDescriptorSize));
  data.assign(kListHeaderSize, std::byte{});
  std::uint64_t block = first_block;
  do {
    const std::uint64_t most = std::min<std::uint64_t>(block_count() - block, UINT32_MAX - 7);
    const Store::Run run = store_.first_run(*locate(block, most));
    const std::uint64_t whole = to_bytes(run.length) / block_size_;
    const std::uint64_t blocks = std::max<std::uint64_t>(whole, 1);

    data.resize(data.size() + kDescriptorSize);
    const auto descriptor = std::span(data).last(kDescriptorSize);
    kDescriptorBlock.store(descriptor, block);
    kDescriptorCount.store(descriptor, blocks);
    kDescriptorDeallocated.store(descriptor, run.allocated || whole == 0 ? 0 : 1);
    block += blocks;
  } while (block < block_count() && size_of(data) + Bytes(kDescriptorSize) <= limit);
  kStatusLength.store(data, data.size() - kStatusLength.size);
  return kGood;
}

}  // namespace prostore::scsi
