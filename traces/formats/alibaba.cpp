// Alibaba's cloud block traces (Li, Wang, Lee and Shi, IISWC 2020).

#include "traces/formats/text_format.h"

namespace prostore::alibaba {
namespace {

constexpr Column kDevice{0, "device-id", "a volume's number"};
constexpr Column kOpcode{1, "opcode", "R or W"};
constexpr Column kOffset{2, "offset", "bytes"};
constexpr Column kLength{3, "length", "bytes"};
constexpr Column kTime{4, "timestamp", "whole microseconds"};
constexpr std::array kColumns{kDevice, kOpcode, kOffset, kLength, kTime};

struct AlibabaParser final : RowParser {
  // Times count from 1970, so a spreadsheet rounds them. As whole numbers, that is caught.
  TraceRecord parse(const Row& row) override {
    return {.op = row.op(kOpcode),
            .offset = row.amount(kOffset, Bytes{1}),
            .size = row.amount(kLength, Bytes{1}),
            .device = row.device(kDevice),
            .time = 1us * row.integer(kTime, Row::kLatestTime / 1us)};
  }
};

}  // namespace

constexpr TextFormat kFormat{
    .name = "alibaba",
    .columns = kColumns,
    .resembles = [](const Row& row) { return row.find_op(kOpcode).has_value(); },
    .make_parser = [](const TraceOptions& /*options*/) -> std::unique_ptr<RowParser> {
      return std::make_unique<AlibabaParser>();
    }};

}  // namespace prostore::alibaba
