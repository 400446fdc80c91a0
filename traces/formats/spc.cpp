// The Storage Performance Council's format, as in the UMass Financial and WebSearch traces.

#include "traces/formats/text_format.h"

namespace prostore::spc {
namespace {

constexpr Column kUnit{0, "asu", "a storage unit's number"};
constexpr Column kLba{1, "lba", "a 512-byte sector's number"};
constexpr Column kSize{2, "size", "bytes"};
constexpr Column kOpcode{3, "opcode", "R or W"};
constexpr Column kTime{4, "timestamp", "seconds"};
constexpr std::array kColumns{kUnit, kLba, kSize, kOpcode, kTime};

struct SpcParser final : RowParser {
  TraceRecord parse(const Row& row) override {
    return {.op = row.op(kOpcode),
            .offset = row.amount(kLba, kSectorSize),
            .size = row.amount(kSize, Bytes{1}),
            .device = row.device(kUnit),
            .time = row.time(kTime, 1s)};
  }
};

}  // namespace

constexpr TextFormat kFormat{
    .name = "spc",
    .columns = kColumns,
    .resembles = [](const Row& row) { return row.find_op(kOpcode).has_value(); },
    .make_parser = [](const TraceOptions& /*options*/) -> std::unique_ptr<RowParser> {
      return std::make_unique<SpcParser>();
    }};

}  // namespace prostore::spc
