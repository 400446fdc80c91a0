#include "core/payload.h"
#include "tests/support/array_rig.h"

namespace prostore {
namespace {

// Has a second pass, and ends as it is told to.
struct TwoPasses final : Payload {
  explicit TwoPasses(IoStatus outcome) : status(outcome) { later_passes = {&second, 1}; }
  IoStatus move(Store& /*store*/) override { return status; }

  IoStatus status;
  Pass second{Op::kWrite, sectors(0, 8)};
};

struct ExecutorTest : testing::Test {
  Request request_of(const std::string& client, Op op) {
    return {.op = op,
            .extent = sectors(0, 8),
            .client = rig.engine.identify(client),
            .on_done = [this] { ++answers; }};
  }

  ArrayRig rig{{{"layout", "fast"}, {"disks", "3"}, {"chunk-size", "1M"}, {"segment-size", "64K"}}};
  int answers = 0;
};

TEST_F(ExecutorTest, AWriteWithoutTheLeaseMovesNoBytes) {
  rig.write(Bytes{}, 4_KiB, 1);
  rig.wait();

  EngineLink intruder(rig.engine, "intruder", 1);
  const Buffer other = filled(4_KiB, 2);
  EXPECT_THAT(error_from([&] { intruder.write(Lba{}, other, Cause::kDemand, [](auto) {}); }),
              HasSubstr("has its lease"));

  const Buffer& seen = rig.read(Bytes{}, 4_KiB);
  rig.wait();
  EXPECT_EQ(seen, filled(4_KiB, 1));
}

// The first range of an UNMAP may be empty, while its others are not.
TEST_F(ExecutorTest, ADiscardNeedsTheLeaseWhateverItsExtent) {
  rig.write(Bytes{}, 4_KiB, 1);
  rig.wait();
  Request request = request_of("intruder", Op::kDiscard);
  request.extent = {};
  EXPECT_FALSE(rig.engine.execute(request));
  EXPECT_EQ(request.status, IoStatus::kLeaseHeld);
}

TEST_F(ExecutorTest, ACommandThatCannotStartIsNotAnswered) {
  TwoPasses payload(IoStatus::kNotYet);
  Request request = request_of("client", Op::kRead);
  request.payload = &payload;
  EXPECT_FALSE(rig.engine.execute(request));
  EXPECT_EQ(request.status, IoStatus::kNotYet);
  rig.clock.advance_by(1s);
  EXPECT_EQ(answers, 0);

  payload.status = IoStatus::kOk;
  EXPECT_TRUE(rig.engine.execute(request));
  rig.clock.advance_by(1s);
  EXPECT_EQ(answers, 1);
  EXPECT_EQ(request.status, IoStatus::kOk);
}

TEST_F(ExecutorTest, OnlyACommandThatSucceedsMakesItsSecondPass) {
  for (const IoStatus status : {IoStatus::kIoError, IoStatus::kOk}) {
    TwoPasses payload(status);
    Request request = request_of("client", Op::kRead);
    request.payload = &payload;
    rig.engine.execute(request);
    rig.clock.advance_by(1s);
    EXPECT_EQ(request.status, status);
    EXPECT_EQ(rig.engine.workload().client(request.client).writes.requests(),
              status == IoStatus::kOk ? 1 : 0);
  }
  EXPECT_EQ(answers, 2);
}

TEST_F(ExecutorTest, APowerLossIsTheStatusOfWhatItInterrupts) {
  Request request = request_of("client", Op::kWrite);
  rig.engine.execute(request);
  rig.set("fault.power-loss.count", "1");
  rig.clock.advance_by(1s);
  EXPECT_EQ(answers, 1);
  EXPECT_EQ(request.status, IoStatus::kPowerLoss);
}

}  // namespace
}  // namespace prostore
