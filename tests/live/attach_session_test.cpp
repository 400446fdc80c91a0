// What `attach` does about its login and its mount when either goes wrong.
#include <future>

#include "initiator_shim/iscsi/disk.h"
#include "tests/support/attached.h"
#include "tests/support/plain_tgtd.h"

namespace prostore {
namespace {

struct AttachSession : Attach {};

TEST_F(AttachSession, FindsATargetThatHasFallenSilentAndGivesItUp) {
  serve({"--size", "1G"});
  attach_and_open({"--reconnect", "1s"});
  const pid_t tgtd = server->first_child();
  kill(tgtd, SIGSTOP);
  auto reader = std::async([this] {
    char byte = 0;
    return pread(file.get(), &byte, 1, 0);
  });
  EXPECT_EQ(client->wait(), 1);
  kill(tgtd, SIGCONT);
  EXPECT_EQ(reader.get(), -1);
  EXPECT_THAT(client->errors(), AllOf(HasSubstr("I/O waits"), HasSubstr("not back after 1s")));
}

// This client sends no polls, so for the whole stall only its NOP-Outs are answered.
TEST_F(AttachSession, TakesNoStallForSilence) {
  serve({"--size", "1G", "--set", "fault.stall.time=12s"});
  EventLoop loop;
  IscsiDisk disk(loop, {url, "iqn.2026-12.local.prostore:patient"});
  ctl({"fault", "stall"});
  Buffer data = filled(4_KiB, 7);
  std::optional<std::error_code> result;
  disk.link().read(Lba{}, data, Cause::kDemand, [&](std::error_code error) { result = error; });
  loop.run_until([&result] { return result.has_value(); });
  EXPECT_EQ(result, std::error_code{});
}

TEST_F(AttachSession, FollowsARedirectionOfItsLogin) {
  const PlainTgtd front;
  const PlainTgtd back;
  // tgtd redirects a client only to an address other than the client's own.
  const std::string port = back.portal().substr(back.portal().find(':') + 1);
  back.tgtadm({"-m", "portal", "-o", "new", "--param", "portal=127.0.0.2:" + port});
  const Words update = {"-m", "target", "-o", "update", "-t", "1"};
  front.tgtadm(update + Words{"-n", "RedirectAddress", "-v", "127.0.0.2"});
  front.tgtadm(update + Words{"-n", "RedirectPort", "-v", port});
  front.tgtadm(update + Words{"-n", "RedirectReason", "-v", "Temporary"});
  url = front.url();
  attach_and_open();
  write_at(Bytes{}, 4_KiB, 7);
  EXPECT_EQ(client->stop(), 0);
  EXPECT_TRUE(qemu_io(back.url(), {"read -P 7 0 4k"}));
}

TEST_F(AttachSession, WithoutACacheALossOfUnflushedWritesFailsTheSyncAndTheExit) {
  serve({"--size", "1G", "--set", "fault.power-loss.fence=off"});
  attach_and_open({"--cache", "0"});
  write_at(Bytes{}, 4_KiB, 7);
  ctl({"fault", "power-loss"});
  EXPECT_EQ(fsync(file.get()), -1);
  EXPECT_EQ(fsync(file.get()), 0);
  EXPECT_EQ(client->stop(), 1);
  EXPECT_THAT(client->errors(), HasSubstr("the disk lost its cache"));
}

TEST_F(AttachSession, ClearsTheMountThatAKilledOneLeft) {
  serve({"--size", "1G"});
  attach_and_open();
  const pid_t janitor = client->first_child();
  kill(janitor, SIGKILL);
  ASSERT_TRUE(eventually([janitor] { return !is_running(janitor); }));
  client->stop(SIGKILL);
  ASSERT_TRUE(is_mounted());

  attach_and_open();
  EXPECT_EQ(read_at(Bytes{}, 4_KiB), filled(4_KiB, 0));
  EXPECT_EQ(client->stop(), 0);
  EXPECT_FALSE(is_mounted());
}

}  // namespace
}  // namespace prostore
