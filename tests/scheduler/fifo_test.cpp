#include "scheduler/fifo.h"

#include "tests/support/helpers.h"

namespace prostore {
namespace {

struct TwoDeep final : RequestSink {
  void submit(Request& request) override { received.push_back(&request); }
  int queue_depth() const override { return 2; }

  std::vector<const Request*> received;
};

TEST(Fifo, FillsTheDevicesQueueAndHoldsTheRestInArrivalOrder) {
  TwoDeep device;
  FifoScheduler scheduler(device);
  Request first;
  Request second;
  Request third;
  Request fourth;
  for (Request* request : {&first, &second, &third, &fourth}) {
    scheduler.submit(*request);
  }
  EXPECT_THAT(device.received, ElementsAre(&first, &second));
  scheduler.on_complete(second);
  EXPECT_THAT(device.received, ElementsAre(&first, &second, &third));
}

}  // namespace
}  // namespace prostore
