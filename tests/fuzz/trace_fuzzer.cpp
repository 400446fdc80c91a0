// Every format of trace, in any archive. A first line such as "--format=msr" sets an option.
#include <sstream>

#include "lab/traces/formats/iolog_writer.h"
#include "lab/traces/formats/msr_writer.h"
#include "lab/traces/open_loop.h"
#include "lab/traces/trace_stats.h"
#include "tests/fuzz/fuzzer.h"

namespace prostore::fuzz {
namespace {

using Records = std::vector<TraceRecord>;

Records read_trace(std::string_view content, const TraceOptions& options) {
  const auto reader = TraceReader::open(save("trace", content), options);
  Records records;
  OpenLoop loop;
  while (auto record = reader->next()) {
    require(record->offset >= Bytes{} && record->size >= Bytes{} && record->device >= 0 &&
                record->measured.value_or(0s) >= 0s && record->think.value_or(0s) >= 0s,
            "nothing in a record is negative");
    loop.stamp(*record);
    records.push_back(*record);
  }
  reader->notes();
  return records;
}

void test_writer(TraceWriter& writer, const std::ostringstream& text, const Records& records) {
  for (const TraceRecord& record : records) {
    writer.write(record);
  }
  writer.finish();
  const Records again = must([&] { return read_trace(text.str(), {}); });
  require(std::ranges::equal(records, again,
                             [](const TraceRecord& one, const TraceRecord& other) {
                               return one.op == other.op && one.offset == other.offset &&
                                      one.size == other.size;
                             }),
          "a converted trace reads back");
}

}  // namespace

void test(std::string_view input) {
  TraceOptions options{.with_flushes_and_trims = true};
  if (const std::size_t end = input.find('\n');
      input.starts_with("--") && end != std::string_view::npos) {
    Settings settings;
    options.declare(settings);
    settings.apply(parse_assignment(input.substr(2, end - 2), "flag"));
    input.remove_prefix(end + 1);
  }
  Records records = read_trace(input, options);
  TraceStats stats;
  for (const TraceRecord& record : records) {
    stats.add(record);
  }

  // What both formats keep.
  std::erase_if(records, [](const TraceRecord& record) {
    return record.op == Op::kFlush || record.op == Op::kDiscard || record.size == Bytes{};
  });
  if (records.empty()) {
    return;
  }
  std::ostringstream msr;
  MsrWriter msr_writer(msr);
  attempt([&] { test_writer(msr_writer, msr, records); });
  std::ostringstream iolog;
  IologWriter iolog_writer(iolog, "device-{}");
  test_writer(iolog_writer, iolog, records);
}

}  // namespace prostore::fuzz
