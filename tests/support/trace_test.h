#pragma once

#include <fmt/format.h>

#include "lab/traces/trace_reader.h"
#include "os/blktrace_api.h"
#include "os/temporary_directory.h"
#include "tests/support/helpers.h"

namespace prostore {

using Records = std::vector<TraceRecord>;

// "NANOSECONDS dDEVICE OP OFFSET+SIZE", and " in NANOSECONDS" if it was measured.
inline std::vector<std::string> lines_of(const Records& records) {
  constexpr std::array kOps{"read", "write", "flush", "trim"};
  std::vector<std::string> lines;
  for (const TraceRecord& record : records) {
    lines.push_back(fmt::format(
        "{} d{} {} {}+{}{}", record.time.count(), record.device,
        kOps[static_cast<std::size_t>(record.op)], record.offset.count(), record.size.count(),
        record.measured ? fmt::format(" in {}", record.measured->count()) : ""));
  }
  return lines;
}

// One record of a blktrace file.
struct BlktraceEvent {
  std::uint64_t time;
  std::uint32_t action;
  std::uint32_t categories;
  std::uint64_t sector = 0;
  std::uint32_t bytes = 0;
  std::uint32_t device = 1;
  std::string payload;
};

inline std::string blktrace_of(const std::vector<BlktraceEvent>& events, bool big_endian = false) {
  std::string file;
  const auto put = [&](std::uint64_t value, int size) {
    for (int byte = 0; byte < size; ++byte) {
      file += static_cast<char>(value >> 8 * (big_endian ? size - 1 - byte : byte));
    }
  };
  for (const BlktraceEvent& event : events) {
    put(BLK_IO_TRACE_MAGIC | BLK_IO_TRACE_VERSION, 4);
    put(0, 4);
    put(event.time, 8);
    put(event.sector, 8);
    put(event.bytes, 4);
    put(event.action | BLK_TC_ACT(event.categories), 4);
    put(0, 4);
    put(event.device, 4);
    put(0, 6);
    put(event.payload.size(), 2);
    file += event.payload;
  }
  return file;
}

struct TraceTest : testing::Test {
  Records read_path(const std::string& file) {
    const auto reader = TraceReader::open(file, options);
    Records records;
    while (const auto record = reader->next()) {
      records.push_back(*record);
    }
    notes = reader->notes();
    return records;
  }
  Records read(const std::string& text) { return read_path(write_file(path, text)); }
  std::string refusal_of(const std::string& text) {
    return error_from([&] { read(text); });
  }

  TemporaryDirectory folder;
  std::filesystem::path path = folder.path() / "t.csv";
  TraceOptions options;
  std::vector<std::string> notes;
};

}  // namespace prostore
