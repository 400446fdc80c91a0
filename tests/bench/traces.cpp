// Reading traces, through TraceReader::open and from the page cache.

#include <benchmark/benchmark.h>
#include <fmt/os.h>

#include "core/random.h"
#include "lab/traces/trace_reader.h"
#include "os/temporary_directory.h"

namespace prostore {
namespace {

constexpr int kRequests = 2'000'000;

// Its fields are as wide as those of the published traces.
void print_msr(fmt::ostream& file, std::int64_t request, Random& random) {
  file.print("{},src1,0,{},{},{},{}\n", 128'166'372'000'000'000 + request * 5000,
             random.below(3) == 0 ? "Write" : "Read", random.below(1 << 26) * 512,
             512 << random.below(8), 200 + random.below(200'000));
}

void print_alibaba(fmt::ostream& file, std::int64_t request, Random& random) {
  file.print("{},{},{},{},{}\n", random.below(1000), random.below(3) == 0 ? 'R' : 'W',
             random.below(1 << 26) * 4096, 4096 << random.below(6),
             1'577'808'000'000'000 + request * 50);
}

void print_blkparse(fmt::ostream& file, std::int64_t request, Random& random) {
  const std::int64_t sector = random.below(1 << 30);
  for (const char action : {'D', 'C'}) {
    file.print("  8,16   3 {:8} {:15.9f}  4528  {}   R {} + 8 [fio]\n", request,
               double(request) * 1e-3 + (action == 'C' ? 5e-4 : 0), action, sector);
  }
}

void read_trace(benchmark::State& state, void (*print)(fmt::ostream&, std::int64_t, Random&)) {
  const TemporaryDirectory folder;
  const std::string path = folder.path() / "trace";
  auto file = fmt::output_file(path);
  Random random(1);
  for (int request = 0; request < kRequests; ++request) {
    print(file, request, random);
  }
  file.close();
  for ([[maybe_unused]] auto iteration : state) {
    const auto reader = TraceReader::open(path, TraceOptions{});
    while (std::optional<TraceRecord> record = reader->next()) {
      benchmark::DoNotOptimize(record);
    }
  }
  state.SetItemsProcessed(state.iterations() * kRequests);
}
BENCHMARK_CAPTURE(read_trace, msr, print_msr)->Unit(benchmark::kMillisecond)->MinTime(2);
BENCHMARK_CAPTURE(read_trace, alibaba, print_alibaba)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(read_trace, blkparse, print_blkparse)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace prostore
