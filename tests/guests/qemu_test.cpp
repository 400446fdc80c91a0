// The lines of docs/linux-guest.md with which QEMU's own initiator attaches the LUN.
#include <absl/strings/str_split.h>

#include "tests/guests/rig/agent_probe.h"
#include "tests/guests/rig/guests.h"
#include "tests/guests/rig/libvirt.h"
#include "tests/guests/rig/page.h"

namespace prostore {
namespace {

struct Qemu : testing::Test {
  // What the page's command has after the reader's own flags, in whose place the rig has its own.
  Words flags_under(const std::string& heading) const {
    const std::string own = "qemu-system-x86_64 -m 1G guest.img ";
    const std::string command = page.commands(heading).front();
    EXPECT_THAT(command, testing::StartsWith(own));
    return absl::StrSplit(command.substr(own.size()), absl::ByAnyChar(" \\\n"), absl::SkipEmpty());
  }

  void expect_signals_on_sda(Shell& guest) const {
    ASSERT_TRUE(target.qemu_io({"write -P 5 8M 1M"}));
    guest.await("blockdev --getsize64 /dev/sda");
    AgentProbe agent(target, guest);
    agent.start("/dev/sda");

    agent.fill("/dev/sda", 7, 1_MiB, 4_MiB);
    agent.await_dirty(1_MiB);
    EXPECT_EQ(agent.signal({"pull", "1M"}), only("pulled", 1_MiB));
    EXPECT_TRUE(target.qemu_io({"read -P 7 4M 1M"}));

    EXPECT_EQ(agent.signal({"push", "1M", "8M"}), only("pushed", 1_MiB));
    EXPECT_THAT(agent.traffic_of([&] { EXPECT_EQ(agent.read("/dev/sda", 1_MiB, 8_MiB), 5); }),
                IsEmpty());
    EXPECT_EQ(agent.stop(), 0);
  }

  const Target target{kPatient + Words{"--size", "1G"}};
  const Page page{"linux-guest.md", {{"127.0.0.1:3260", "127.0.0.1:" + target.port()}}};
};

TEST_F(Qemu, AVirtioDiskCarriesDataButNoSignals) {
  LinuxGuest machine(target, Init::kShell, flags_under("A plain disk"));
  Shell& guest = machine.shell();
  AgentProbe(target, guest).fill("/dev/vdb", 7, 1_MiB);
  guest.run("sync /dev/vdb");
  EXPECT_TRUE(target.qemu_io({"read -P 7 0 1M"}));

  const Answer refusal = guest.attempt("prostore agent /dev/vdb");
  EXPECT_EQ(refusal.status, 2);
  EXPECT_THAT(refusal.output, HasSubstr("not a SCSI disk"));
}

TEST_F(Qemu, PassthroughBringsSignalsToTheGuestsAgent) {
  LinuxGuest machine(target, Init::kShell, flags_under("A disk with signals"));
  expect_signals_on_sda(machine.shell());
}

TEST_F(Qemu, ALunThatLibvirtAttachesBringsSignalsToo) {
  LibvirtGuest machine;
  const Outcome attached = machine.on_host(page.commands("libvirt").front());
  ASSERT_EQ(attached.status, 0) << attached.errors;
  expect_signals_on_sda(machine.shell());
}

}  // namespace
}  // namespace prostore
