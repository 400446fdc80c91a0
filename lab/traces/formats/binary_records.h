#pragma once

#include <fmt/format.h>

#include <cstring>
#include <optional>

#include "core/error.h"
#include "lab/traces/byte_stream.h"
#include "lab/traces/formats/row.h"

namespace prostore {

// Reads the records of a binary trace. Everything here throws InputError, with the file's name and
// the byte offset of the current record.
class BinaryRecords {
 public:
  explicit BinaryRecords(OwnedStream stream) : stream_(std::move(stream)) {}

  // Returns the next record in the file's byte order, or nullopt at the end.
  template <class Record>
  std::optional<Record> next() {
    start_ = end_;
    const std::string_view bytes = stream_->peek(sizeof(Record));
    if (bytes.empty()) {
      return std::nullopt;
    }
    Record record{};
    std::memcpy(&record, bytes.data(), bytes.size());
    skip(sizeof(Record));
    return record;
  }

  // Skips `count` further bytes that belong to the current record.
  void skip(std::size_t count) {
    if (!stream_->skip(count)) {
      refuse(fmt::format("the file ends inside a record; keep the whole ones with `head -c {}`",
                         start_));
    }
    end_ += count;
  }

  // Both convert a field of the current record, and throw if its value is impossibly large.
  Bytes offset_of(std::uint64_t sector) const {
    if (sector > static_cast<std::uint64_t>(kLargestSize / kSectorSize)) {
      refuse(fmt::format("sector {} is beyond any disk; check that the file is intact", sector));
    }
    return Lba(static_cast<std::int64_t>(sector)).offset();
  }

  Duration time_of(std::uint64_t count, Duration unit) const {
    if (std::cmp_greater(count, Row::kLatestTime / unit)) {
      refuse(fmt::format("time {} is over a century; check that the file is intact", count));
    }
    return unit * static_cast<std::int64_t>(count);
  }

  [[noreturn]] void refuse(std::string_view cause) const {
    throw InputError(fmt::format("{}: at byte {}: {}", stream_->name(), start_, cause));
  }

 private:
  OwnedStream stream_;
  std::uint64_t start_ = 0;
  std::uint64_t end_ = 0;
};

}  // namespace prostore
