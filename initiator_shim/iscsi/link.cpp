#include "initiator_shim/iscsi/link.h"

#include <fmt/format.h>

#include <array>

#include "core/big_endian.h"
#include "core/error.h"
#include "core/pages.h"
#include "core/signal_wire.h"
#include "initiator_shim/iscsi/questions.h"
#include "initiator_shim/join.h"

namespace prostore {
namespace {

// SBC-3.
constexpr std::uint8_t kRead16 = 0x88;
constexpr std::uint8_t kWrite16 = 0x8a;
constexpr std::uint8_t kSynchronizeCache16 = 0x91;
constexpr std::uint8_t kWriteSame16 = 0x93;
constexpr std::byte kForceUnitAccess{0x08};
constexpr std::byte kUnmapBit{0x08};
constexpr Field kOpcode{0, 1};
constexpr Field kFirstBlock{2, 8};
constexpr Field kBlocks{10, 4};
constexpr Field kGroup{14, 1};

constexpr Field kLastBlock{0, 8};
constexpr Field kBlockSize{8, 4};
constexpr Field kProvisioning{14, 1};
constexpr std::uint64_t kThin = 0x80;
constexpr Field kMaxTransfer{8, 4};
constexpr Field kRotationRate{4, 2};
constexpr std::uint64_t kNonRotating = 1;
constexpr Field kUnmapMethods{5, 1};
constexpr std::uint64_t kUnmapsByWriteSame16 = 0x40;  // LBPWS.
constexpr Field kMaxWriteSame{36, 8};
constexpr Field kDeviceFlags{2, 1};
constexpr std::uint64_t kWriteProtected = 0x80;

// For a disk that states no limit, or a larger one.
constexpr Bytes kLongestCommand = 256_MiB;
constexpr std::array<std::byte, kPageSize.count()> kZeros{};

// Runs the loop until the command is answered. Returns all zeros if the target refuses it.
std::vector<std::byte> ask(EventLoop& loop, ScsiTransport& session,
                           std::span<const std::uint8_t> cdb) {
  std::vector<std::byte> answer(kAnswerSize);
  bool answered = false;
  session.submit({.cdb = to_cdb(cdb), .in = answer},
                 [&](std::error_code error, Bytes /*received*/) {
                   if (error) {
                     std::ranges::fill(answer, std::byte{});
                   }
                   answered = true;
                 });
  loop.run_until([&answered] { return answered; });
  return answer;
}

// Splits `extent` into parts no longer than `longest`, and calls `send` with each part and a
// callback. `done` runs once all of those callbacks have run.
template <class Send>
void in_parts(Extent extent, Sectors longest, Done done, const Send& send) {
  if (extent.length <= longest) {
    send(extent, std::move(done));
    return;
  }
  const Join join(std::move(done));
  for (Lba start = extent.start; start < extent.end(); start = start + longest) {
    send(extent.intersection({start, longest}), join.branch());
  }
  join.close();
}

}  // namespace

IscsiLink::IscsiLink(EventLoop& loop, ScsiTransport& session) : session_(session) {
  const auto capacity = ask(loop, session, kReadCapacity16);
  const Bytes block(kBlockSize.load(capacity));
  if (block == Bytes{}) {
    throw Failure("this LUN is not a disk; prostore's data LUNs count from 1");
  }
  if (block < kSectorSize || !kPageSize.is_multiple_of(block) ||
      kLastBlock.load(capacity) >= static_cast<std::uint64_t>(kLargestSize / block)) {
    throw Failure(
        fmt::format("this LUN has blocks of {} bytes; use one with 512 to 4096", block.count()));
  }
  const std::uint64_t unmap_methods = kUnmapMethods.load(ask(loop, session, kInquireProvisioning));
  lun_ = {.size = block * static_cast<std::int64_t>(kLastBlock.load(capacity) + 1),
          .block_size = block,
          .can_discard = (kProvisioning.load(capacity) & kThin) != 0 &&
                         (unmap_methods & kUnmapsByWriteSame16) != 0,
          .read_only = (kDeviceFlags.load(ask(loop, session, kModeSense)) & kWriteProtected) != 0,
          .rotational = kRotationRate.load(ask(loop, session, kInquireRotation)) != kNonRotating};

  const auto limits = ask(loop, session, kInquireBlockLimits);
  const auto longest = [&](const Field& limit) {
    const std::uint64_t ours = kLongestCommand / block;
    const std::uint64_t theirs = limit.load(limits);
    return to_sectors(block) *
           static_cast<std::int64_t>(theirs == 0 ? ours : std::min(ours, theirs));
  };
  longest_transfer_ = longest(kMaxTransfer);
  longest_write_same_ = longest(kMaxWriteSame);
}

std::vector<std::byte> IscsiLink::block_cdb(std::uint8_t opcode, Extent extent, Cause cause) const {
  std::vector<std::byte> cdb(16);
  kOpcode.store(cdb, opcode);
  kFirstBlock.store(cdb, extent.start.offset() / lun_.block_size);
  kBlocks.store(cdb, extent.bytes() / lun_.block_size);
  kGroup.store(cdb, cause == Cause::kSignal ? wire::kSignalGroup : 0);
  return cdb;
}

void IscsiLink::submit(ScsiCommand command, Done done) {
  const Bytes expected = size_of(command.in);
  session_.submit(std::move(command), [expected, done = std::move(done)](std::error_code error,
                                                                         Bytes received) {
    const bool broken = error ? error == std::errc::operation_not_supported : received != expected;
    done(broken ? std::make_error_code(std::errc::io_error) : error);
  });
}

void IscsiLink::read(Lba start, std::span<std::byte> data, Cause cause, Done done) {
  in_parts({start, to_sectors(size_of(data))}, longest_transfer_, std::move(done),
           [&](Extent part, Done part_done) {
             submit({.cdb = block_cdb(kRead16, part, cause), .in = slice(data, start, part)},
                    std::move(part_done));
           });
}

void IscsiLink::write(Lba start, std::span<const std::byte> data, Cause cause, Done done) {
  in_parts({start, to_sectors(size_of(data))}, longest_transfer_, std::move(done),
           [&](Extent part, Done part_done) {
             submit({.cdb = block_cdb(kWrite16, part, cause), .out = slice(data, start, part)},
                    std::move(part_done));
           });
}

void IscsiLink::write_through(Lba start, std::span<const std::byte> data, Done done) {
  in_parts({start, to_sectors(size_of(data))}, longest_transfer_, std::move(done),
           [&](Extent part, Done part_done) {
             auto cdb = block_cdb(kWrite16, part, Cause::kDemand);
             cdb[1] = kForceUnitAccess;
             submit({.cdb = std::move(cdb), .out = slice(data, start, part)}, std::move(part_done));
           });
}

void IscsiLink::flush(Done done) {
  submit({.cdb = block_cdb(kSynchronizeCache16, {}, Cause::kDemand)}, std::move(done));
}

// UNMAP is only a hint, whereas WRITE SAME promises the zeros.
void IscsiLink::discard(Extent extent, Done done) {
  // A WRITE SAME of no blocks would reach to the end of the LUN.
  if (extent.empty()) {
    done({});
    return;
  }
  in_parts(extent, longest_write_same_, std::move(done), [this](Extent part, Done part_done) {
    auto cdb = block_cdb(kWriteSame16, part, Cause::kDemand);
    cdb[1] = kUnmapBit;
    submit({.cdb = std::move(cdb), .out = std::span(kZeros).first(lun_.block_size.count())},
           std::move(part_done));
  });
}

void IscsiLink::check(std::span<const PushedExtent> extents, Done done) {
  const auto message = std::make_shared<std::vector<std::byte>>(wire::encode(extents));
  const wire::Transfer transfer{size_of(*message), wire::Transfer::Content::kCheck};
  submit({.cdb = wire::make_cdb(wire::kWriteBuffer, transfer), .out = *message},
         [message, done = std::move(done)](std::error_code error) { done(error); });
}

}  // namespace prostore
