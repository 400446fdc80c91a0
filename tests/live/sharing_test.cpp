#include "tests/support/live.h"

namespace prostore {
namespace {

struct SharingLive : LiveTest {};

TEST_F(SharingLive, SchedulersAndSharesChangeWhileIoRunsAndDataStaysRight) {
  serve({"--disk", "cheetah-10k7", "--luns", "2", "--shares", "70,30"});
  const Background reader(command({"iscsi-perf", "-m", "4", "-r", server->await_ready()}));
  int pattern = 0;
  for (const std::string scheduler : {"argon", "qbox", "fifo", "argon"}) {
    ctl({"set", "scheduler", scheduler});
    const std::string data = "-P " + std::to_string(++pattern) + " 1M 2M";
    EXPECT_TRUE(qemu_io(url, {"write " + data, "flush", "read " + data})) << scheduler;
    EXPECT_EQ(stats()["scheduler"]["name"], scheduler);
    EXPECT_EQ(stats()["scheduler"]["unwritten_bytes"], 0);
  }
  EXPECT_TRUE(eventually([this] { return stats()["luns"][1]["head_s"] > 0; }));

  const Outcome refused = shell({kProstore, "ctl", "set", "shares", "70,40"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.errors, HasSubstr("110%"));
  write_file(folder / "saved.xml", ctl({"config"}));
  server->stop();
  serve({"saved.xml"});
  EXPECT_EQ(ctl({"get", "scheduler"}) + ctl({"get", "shares"}), "argon\n70,30\n");
}

TEST_F(SharingLive, SharesOverAHundredAreRefusedAtTheStart) {
  const Outcome outcome =
      shell({kProstore, "serve", "--listen", "127.0.0.1:0", "--luns", "2", "--shares", "60,50"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.errors, HasSubstr("--shares: these add up to 110%"));
}

}  // namespace
}  // namespace prostore
