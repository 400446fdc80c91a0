#include "initiator_shim/iscsi/link.h"

#include <fmt/format.h>

#include <array>

#include "core/big_endian.h"
#include "core/error.h"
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
constexpr std::byte kUnmapBit{0x08};
constexpr Field kOpcode{0, 1};
constexpr Field kFirstBlock{2, 8};
constexpr Field kBlocks{10, 4};
constexpr Field kGroup{14, 1};

constexpr Field kLastBlock{0, 8};
constexpr Field kBlockSize{8, 4};
constexpr Field kProvisioning{14, 1};
constexpr std::uint64_t kThin = 0x80;
constexpr Field kMaxWriteSame{36, 8};
constexpr Field kDeviceFlags{2, 1};
constexpr std::uint64_t kWriteProtected = 0x80;

constexpr Bytes kLongestWriteSame = 256_MiB;
constexpr std::array<std::byte, kPageSize.count()> kZeros{};

// All zeros if the target refuses the question.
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
  lun_ = {.size = block * static_cast<std::int64_t>(kLastBlock.load(capacity) + 1),
          .block_size = block,
          .can_discard = (kProvisioning.load(capacity) & kThin) != 0,
          .read_only = (kDeviceFlags.load(ask(loop, session, kModeSense)) & kWriteProtected) != 0};

  const std::uint64_t ours = kLongestWriteSame / block;
  const std::uint64_t theirs = kMaxWriteSame.load(ask(loop, session, kInquireBlockLimits));
  longest_write_same_ =
      to_sectors(block) * static_cast<std::int64_t>(theirs == 0 ? ours : std::min(ours, theirs));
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
  submit({.cdb = block_cdb(kRead16, {start, to_sectors(size_of(data))}, cause), .in = data},
         std::move(done));
}

void IscsiLink::write(Lba start, std::span<const std::byte> data, Cause cause, Done done) {
  submit({.cdb = block_cdb(kWrite16, {start, to_sectors(size_of(data))}, cause), .out = data},
         std::move(done));
}

void IscsiLink::flush(Done done) {
  submit({.cdb = block_cdb(kSynchronizeCache16, {}, Cause::kDemand)}, std::move(done));
}

// UNMAP is only a hint, whereas WRITE SAME promises the zeros.
void IscsiLink::discard(Extent extent, Done done) {
  const Join join(std::move(done));
  for (Lba start = extent.start; start < extent.end(); start = start + longest_write_same_) {
    auto cdb =
        block_cdb(kWriteSame16, extent.intersection({start, longest_write_same_}), Cause::kDemand);
    cdb[1] = kUnmapBit;
    submit({.cdb = std::move(cdb), .out = std::span(kZeros).first(lun_.block_size.count())},
           join.branch());
  }
  join.close();
}

void IscsiLink::check(std::span<const PushedExtent> extents, Done done) {
  const auto message = std::make_shared<std::vector<std::byte>>(wire::encode(extents));
  const wire::Transfer transfer{size_of(*message), wire::Transfer::Content::kCheck};
  submit({.cdb = wire::make_cdb(wire::kWriteBuffer, transfer), .out = *message},
         [message, done = std::move(done)](std::error_code error) { done(error); });
}

}  // namespace prostore
