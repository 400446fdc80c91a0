#include "tests/guests/rig/accelerator.h"

#include "tests/guests/rig/shell.h"

namespace prostore {
namespace {

TEST(TrialBoot, PassesOnlyIfTheGuestRunsAProgram) {
  EXPECT_TRUE(boots_with("tcg", 2 * kGuestPatience));
  EXPECT_FALSE(boots_with("none-such", kGuestPatience));
  // QEMU's accelerator for device tests starts, and never runs an instruction.
  EXPECT_FALSE(boots_with("qtest", 1s));
}

}  // namespace
}  // namespace prostore
