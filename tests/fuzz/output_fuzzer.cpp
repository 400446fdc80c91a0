// What other programs print: IOzone's table, fio's report, the kernel's mount table, and a sweep's
// shards, with the flags that define a sweep.
#include <fmt/format.h>

#include <cmath>
#include <sstream>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "initiator_shim/page_cache/mount_table.h"
#include "lab/experiments/sweep/sheet.h"
#include "lab/programs/iozone.h"
#include "tests/fuzz/fuzzer.h"

namespace prostore::fuzz {
namespace {

void test_rates(IozoneRates (*read)(const std::string&), const std::string& text) {
  attempt<Failure>([&] {
    for (const double rate : read(text)) {
      require(std::isfinite(rate) && rate >= 0, "a rate is a number from zero up");
    }
  });
}

// Or no change to a shard would get past its checksum.
std::string with_checksum(const std::string& shard) {
  const std::size_t line_end = std::min(shard.find('\n'), shard.size());
  const std::string label = shard.substr(0, std::min(shard.find(" sum="), line_end));
  const std::string csv = shard.substr(std::min(line_end + 1, shard.size()));
  const std::string all = label + csv;
  return fmt::format("{} sum={:016x}\n{}", label, XXH3_64bits(all.data(), all.size()), csv);
}

void test_shards(const std::string& text) {
  attempt([&] {
    const sweep::Sheet sheet = sweep::merge({{"f.csv", text}});
    for (const std::string& row : sheet.rows) {
      require(sweep::fields_of(row).size() == 1 + sheet.varied.size() + sheet.figures.size(),
              "a row has every column");
    }
  });
}

}  // namespace

void test(std::string_view input) {
  const std::string text(input);
  test_rates(parse_iozone, text);
  test_rates(parse_fio, text);
  std::istringstream table(text);
  parse_mounts(table);
  test_shards(text);
  test_shards(with_checksum(text));
  const sweep::Space space({text});
  space.name_of(space.size() - 1);
}

}  // namespace prostore::fuzz
