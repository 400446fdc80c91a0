#include "initiator_shim/xen/domu_agent.h"

#include <spdlog/spdlog.h>
#include <sys/epoll.h>

#include "core/error.h"
#include "initiator_shim/xen/responder.h"
#include "initiator_shim/xen/xenstore.h"
#include "os/signals.h"

namespace prostore::xen {
namespace {

constexpr Duration kCheckInterval = 1s;

// The frontend's node is device/vbd/NUMBER.
int device_number(const BlockDevice& disk) {
  return std::atoi(std::filesystem::path(disk.attribute("device/nodename")).filename().c_str());
}

class DomuAgent {
 public:
  DomuAgent(const BlockDevice& disk, const KernelCacheConfig& config)
      : disk_(disk),
        nodes_(device_number(disk)),
        stop_(loop_),
        cache_(loop_, /*untagged=*/true),
        check_timer_(loop_.clock(), [this] { check(); }) {
    std::filesystem::current_path("/");  // The old directory may be on the disk, and keep it busy.
    cache_.start(disk_, config);
    // Writing a report fails until a shim in Dom0 has made the node. That is harmless, because a
    // shim asks for a report when it starts.
    responder_.emplace(loop_.clock(), cache_, signal(),
                       [this](const std::string& report) { store_.write(nodes_.report, report); });
    watch_.emplace(loop_, store_.fd(), EPOLLIN, [this](std::uint32_t /*events*/) {
      store_.take_fired();
      responder_->on_signal(signal());
    });
    if (!store_.watch(nodes_.signal)) {
      throw_system_failure("cannot watch " + nodes_.signal + " in xenstore");
    }
    check_timer_.start_at(loop_.wall_time() + kCheckInterval);
  }
  // An empty report says that there is no agent, so no PULL waits for one.
  ~DomuAgent() { store_.write(nodes_.report, ""); }

  void run(const std::function<void()>& on_ready) {
    const auto ended = [this] { return stop_.count() > 0 || !cache_.running(); };
    loop_.run_until([&] { return ended() || responder_->shim() == Responder::Shim::kPresent; });
    if (!ended()) {
      on_ready();
    }
    loop_.run_until(ended);
    if (stop_.count() == 0) {
      throw Failure("the process that reaches the page cache has ended; start the agent again");
    }
    cache_.start_stopping();
    loop_.run_until([this] { return !cache_.running() || stop_.count() > 1; });
  }

 private:
  std::string signal() const { return store_.read(nodes_.signal).value_or(""); }

  void check() {
    const std::string name = disk_.node();
    if (!disk_.exists()) {
      throw Failure(name + " has gone; start the agent again when it is plugged in");
    }
    if (const Responder::Shim shim = responder_->shim(); std::exchange(told_, shim) != shim) {
      if (shim == Responder::Shim::kPresent) {
        spdlog::info("a shim in Dom0 now serves {}", name);
      } else if (shim == Responder::Shim::kAbsent) {
        spdlog::warn(
            "no shim in Dom0 serves {}; waiting for `prostore attach --loop --xen` or `prostore "
            "agent --xen` there",
            name);
      } else {
        spdlog::warn("Dom0's signals for {} are not of version {}; run the same release in both",
                     name, kVersion);
      }
    }
    check_timer_.start_at(loop_.wall_time() + kCheckInterval);
  }

  BlockDevice disk_;
  Nodes nodes_;
  Xenstore store_;  // Its thread starts after the cache has forked.
  EventLoop loop_;
  StopRequests stop_;
  KernelCache cache_;
  std::optional<Responder> responder_;
  std::optional<Watch> watch_;
  Timer check_timer_;
  Responder::Shim told_ = Responder::Shim::kPresent;
};

}  // namespace

bool is_virtual_disk(const BlockDevice& disk) { return disk.attribute("device/devtype") == "vbd"; }

void run_domu_agent(const BlockDevice& disk, const KernelCacheConfig& config,
                    const std::function<void()>& on_ready) {
  DomuAgent(disk, config).run(on_ready);
}

}  // namespace prostore::xen
