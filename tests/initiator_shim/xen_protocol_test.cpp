// These texts are version 1 of a released format: Dom0 and its DomUs are upgraded separately.
#include "initiator_shim/xen/protocol.h"
#include "tests/support/helpers.h"

namespace prostore::xen {
namespace {

TEST(XenProtocol, PinsTheNodes) {
  EXPECT_EQ(Nodes(Vbd{7, 51712}).signal, "/local/domain/7/prostore/51712/signal");
  EXPECT_EQ(Nodes(Vbd{7, 51712}).report, "/local/domain/7/prostore/51712/report");
  EXPECT_EQ(Nodes(51712).signal, "prostore/51712/signal");
}

TEST(XenProtocol, PinsTheSignals) {
  const std::map<std::string, Signal> signals{
      {"1 41 hello", {.id = SignalId{41}}},
      {"1 42 pull any 2048 8", {.id = SignalId{42}, .length = Sectors{2048}, .max_writes = 8}},
      {"1 4294967295 pull 8589934592 16 0",
       {.id = SignalId{4294967295}, .start = Lba{8589934592}, .length = Sectors{16}}}};
  for (const auto& [text, signal] : signals) {
    EXPECT_EQ(encode(signal), text);
    EXPECT_EQ(decode_signal(text), signal);
  }
}

TEST(XenProtocol, PinsTheReport) {
  const Report report{.id = SignalId{42}, .done = Sectors{2048}, .dirty = Sectors{16}};
  EXPECT_EQ(encode(report), "1 42 2048 16");
  EXPECT_EQ(decode_report("1 42 2048 16"), report);
  EXPECT_EQ(encode(Report{}), "1 0 0 0");
}

TEST(XenProtocol, LeavesRoomForMoreWordsAndKinds) {
  EXPECT_EQ(decode_report("1 42 8 16 more"), decode_report("1 42 8 16"));
  EXPECT_EQ(decode_signal("1 42 pull any 8 0 more"), decode_signal("1 42 pull any 8 0"));
  EXPECT_EQ(decode_signal("1 42 dance 8"), decode_signal("1 42 hello"));
}

TEST(XenProtocol, RefusesWhatIsMalformedOrOfAnotherVersion) {
  for (const char* text :
       {"", "1", "1 42 8", "2 42 8 16", "1 42 -8 16", "1 42 8 16k", "1  42 8 16",
        "1 4294967296 8 16", "1 42 8 9223372036854775807", "1 42 8 99999999999999999999999"}) {
    EXPECT_EQ(decode_report(text), std::nullopt) << text;
  }
  for (const char* text : {"", "1 0 hello", "2 42 hello", "1 42 pull", "1 42 pull any 8",
                           "1 42 pull -1 8 0", "1 42 pull any 8 65536"}) {
    EXPECT_EQ(decode_signal(text), std::nullopt) << text;
  }
}

}  // namespace
}  // namespace prostore::xen
