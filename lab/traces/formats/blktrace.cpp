// blktrace's binary files, as linux/blktrace_api.h lays them out. Each has the events of one CPU,
// in the byte order of the machine that recorded it.

#include <byteswap.h>

#include <queue>

#include "lab/traces/formats/binary_records.h"
#include "lab/traces/formats/block_events.h"
#include "lab/traces/formats/readers.h"
#include "os/blktrace_api.h"

namespace prostore {
namespace {

using Kind = BlockEvent::Kind;

constexpr std::uint32_t kVersionMask = 0xff;
constexpr std::uint32_t kActionMask = 0xff;  // The bit above says that a cgroup's id follows.

bool is_magic(std::uint32_t magic) { return (magic & ~kVersionMask) == BLK_IO_TRACE_MAGIC; }

void swap_bytes(blk_io_trace& raw) {
  for (__u32* field : {&raw.magic, &raw.bytes, &raw.action, &raw.device}) {
    *field = bswap_32(*field);
  }
  raw.time = bswap_64(raw.time);
  raw.sector = bswap_64(raw.sector);
  raw.pdu_len = bswap_16(raw.pdu_len);
}

bool is_in(const blk_io_trace& raw, blktrace_cat category) {
  return (raw.action >> BLK_TC_SHIFT & category) != 0;
}

// Returns nullopt for events that mark neither the start nor the end of a request.
std::optional<Kind> kind_of(const blk_io_trace& raw) {
  switch (is_in(raw, BLK_TC_NOTIFY) ? 0 : raw.action & kActionMask) {
    case __BLK_TA_QUEUE:
      return Kind::kQueue;
    case __BLK_TA_ISSUE:
      return Kind::kIssue;
    case __BLK_TA_REQUEUE:
      return Kind::kRequeue;
    case __BLK_TA_COMPLETE:
      return Kind::kComplete;
    default:
      return std::nullopt;
  }
}

// A command that was passed through to the drive (PC) may have bytes, but has no sector.
std::optional<Op> op_of(const blk_io_trace& raw) {
  if (raw.bytes == 0 || is_in(raw, BLK_TC_PC)) {
    return std::nullopt;
  }
  if (is_in(raw, BLK_TC_DISCARD)) {
    return Op::kDiscard;
  }
  return is_in(raw, BLK_TC_WRITE) ? Op::kWrite : Op::kRead;
}

std::optional<blk_io_trace> next_record(BinaryRecords& file) {
  std::optional<blk_io_trace> raw = file.next<blk_io_trace>();
  if (!raw) {
    return std::nullopt;
  }
  if (!is_magic(raw->magic)) {
    swap_bytes(*raw);
  }
  if (!is_magic(raw->magic)) {
    file.refuse("no blktrace record starts here; check the format, and that the file is intact");
  }
  if ((raw->magic & kVersionMask) != BLK_IO_TRACE_VERSION) {
    file.refuse(fmt::format("blktrace version {} is not {}; give blkparse's text of it instead",
                            raw->magic & kVersionMask, BLK_IO_TRACE_VERSION));
  }
  file.skip(raw->pdu_len);
  return raw;
}

std::optional<BlockEvent> next_event(BinaryRecords& file) {
  while (const std::optional<blk_io_trace> raw = next_record(file)) {
    const std::optional<Kind> kind = kind_of(*raw);
    if (!kind) {
      continue;
    }
    if (raw->device > std::numeric_limits<int>::max()) {
      file.refuse("the device's number is too large; check that the file is intact");
    }
    const std::optional<Op> op = op_of(*raw);
    return BlockEvent{.kind = *kind,
                      .flushes = is_in(*raw, BLK_TC_FLUSH),
                      .op = op,
                      .device = static_cast<int>(raw->device),
                      .offset = op ? file.offset_of(raw->sector) : Bytes{},
                      .size = Bytes{raw->bytes},
                      .time = file.time_of(raw->time, 1ns)};
  }
  return std::nullopt;
}

class MergedFiles final : public BlockEvents {
 public:
  explicit MergedFiles(std::vector<OwnedStream> streams) {
    for (OwnedStream& stream : streams) {
      files_.emplace_back(std::move(stream));
      advance(files_.size() - 1);
    }
  }

  std::optional<BlockEvent> next() override {
    if (heads_.empty()) {
      return std::nullopt;
    }
    const Head head = heads_.top();
    heads_.pop();
    advance(head.file);
    return head.event;
  }

  std::vector<std::string> notes() const override {
    if (files_.size() == 1) {
      return {};
    }
    return {fmt::format("merged {} blktrace files", files_.size())};
  }

 private:
  struct Head {
    BlockEvent event;
    std::size_t file;

    // At the same time on two CPUs, an issue comes before a completion.
    bool operator>(const Head& other) const {
      return std::tie(event.time, event.kind, file) >
             std::tie(other.event.time, other.event.kind, other.file);
    }
  };

  void advance(std::size_t file) {
    if (const std::optional<BlockEvent> event = next_event(files_[file])) {
      heads_.push({*event, file});
    }
  }

  std::vector<BinaryRecords> files_;
  std::priority_queue<Head, std::vector<Head>, std::greater<>> heads_;
};

}  // namespace

bool is_blktrace(ByteStream& stream) {
  std::uint32_t magic = 0;
  const std::string_view start = stream.peek(sizeof(blk_io_trace));
  start.copy(reinterpret_cast<char*>(&magic), sizeof magic);
  // Three bytes of the magic number are letters that could begin a text, so also require a NUL.
  return (is_magic(magic) || is_magic(bswap_32(magic))) &&
         start.find('\0') != std::string_view::npos;
}

std::unique_ptr<TraceReader> read_blktrace(std::vector<OwnedStream> streams) {
  return requests_of(std::make_unique<MergedFiles>(std::move(streams)));
}

}  // namespace prostore
