#include <absl/strings/str_join.h>

#include <nlohmann/json.hpp>

#include "target/control/dashboard.h"
#include "target/control/metrics.h"
#include "tests/support/shared_disk.h"

namespace prostore {
namespace {

using testing::ContainsRegex;
using testing::Not;

struct Watching : testing::Test, SharedDisk {
  Watching() : SharedDisk({}, 2, 2) {}

  std::string frame_over(Duration time) {
    const Json before = statistics(engine);
    clock.advance_by(time);
    return absl::StrJoin(dashboard(before, statistics(engine)), "\n");
  }
};

TEST_F(Watching, RatesAndSharesAreOfTheLastInterval) {
  add({.rate = 50, .requests = 50});
  add({.read_fraction = 0, .rate = 20});
  clock.advance_by(2025ms);
  const std::string frame = frame_over(1s);
  EXPECT_THAT(frame, ContainsRegex("% of IOPS\nclient-2 +20 +0.00 +0.08 +- +[0-9.]+ +0 +100\n"
                                   "client-1 +0 +0.00 +0.00 +- +- +0 +0"));
  EXPECT_THAT(frame, AllOf(HasSubstr("raid0 [UU]"), ContainsRegex("outer \\[\\.+#\\.*\\] inner")));
}

TEST_F(Watching, UnderQBoxAShareIsOfTheDisksTime) {
  set("scheduler", "qbox");
  set("shares", "80,20");
  add({.depth = 8});
  add(kScan);
  clock.advance_by(10s);
  EXPECT_THAT(frame_over(20s), ContainsRegex("% of time\nclient-1 [^\n]* (7[7-9]|8[0-3])\n"));
}

TEST_F(Watching, ANameCannotControlTheTerminalOrWidenALine) {
  engine.identify("iqn.2026-12.a-very-long-name-indeed:\x1b[2Jhost");
  for (const std::string& line : dashboard(statistics(engine), statistics(engine))) {
    EXPECT_LE(line.size(), 80U) << line;
  }
  EXPECT_THAT(frame_over(1s), HasSubstr(":?[2Jhost"));
}

TEST_F(Watching, KeysFollowTheOrderOfTheApps) {
  engine.enable("track-push", true);
  EXPECT_THAT(frame_over(1s), HasSubstr("1[ ]flush 2[x]track-push"));
  EXPECT_EQ(app_for_key(statistics(engine), '2'), "track-push");
  EXPECT_EQ(app_for_key(statistics(engine), 'z'), std::nullopt);
  EXPECT_EQ(app_for_key(statistics(engine), '1' + 256), std::nullopt);
}

TEST_F(Watching, MetricsHaveTypesLabelsAndBaseUnits) {
  add({.requests = 3});
  engine.identify("a\"b\\c\nd");
  clock.advance_by(2s);
  EXPECT_THAT(
      prometheus_text(statistics(engine)),
      AllOf(HasSubstr("# TYPE prostore_uptime_seconds gauge\nprostore_uptime_seconds 2.0\n"),
            HasSubstr("# TYPE prostore_client_reads_total counter\n"
                      "prostore_client_reads_total{client=\"client-1\"} 3\n"),
            HasSubstr(R"(prostore_client_reads_total{client="a\"b\\c\nd"} 0)"),
            HasSubstr(R"(read_latency_seconds{client="client-1",quantile="0.5"} 0.00)"),
            HasSubstr(R"(prostore_member_standby{member="2"} 0)"),
            HasSubstr(R"(prostore_app_enabled{app="flush"} 0)")));
}

TEST_F(Watching, MetricsPrintNoRawBytesOfANameAndRepeatNoSeries) {
  for (const char* name : {"a\x1b[2J", "a\r[2J", "b\xfe", "b\xff"}) {
    engine.identify(name);
  }
  const std::string text = prometheus_text(statistics(engine));
  for (const std::string name : {"a?[2J", "a?[2J #2", "b\uFFFD", "b\uFFFD #2"}) {
    EXPECT_THAT(text, HasSubstr("prostore_client_reads_total{client=\"" + name + "\"} 0\n"));
  }
  EXPECT_EQ(text.find_first_of("\x1b\r\xfe\xff"), std::string::npos);
}

TEST_F(Watching, ARateStaysWithItsClientWhenEarlierOnesAreFoldedTogether) {
  const ClientId early = engine.identify("early");
  add({.read_fraction = 0, .rate = 20});
  clock.advance_by(2025ms);
  const Json before = statistics(engine);
  engine.on_departure(early);
  for (std::size_t number = 0; number < WorkloadMonitor::kDepartedKept; ++number) {
    engine.on_departure(engine.identify(std::to_string(number)));
  }
  clock.advance_by(1s);
  EXPECT_THAT(absl::StrJoin(dashboard(before, statistics(engine)), "\n"),
              AllOf(ContainsRegex("\nclient-1 +20 "), Not(HasSubstr("early"))));
}

// From a mean in whole nanoseconds it could fall, which Prometheus takes for a restart.
TEST_F(Watching, TheSumOfLatenciesIsExact) {
  Duration total{};
  engine.watchers().tap = [&](const Request& request, Watchers::Moment moment) {
    total += moment == Watchers::Moment::kAnswer ? clock.now() - request.arrival : 0s;
  };
  add({.requests = 1000});
  clock.advance_by(1min);
  const std::string text = prometheus_text(statistics(engine));
  const std::string sample = R"(read_latency_seconds_sum{client="client-1"} )";
  EXPECT_DOUBLE_EQ(std::stod(text.substr(text.find(sample) + sample.size())), to_seconds(total));
}

TEST(Metrics, WhatIsNullHasNoFamily) {
  Clock clock;
  const Engine engine(clock, {.disk = "none"});
  EXPECT_THAT(prometheus_text(statistics(engine)),
              AllOf(HasSubstr("busy_seconds"), Not(HasSubstr("joules")), Not(HasSubstr("member"))));
}

}  // namespace
}  // namespace prostore
