#include "monitors/workload_monitor.h"

#include "tests/support/helpers.h"

namespace prostore {
namespace {

struct WorkloadMonitorTest : testing::Test {
  void serve(Request request) {
    request.arrival = clock.now();
    monitor.on_arrival(request);
    clock.advance_by(1ms);
    monitor.on_complete(request);
  }

  Clock clock;
  WorkloadMonitor monitor{clock};
  ClientId scanner = monitor.identify("scanner");
  ClientId writer = monitor.identify("writer");
};

TEST_F(WorkloadMonitorTest, SeesAScanThroughAnotherClientsRequests) {
  for (std::int64_t step = 0; step < 1000; ++step) {
    serve({Op::kRead, sectors(step * 8, 8), scanner});
    serve({Op::kWrite, sectors((step + 4) * 2048, 8), writer});
  }
  clock.advance_to(Instant{WorkloadWindow::kLength});
  const WorkloadSummary summary = monitor.recent();
  EXPECT_EQ(summary.requests_per_second, 400);
  EXPECT_EQ(summary.read_fraction, 0.5);
  EXPECT_NEAR(summary.sequential_fraction, 0.5, 0.001);
  EXPECT_NEAR(double(summary.working_set / 1_MiB), 1004, 20);

  clock.advance_by(WorkloadWindow::kLength);
  EXPECT_EQ(monitor.recent().requests_per_second, 0);
}

TEST_F(WorkloadMonitorTest, KeepsIoForSignalsApartFromDemand) {
  serve({Op::kWrite, sectors(0, 8), writer});
  serve({Op::kWrite, sectors(0, 16), writer, Cause::kSignal});
  EXPECT_EQ(monitor.client(writer).writes.bytes, 4_KiB);
  EXPECT_EQ(monitor.client(writer).writes.latency.max(), 1ms);
  EXPECT_EQ(monitor.client(writer).pulled, 8_KiB);
}

TEST_F(WorkloadMonitorTest, AFoldedClientLosesNoCountAndStartsFromZeroWhenItReturns) {
  Request late{Op::kWrite, sectors(0, 8), writer};
  serve(late);
  monitor.on_arrival(late);
  monitor.on_departure(writer);
  monitor.on_departure(scanner);
  monitor.identify("scanner");
  for (std::size_t name = 0; name <= WorkloadMonitor::kDepartedKept; ++name) {
    monitor.on_departure(monitor.identify(std::to_string(name)));
  }
  monitor.on_complete(late);
  EXPECT_EQ(monitor.folded().value().writes.bytes, 8_KiB);
  EXPECT_FALSE(monitor.client(scanner).folded);

  serve({Op::kWrite, sectors(0, 8), monitor.identify("writer")});
  EXPECT_EQ(monitor.client(writer).writes.bytes, 4_KiB);
  EXPECT_EQ(monitor.client(writer).outstanding, 0);
}

TEST_F(WorkloadMonitorTest, EndlessNewNamesShareOneRecord) {
  for (int name = 0; name < 5000; ++name) {
    monitor.identify(std::to_string(name));
  }
  EXPECT_EQ(monitor.clients().size(), WorkloadMonitor::kMaxClients + 1);
  EXPECT_EQ(monitor.identify("writer"), writer);
}

}  // namespace
}  // namespace prostore
