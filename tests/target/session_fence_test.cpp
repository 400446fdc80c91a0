#include "target/scsi/session_fence.h"

#include <gtest/gtest.h>

namespace prostore::scsi {
namespace {

TEST(SessionFence, LetsAnOldSessionOnlyReadOrElseTellsItOnce) {
  SessionFence fence;
  EXPECT_EQ(fence.admit(1, 0, true, false), kGood);
  EXPECT_EQ(fence.admit(1, 1, true, true), kGood);
  EXPECT_EQ(fence.admit(1, 1, true, false), kNeedsIntervention);
  EXPECT_EQ(fence.admit(2, 1, true, false), kGood);
  EXPECT_EQ(fence.admit(1, 1, false, true), kPoweredOn);
  EXPECT_EQ(fence.admit(1, 1, false, false), kGood);
}

TEST(SessionFence, ForgetsASessionBeforeItsNumberComesRoundAgain) {
  SessionFence fence;
  fence.admit(0, 0, true, false);
  for (std::uint64_t session = 1; session < 30'000; ++session) {
    fence.admit(session, 1, true, false);
  }
  EXPECT_EQ(fence.admit(0, 1, true, false), kGood);
}

}  // namespace
}  // namespace prostore::scsi
