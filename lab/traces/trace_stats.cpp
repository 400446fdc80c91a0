#include "lab/traces/trace_stats.h"

#include <fmt/format.h>

#include <bit>

#include "core/error.h"

namespace prostore {
namespace {

constexpr std::size_t kMostDevicesDescribed = 65'536;

void add_bytes(Bytes& total, Bytes size) {
  total += size;
  if (total > kLargestSize) {
    throw InputError("its sizes add up to over 1 EiB; check that they are in the right column");
  }
}

void count(const TraceRecord& record, bool sequential, TraceStats::Totals& totals) {
  if (record.op == Op::kFlush) {
    ++totals.flushes;
  } else if (record.op == Op::kDiscard) {
    ++totals.trims;
    add_bytes(totals.bytes_trimmed, record.size);
  } else {
    const bool reads = record.op == Op::kRead;
    ++(reads ? totals.reads : totals.writes);
    add_bytes(reads ? totals.bytes_read : totals.bytes_written, record.size);
    totals.sequential += sequential ? 1 : 0;
    totals.span = std::max(totals.span, record.offset + record.size);
  }
}

}  // namespace

void TraceStats::add(const TraceRecord& record) {
  Device& device = devices_[record.device];
  if (devices_.size() > kMostDevicesDescribed) {
    throw InputError(fmt::format("it has over {} devices; check the order of its columns",
                                 kMostDevicesDescribed));
  }
  const bool sequential = record.offset == device.last_end;
  count(record, sequential, totals_);
  count(record, sequential, device.totals);
  activity_.add(record);
  if (record.op != Op::kRead && record.op != Op::kWrite) {
    return;
  }
  device.last_end = record.offset + record.size;
  first_ = std::min(first_, record.time);
  last_ = std::max(last_, record.time);
  smallest_ = std::min(smallest_, record.size);
  largest_ = std::max(largest_, record.size);
  ++sizes_[Bytes(std::bit_ceil<std::uint64_t>(std::max(record.size, kSectorSize).count()))];
  working_set_.add(record);
}

}  // namespace prostore
