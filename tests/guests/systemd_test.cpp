// The installed units and docs/linux-guest.md, under systemd as a guest's first process. The guest
// plays the page's host too, which is also the case in which the units' order matters.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tests/guests/rig/guests.h"
#include "tests/guests/rig/page.h"

namespace prostore {
namespace {

using testing::Not;

// Each test starts with the page's target, session and agent running.
class Systemd : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    machine.emplace(unused.emplace(), Init::kSystemd);
    machine->shell().attempt("systemctl is-system-running --wait");
  }
  static void TearDownTestSuite() {
    machine.reset();
    unused.reset();
  }

  void SetUp() override {
    for (const char* heading : {"Serve the disk", "Log in", "Start the agent"}) {
      page.follow(heading, guest);
    }
    expect_a_push_to_be_obeyed();
  }
  void TearDown() override {
    guest.attempt(R"(umount /mnt; systemctl stop "$agent"; iscsiadm -m node --logout)");
    guest.run("iscsiadm -m node -o delete; systemctl stop prostore && systemctl reset-failed");
    guest.run("rm -f /var/lib/prostore/disk.img");
  }

  Json stats() { return Json::parse(guest.run("prostore ctl --json stats 2>/dev/null")); }
  // Counting shims would prove less, since the target remembers one that has gone.
  void expect_a_push_to_be_obeyed() {
    const Json before = stats()["signals"]["answered"];
    ASSERT_TRUE(eventually([&] {
      guest.run("prostore ctl push 64K 1G");
      return stats()["signals"]["answered"] > before;
    })) << guest.run("journalctl -n 30");
  }
  // `unit` is expanded by the guest's shell, where the page has set $agent.
  std::string show(const std::string& unit, const std::string& property) {
    return guest.run(fmt::format(R"(systemctl show --value -p {} "{}")", property, unit));
  }
  void await_value(const std::string& unit, const std::string& property, const std::string& value) {
    ASSERT_TRUE(eventually([&] { return show(unit, property) == value; }))
        << unit << ": " << property << "=" << show(unit, property) << "\n"
        << guest.run("journalctl -n 30");
  }
  std::int64_t time_of(const std::string& unit, const std::string& event) {
    return std::stoll(show(unit, event + "TimestampMonotonic"));
  }

  static inline std::optional<Target> unused;
  static inline std::optional<LinuxGuest> machine;
  Shell& guest = machine->shell();
  const Page page{"linux-guest.md",
                  {{"192.168.122.1", "127.0.0.1"},
                   {"--allow-remote", fmt::format("--allow-remote {}", fmt::join(kPatient, " "))}}};
};

TEST_F(Systemd, TheHowToGetsPagesPulledAndStopsCleanly) {
  page.follow("Use the disk", guest);
  EXPECT_THAT(page.follow("Send signals", guest), HasSubstr("bytes_pulled"));
  EXPECT_TRUE(eventually([&] { return stats()["signals"]["bytes_pulled"] >= (8_MiB).count(); }));

  guest.run("prostore ctl disable flush");  // A pull can make an unmount fail as busy.
  EXPECT_TRUE(eventually([&] { return stats()["shims"][0]["dirty_bytes"] == 0; }));
  page.follow("Stop", guest);
  guest.run("systemctl stop prostore");
  EXPECT_EQ(guest.run("systemctl list-units --failed --no-legend 'prostore*'"), "");
  EXPECT_EQ(guest.run("pidof prostore tgtd; find /run -maxdepth 1 -name 'prostore*'"), "");
  guest.run("e2fsck -fn /var/lib/prostore/disk.img");

  EXPECT_THAT(page.headings(),
              testing::UnorderedElementsAre("Serve the disk", "Log in", "Start the agent",
                                            "Use the disk", "Send signals", "Stop",
                                            // These are in qemu_test.cpp.
                                            "A plain disk", "A disk with signals", "libvirt"));
}

TEST_F(Systemd, TheTargetHasNoPrivileges) {
  const std::string status = guest.run("cat /proc/$(pidof tgtd)/status");
  EXPECT_THAT(status, AllOf(HasSubstr("Uid:"), Not(HasSubstr("Uid:\t0\t")),
                            HasSubstr("CapEff:\t0000000000000000")));
}

TEST_F(Systemd, TheTargetTakesAChapFileThatOnlyRootMayRead) {
  guest.run("iscsiadm -m node --logout");
  Page("serve.md", {}).follow("Under systemd", guest);
  EXPECT_NE(guest.attempt("iscsiadm -m node --login").status, 0);
  guest.run(R"(setting() { iscsiadm -m node -o update -n node.session.auth.$1 -v $2; }
    read user secret </etc/prostore/chap
    setting authmethod CHAP && setting username $user && setting password $secret)");
  guest.run("iscsiadm -m node --login && iscsiadm -m node --logout");

  guest.run("echo PROSTORE_OPTIONS=--chap-file /etc/prostore/chap >/etc/default/prostore");
  EXPECT_NE(guest.attempt("systemctl restart prostore").status, 0);
  guest.await("journalctl -t prostore | grep -e '--chap-file /run/credentials/prostore.service'");
  guest.run("rm /etc/prostore/chap");
}

TEST_F(Systemd, TheUnitsStopAndStartInOrderWithOpenIscsi) {
  // This also finds a cycle in the order of a boot. It cannot take $agent, whose name has a colon.
  EXPECT_EQ(guest.run("systemd-analyze verify --man=no multi-user.target prostore.service "
                      "prostore-agent@dev-sda.service"),
            "");

  // systemctl queues each job without waiting for the last, so only the units keep them apart.
  guest.run(R"(systemctl stop "$agent" open-iscsi prostore)");
  EXPECT_LE(time_of("$agent", "InactiveEnter"), time_of("open-iscsi", "ActiveExit"));
  EXPECT_LE(time_of("open-iscsi", "InactiveEnter"), time_of("prostore", "ActiveExit"));
  EXPECT_EQ(show("$agent", "Result") + " " + show("prostore", "Result"), "success success");
  ASSERT_EQ(guest.run("ls /sys/class/iscsi_session"), "") << guest.run("journalctl -n 30");
  guest.await("! test -e $disk");

  // Nothing names the agent: its disk brings it.
  guest.run("systemctl start prostore open-iscsi");
  EXPECT_LE(time_of("prostore", "ActiveEnter"), time_of("open-iscsi", "InactiveExit"));
  expect_a_push_to_be_obeyed();
}

TEST_F(Systemd, TheAgentGoesWithItsDiskAndComesBackWithIt) {
  guest.run("iscsiadm -m node --logout");
  await_value("$agent", "MainPID", "0");
  guest.run("iscsiadm -m node --login");
  await_value("$agent", "SubState", "running");
  expect_a_push_to_be_obeyed();
}

TEST_F(Systemd, BothRestartAfterACrash) {
  for (const std::string unit : {"$agent", "prostore"}) {
    guest.run("kill -KILL " + show(unit, "MainPID"));
    await_value(unit, "NRestarts", "1");
    await_value(unit, "SubState", "running");
  }
  expect_a_push_to_be_obeyed();
}

TEST_F(Systemd, BadSettingsStopBothForGoodWithTheReasonInTheJournal) {
  guest.run("echo PROSTORE_AGENT_OPTIONS=--keep lots >/etc/default/prostore");
  guest.attempt(R"(systemctl restart "$agent")");
  await_value("$agent", "ActiveState", "failed");
  EXPECT_EQ(show("$agent", "NRestarts"), "0");
  guest.await("journalctl -t prostore | grep -e '--keep.*lots'");

  guest.run("iscsiadm -m node --logout; echo PROSTORE_OPTIONS=--luns many >/etc/default/prostore");
  EXPECT_NE(guest.attempt("systemctl restart prostore").status, 0);
  EXPECT_EQ(show("prostore", "ActiveState"), "failed");
  guest.await("journalctl -t prostore | grep -e 'luns.*many'");
}

}  // namespace
}  // namespace prostore
