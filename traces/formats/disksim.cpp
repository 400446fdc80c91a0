// DiskSim's `ascii` and `validate` traces.

#include <fmt/format.h>

#include <charconv>

#include "core/error.h"
#include "traces/formats/text_format.h"

namespace prostore::disksim {
namespace {

// Both formats have these in the same place.
constexpr Column kSector{2, "sector", "a 512-byte sector's number"};
constexpr Column kCount{3, "count", "a number of 512-byte sectors"};

constexpr Column kTime{0, "time", "milliseconds, or the unit of --time-unit,"};
constexpr Column kDevice{1, "device", "a device's number"};
constexpr Column kFlags{4, "flags", "1 for a read or 0 for a write"};
constexpr std::array kAsciiColumns{kTime, kDevice, kSector, kCount, kFlags};

constexpr Column kType{0, "type", "R or W"};
constexpr Column kBuffer{1, "buffer", "a word"};
constexpr Column kService{4, "service", "microseconds"};
constexpr Column kThink{5, "think", "microseconds"};
constexpr std::array kValidateColumns{kType, kBuffer, kSector, kCount, kService, kThink};

// In the order of TraceOptions::TimeUnit.
constexpr std::array<Duration, 5> kTimeUnits{1ms, 1s, 1ms, 1us, 1ns};

// MQSim writes the same columns with whole nanoseconds, and nothing in a file says which it is. A
// fraction settles it. Whole numbers pass as milliseconds, with a note, while that is believable.
class AsciiParser final : public RowParser {
 public:
  explicit AsciiParser(TraceOptions::TimeUnit unit)
      : unit_(kTimeUnits[static_cast<std::size_t>(unit)]),
        unit_in_doubt_(unit == TraceOptions::TimeUnit::kUnstated) {}

  TraceRecord parse(const Row& row) override {
    const Duration time = row.time(kTime, unit_);
    if (unit_in_doubt_) {
      weigh_unit(row[kTime.index], time);
    }
    return {.op = op_of(row),
            .offset = row.amount(kSector, kSectorSize),
            .size = row.amount(kCount, kSectorSize),
            .device = row.device(kDevice),
            .time = time};
  }

  std::optional<std::string> note() const override {
    if (!unit_in_doubt_) {
      return std::nullopt;
    }
    return "its whole-number times were read as milliseconds; if it is from MQSim, give "
           "--time-unit ns";
  }

 private:
  static constexpr Duration kLongestBelievable = 24h;

  // DiskSim reads the flags as hexadecimal.
  static Op op_of(const Row& row) {
    std::string_view text = row[kFlags.index];
    text.remove_prefix(text.starts_with("0x") ? 2 : 0);
    std::uint32_t flags = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), flags, 16);
    if (error != std::errc{} || end != text.end()) {
      flags = static_cast<std::uint32_t>(row.integer(kFlags, 1));
    }
    return (flags & 1) != 0 ? Op::kRead : Op::kWrite;
  }

  void weigh_unit(std::string_view text, Duration time) {
    unit_in_doubt_ =
        std::ranges::none_of(text, [](char mark) { return mark == '.' || mark == ','; });
    if (unit_in_doubt_ && time > kLongestBelievable) {
      throw InputError(fmt::format(
          "time {} is {:.1f} days in DiskSim's milliseconds, or {:.3g} s in MQSim's nanoseconds; "
          "say which with --time-unit ms or --time-unit ns",
          text, to_seconds(time) / to_seconds(24h), to_milliseconds(time) / 1e9));
    }
  }

  Duration unit_;
  bool unit_in_doubt_;
};

class ValidateParser final : public RowParser {
 public:
  TraceRecord parse(const Row& row) override {
    return {.op = row.op(kType),
            .offset = row.amount(kSector, kSectorSize),
            .size = row.amount(kCount, kSectorSize),
            .think = row.time(kThink, 1us),
            .measured = row.time(kService, 1us)};
  }
};

}  // namespace

constexpr TextFormat kAsciiFormat{
    .name = "disksim",
    .columns = kAsciiColumns,
    .resembles = [](const Row& row) { return row.numbers() == kAsciiColumns.size(); },
    .make_parser = [](const TraceOptions& options) -> std::unique_ptr<RowParser> {
      return std::make_unique<AsciiParser>(options.time_unit);
    },
    .takes_time_unit = true};

constexpr TextFormat kValidateFormat{
    .name = "disksim-validate",
    .columns = kValidateColumns,
    .resembles = [](const Row& row) { return row.find_op(kType).has_value(); },
    .make_parser = [](const TraceOptions& /*options*/) -> std::unique_ptr<RowParser> {
      return std::make_unique<ValidateParser>();
    }};

}  // namespace prostore::disksim
