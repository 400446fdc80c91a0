#pragma once

#include <fmt/format.h>

#include "tests/guests/rig/guests.h"
#include "tests/guests/rig/page.h"

namespace prostore {

// A DomU whose xvda is a partition of the first LUN. Its offsets are in MiB from the start of that.
struct Domu {
  static constexpr int kDiskMib = 256;

  std::string name;
  int first_mib = 0;
  Shell* shell = nullptr;
  bool has_agent = false;

  static std::string pattern(int value, int mib) {
    return fmt::format(R"(head -c {}M /dev/zero | tr '\0' '\{:o}')", mib, value);
  }
  // The disk is kept open, since its last close would write the pages back.
  void dirty(int value, int offset, int mib, const std::string& disk = "xvda") const {
    shell->run(fmt::format("exec 7</dev/{0} && {1} | dd of=/dev/{0} bs=1M seek={2} iflag=fullblock",
                           disk, pattern(value, mib), offset));
  }
  void write_and_flush(int value, int offset, int mib) const {
    shell->run(
        fmt::format("{} | dd of=/dev/xvda bs=1M seek={} iflag=fullblock oflag=direct conv=fsync",
                    pattern(value, mib), offset));
  }
  bool reads(int value, int offset) const {
    return shell
               ->attempt(
                   fmt::format("dd if=/dev/xvda bs=1M skip={} count=1 iflag=direct | cmp - <({})",
                               offset, pattern(value, 1)))
               .status == 0;
  }
  // For qemu-io and `ctl`.
  std::string on_lun(int offset) const { return fmt::format("{}M", first_mib + offset); }
  std::string last_signal() const { return shell->run("xenstore-read prostore/51712/signal"); }
};

// One boot of Xen, set up as docs/xen.md says, with no agent in its DomUs yet.
struct XenSetup {
  XenSetup() {
    // Its search for other users of a disk can outlast xl's 40 s on a busy machine.
    host.dom0().run("sed -i '/^check_device_sharing()/{n;s/$/ return 0/}' /etc/xen/scripts/block");
    one.shell = &host.start_domu(one.name, {});
    two.shell = &host.start_domu(two.name, {});
  }

  void attach(const std::string& flags = "") {
    if (std::exchange(attached, true)) {
      return;
    }
    host.dom0().run("flags='" + flags + "'");
    page.follow("Attach the LUN in Dom0", host.dom0());
    host.dom0().await("grep -x 'ready /dev/loop0' /tmp/attach.log");
    page.follow("Give each DomU a partition", host.dom0());
    for (const Domu& domu : {one, two}) {
      domu.shell->await("test -b /dev/xvda && xenstore-read prostore/51712/signal");
    }
  }

  void stop() {
    page.follow("Stop", host.dom0());
    host.dom0().run("rm /tmp/attach.log");
    attached = false;
  }

  Target target{Words{"--size", "1G", "--luns", "2"} + kPatient};
  XenHost host{target};
  Page page{"xen.md",
            {{"192.0.2.1:3260", kGuestPortal},
             {"--loop --xen &", "--loop --xen $flags >/tmp/attach.log 2>&1 &"},
             {"/dev/sdb --xen &", "/dev/sdb --xen >/tmp/agent.log 2>&1 &"},
             {"/dev/xvda &", "/dev/xvda >/tmp/agent.log 2>&1 &"}}};
  Domu one{"one", 1};
  Domu two{"two", 1 + Domu::kDiskMib};
  bool attached = false;
};

// Each test leaves the DomUs clean and flushing off, and keeps to offsets or patterns of its own.
class Xen : public testing::Test {
 protected:
  static void TearDownTestSuite() { shared.reset(); }

  void SetUp() override { setup.attach(); }
  void TearDown() override {
    target.ctl({"disable", "flush"});
    if (HasFailure()) {
      ADD_FAILURE() << dom0.attempt("tail -n 20 /tmp/attach.log").output;
    }
    for (const Domu& domu : {one, two}) {
      domu.shell->attempt("exec 7<&-; sync /dev/xvda");
    }
  }

  // An agent takes long to start, so it runs until a test needs a DomU without.
  void with_agent(Domu& domu) const {
    if (!std::exchange(domu.has_agent, true)) {
      domu.shell->run("rm -f /tmp/agent.log");
      setup.page.follow("Start the agent in a DomU", *domu.shell);
      domu.shell->run("agent=$!");
      domu.shell->await("grep -x 'ready /dev/xvda' /tmp/agent.log");
    }
  }
  // An agent learns of a sync only at its next scan, which it puts off for twenty times as long as
  // the last one took, up to 30 s. Until then Dom0 rightly takes the DomU for dirty.
  static void await_clean_report(const Domu& domu) {
    domu.shell->await("xenstore-read prostore/51712/report | grep ' 0$'");
  }
  static void without_agent(Domu& domu) {
    if (std::exchange(domu.has_agent, false)) {
      domu.shell->run("kill $agent && wait $agent");
    }
  }
  std::int64_t figure(const std::string& pointer) const {
    return target.stats().at(Json::json_pointer(pointer));
  }
  bool comes_to(const std::string& pointer, std::int64_t value) const {
    return eventually([&] { return figure(pointer) == value; });
  }
  // As Dom0 has last reported it. Shims that have stopped are still listed, as clean.
  bool comes_to_be_dirty(Bytes amount) const {
    return eventually([&] {
      const Json stats = target.stats();
      Bytes total;
      for (const Json& shim : stats["shims"]) {
        total += Bytes{shim["dirty_bytes"].get<std::int64_t>()};
      }
      return total == amount;
    });
  }
  bool target_has(const Domu& domu, int value, int offset, int mib) const {
    return target.qemu_io({fmt::format("read -P {} {} {}M", value, domu.on_lun(offset), mib)});
  }
  // Looking at the target too often would leave it no idle time.
  bool is_drained(const Domu& domu, int value, int offset, int mib) const {
    return eventually([&] {
      std::this_thread::sleep_for(500ms);
      return target_has(domu, value, offset, mib);
    });
  }

  static inline std::optional<XenSetup> shared;
  XenSetup& setup = shared ? *shared : shared.emplace();
  const Target& target = setup.target;
  Shell& dom0 = setup.host.dom0();
  Domu& one = setup.one;
  Domu& two = setup.two;
};

}  // namespace prostore
