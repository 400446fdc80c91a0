// The MSR Cambridge traces (Narayanan, Donnelly and Rowstron, FAST 2008).

#include "traces/formats/msr.h"

#include <fmt/format.h>

#include <limits>

#include "traces/formats/text_format.h"

namespace prostore::msr {
namespace {

constexpr Column kTime{0, "timestamp", "ticks of 100 ns"};
constexpr Column kHost{1, "hostname", "a name"};
constexpr Column kDisk{2, "disk", "a disk's number"};
constexpr Column kType{3, "type", "Read or Write"};
constexpr Column kOffset{4, "offset", "bytes"};
constexpr Column kSize{5, "size", "bytes"};
constexpr Column kResponse{6, "response", "ticks of 100 ns"};
constexpr std::array kColumns{kTime, kHost, kDisk, kType, kOffset, kSize, kResponse};

constexpr Duration kTick = MsrTicks{1};
constexpr std::size_t kMostHosts = 1000;

class MsrParser final : public RowParser {
 public:
  TraceRecord parse(const Row& row) override {
    return {.op = row.op(kType),
            .offset = row.amount(kOffset, Bytes{1}),
            .size = row.amount(kSize, Bytes{1}),
            .device = host_of(row) * kDisksOfAHost + int(row.integer(kDisk, kDisksOfAHost - 1)),
            .time = time_of(row),
            .measured = row.time(kResponse, kTick)};
  }

  std::optional<std::string> note() const override {
    if (hosts_.size() < 2) {
      return std::nullopt;
    }
    return fmt::format(
        "it has {} hosts; the disks of the second, {}, are devices {} and up, and so on",
        hosts_.size(), excerpt(hosts_[1]), kDisksOfAHost);
  }

 private:
  // Ticks count from 1601, which is too long ago for a Duration, and a double would round them.
  Duration time_of(const Row& row) {
    const std::int64_t ticks = row.integer(kTime, std::numeric_limits<std::int64_t>::max());
    first_ticks_ = first_ticks_.value_or(ticks);
    if (std::abs(ticks - *first_ticks_) > Row::kLatestTime / kTick) {
      row.refuse(kTime, "is over a century from the first");
    }
    return kTick * (ticks - *first_ticks_);
  }

  int host_of(const Row& row) {
    if (hosts_.empty() || row[kHost.index] != last_spelling_) {
      last_spelling_ = row[kHost.index];
      const std::string name = canonical_name(last_spelling_);
      last_host_ = std::ranges::find(hosts_, name) - hosts_.begin();
      if (last_host_ == kMostHosts) {
        row.refuse(kHost, fmt::format("is one more than the limit of {} hosts", kMostHosts));
      }
      if (last_host_ == hosts_.size()) {
        hosts_.push_back(name);
      }
    }
    return static_cast<int>(last_host_);
  }

  std::optional<std::int64_t> first_ticks_;
  std::vector<std::string> hosts_;
  std::string last_spelling_;
  std::size_t last_host_ = 0;
};

}  // namespace

constexpr TextFormat kFormat{
    .name = "msr",
    .columns = kColumns,
    .resembles = [](const Row& row) { return row.find_op(kType).has_value(); },
    .make_parser = [](const TraceOptions& /*options*/) -> std::unique_ptr<RowParser> {
      return std::make_unique<MsrParser>();
    }};

}  // namespace prostore::msr
