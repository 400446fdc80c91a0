#include "initiator_shim/agent/agent.h"

#include <spdlog/spdlog.h>

#include "core/error.h"
#include "initiator_shim/agent/scsi_disk.h"
#include "initiator_shim/agent/sg_transport.h"
#include "initiator_shim/scsi/signal_poller.h"
#include "initiator_shim/xen/dom0.h"
#include "initiator_shim/xen/domu_agent.h"
#include "os/signals.h"

namespace prostore {
namespace {

constexpr Duration kCheckInterval = 1s;

class Agent {
 public:
  Agent(const ClaimedDisk& disk, const AgentConfig& config)
      : disk_(disk),
        stop_(loop_),
        cache_(loop_, /*untagged=*/true),
        check_timer_(loop_.clock(), [this] { check(); }) {
    std::filesystem::current_path("/");  // The old directory may be on the disk, and keep it busy.
    // blkback bypasses Dom0's page cache, so that cache has no dirty data and no use for a PUSH.
    ClientCache* signalled = &cache_;
    if (config.xen.enabled) {
      signalled = &dom0_.emplace(loop_).guests();
    } else {
      cache_.start(disk_.device(), config.kernel);
    }
    transport_.emplace(loop_, [this](sg_io_hdr& command) { return disk_.execute(command); });
    poller_.emplace(loop_.clock(), *transport_, *signalled, config.keep);
    loop_.run_until([this] { return poller_->state() != SignalPoller::State::kConnecting; });
    if (poller_->state() == SignalPoller::State::kUnsupported) {
      refuse();
    }
    if (dom0_) {
      dom0_->start(disk_.device());
    }
  }

  void run() {
    check_timer_.start_after(kCheckInterval);
    loop_.run_until([this] { return stop_.count() > 0 || (!dom0_ && !cache_.running()); });
    if (stop_.count() == 0) {
      throw Failure("the process that reaches the page cache has ended; start the agent again");
    }
    leave();
  }

 private:
  // The last report says that nothing is dirty, so no PULL is wasted. A second request to stop ends
  // the wait.
  void leave() {
    if (dom0_) {
      dom0_->start_stopping();
    } else {
      cache_.start_stopping();
    }
    loop_.run_until([this] {
      return (dom0_ ? dom0_->guests().dirty() == Sectors{} : !cache_.running()) ||
             stop_.count() > 1;
    });
    bool returned = false;
    poller_->return_copies([&returned](std::error_code /*error*/) { returned = true; });
    loop_.run_until([&] { return returned || stop_.count() > 1; });
  }

  [[noreturn]] void refuse() const {
    const std::error_code error = transport_->poll_error();
    if (!error || error == std::errc::operation_not_supported) {
      throw InputError(fmt::format(
          "{} is not a prostore disk, and sends no signals; give a LUN of `prostore serve`",
          disk_.name()));
    }
    throw Failure(
        fmt::format("cannot poll {}: {}; check its session with `iscsiadm -m session -P 3`",
                    disk_.name(), error.message()));
  }

  // A lost session may come back under the same device, so a failed poll does not end the agent.
  // Only a failed check of the device does.
  void check() {
    disk_.check();
    const std::error_code error = transport_->poll_error();
    if (error && !failing_) {
      spdlog::warn("cannot poll {}: {}; trying again each second", disk_.name(), error.message());
    } else if (!error && failing_) {
      spdlog::info("{} answers again", disk_.name());
    }
    failing_ = static_cast<bool>(error);
    check_timer_.start_at(loop_.wall_time() + kCheckInterval);
  }

  ScsiDisk disk_;
  EventLoop loop_;
  StopRequests stop_;
  KernelCache cache_;
  std::optional<xen::Dom0> dom0_;
  std::optional<SgTransport> transport_;  // Its threads start after the cache has forked.
  std::optional<SignalPoller> poller_;
  Timer check_timer_;
  bool failing_ = false;
};

}  // namespace

void run_agent(const AgentConfig& config, const std::function<void()>& on_ready) {
  const ClaimedDisk disk(config.device);
  if (xen::is_virtual_disk(disk.device())) {
    if (config.xen.enabled) {
      throw InputError(config.device + " is a DomU's disk, and --xen is for Dom0; leave it out");
    }
    xen::run_domu_agent(disk.device(), config.kernel, on_ready);
    return;
  }
  Agent agent(disk, config);
  on_ready();
  agent.run();
}

}  // namespace prostore
