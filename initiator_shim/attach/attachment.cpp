#include "initiator_shim/attach/attachment.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <array>
#include <climits>

#include "core/error.h"
#include "initiator_shim/attach/fuse_mount.h"
#include "initiator_shim/attach/loop_device.h"
#include "initiator_shim/iscsi/shim.h"
#include "initiator_shim/page_cache/direct_stack.h"
#include "initiator_shim/xen/dom0.h"
#include "initiator_shim/xen/dom0_cache.h"
#include "os/signals.h"

namespace prostore {
namespace {

std::string default_initiator() {
  std::array<char, HOST_NAME_MAX + 1> host{};
  gethostname(host.data(), HOST_NAME_MAX);
  return fmt::format("iqn.2026-12.local.prostore:{}-{}", canonical_name(host.data()), getpid());
}

Bytes parse_cache_size(std::string_view text) {
  const auto size = parse<Bytes>(text);
  if (size != Bytes{} && (size < CacheConfig::kLeastCapacity || size > kLargestSize)) {
    throw InputError(fmt::format("\"{}\" is out of range; give 0, or {} to {}", text,
                                 to_text(CacheConfig::kLeastCapacity), to_text(kLargestSize)));
  }
  return size;
}

// Warns of settings that only a cache would use.
CacheConfig cache_for(const AttachConfig& config) {
  const CacheConfig defaults;
  CacheConfig cache = config.cache;
  cache.capacity = config.cache_size.value_or(config.loop ? Bytes{} : cache.capacity);
  const auto policy = [](const CacheConfig& each) {
    return std::tie(each.expiry, each.read_ahead, each.flush_point, each.memory_steepness,
                    each.read_ahead_steepness);
  };
  if (cache.capacity == Bytes{} && policy(cache) != policy(defaults)) {
    spdlog::warn(
        "--expiry, --read-ahead, --flush-point and the bids' settings do nothing without a cache; "
        "give --cache SIZE for one");
  }
  return cache;
}

class Attachment {
 public:
  Attachment(const AttachConfig& config, const CacheConfig& cache)
      : kernel_(loop_, /*untagged=*/false),
        dom0_(config.xen.enabled ? std::make_unique<xen::Dom0>(loop_) : nullptr),
        shim_(loop_,
              {config.url, config.initiator.empty() ? default_initiator() : config.initiator,
               first_account_in(config.chap_file)},
              config.reconnect, cache,
              [&](IscsiShim::Disk& disk) {
                return config.loop ? stack_on(disk, cache.capacity) : nullptr;
              }),
        stop_(loop_),
        file_{.content = LunFile(shim_.disk())},
        mount_(loop_, config.folder, file_),
        path_(std::filesystem::path(config.folder) / DiskFile::kName) {
    if (!shim_.gets_signals()) {
      spdlog::warn("this target is not prostore, so there will be no signals");
    }
    if (config.loop) {
      // Keeps memory reclaim from waiting on write-back that only this process can do.
      prctl(PR_SET_IO_FLUSHER, 1, 0, 0, 0);
      device_.attach(loop_, path_, shim_.disk().lun());
      path_ = device_.path();
      // blkback bypasses Dom0's page cache, so that cache has no dirty data and no use for a PUSH.
      if (!dom0_) {
        reach_page_cache(config.kernel);
      } else if (shim_.gets_signals()) {
        dom0_->start(BlockDevice::at(path_));
      }
    }
  }

  const std::string& path() const { return path_; }

  void serve_then_detach() {
    run_until([this] { return !mount_.mounted(); });
    // Stop watching the device first: once it is detached, another program may reuse its number.
    if (dom0_) {
      dom0_->start_stopping();
    }
    if (kernel_.running()) {
      kernel_.start_stopping();
      run_until([this] { return !kernel_.running(); });
    }
    if (device_.attached()) {
      device_.start_detach();
      run_until([this] { return !device_.attached(); });
    }
    shim_.return_copies([this](std::error_code /*error*/) { copies_returned_ = true; });
    run_until([this] { return copies_returned_ || !connected(); });
    write_back();
    if (device_.attached()) {
      throw Failure(fmt::format(
          "{} was cut off while in use, and lost what the kernel had not written; unmount it",
          path_));
    }
    if (device_.failed()) {
      throw Failure(fmt::format("the kernel could not write all of its data for {}", path_));
    }
  }

 private:
  std::unique_ptr<ClientCache> stack_on(IscsiShim::Disk& disk, Bytes capacity) {
    if (auto* direct = std::get_if<DirectDisk>(&disk)) {
      ClientCache& upper = dom0_ ? static_cast<ClientCache&>(dom0_->guests()) : kernel_;
      return std::make_unique<DirectStack>(upper, *direct);
    }
    auto& cache = std::get<Cache>(disk);
    const Sectors room = to_sectors(capacity / 2);
    if (dom0_) {
      // Allow only half of the room, since several DomUs may be writing at once.
      return std::make_unique<xen::Dom0Cache>(dom0_->guests(), cache, room / 2);
    }
    return std::make_unique<StackedCache>(kernel_, cache, room);
  }

  void reach_page_cache(const KernelCacheConfig& config) {
    try {
      if (shim_.gets_signals()) {
        kernel_.start(BlockDevice::at(path_), config);
      }
    } catch (const std::runtime_error& error) {
      spdlog::warn("signals will not reach the kernel's page cache: {}", error.what());
    }
  }

  bool connected() const { return shim_.state() == ReconnectingSession::State::kConnected; }
  bool target_gone() const { return shim_.state() == ReconnectingSession::State::kGivenUp; }

  // A new request to stop, or the loss of the target, ends any wait.
  void run_until(const std::function<bool()>& done) {
    loop_.run_until([&] { return done() || stop_.count() > stops_seen_ || target_gone(); });
    stops_seen_ = stop_.count();
  }

  void write_back() {
    const ShimDisk& disk = shim_.disk();
    if (disk.unwritten() > Bytes{}) {
      spdlog::info("writing back {}; signal again to give it up", to_text(disk.unwritten()));
    }
    std::optional<std::error_code> result;
    file_.content.close([&result](std::error_code error) { result = error; });
    // With nothing to lose, it does not wait for the target to come back.
    const auto needless = [&] { return !connected() && !target_gone() && !disk.needs_sync(); };
    run_until([&] { return result.has_value() || needless(); });

    if (disk.has_lost_data()) {
      throw Failure("the disk lost its cache, and with it writes that had not been flushed" +
                    what_is_left());
    }
    if (result != std::error_code{} && !needless()) {
      throw Failure((!connected() ? "lost the connection to the target"
                     : result     ? "write-back failed (" + result->message() + ")"
                                  : "stopped during write-back") +
                    what_is_left());
    }
  }

  std::string what_is_left() const {
    const ShimDisk& disk = file_.content.disk();
    if (disk.unwritten() > Bytes{}) {
      return fmt::format(", with {} of dirty data not written", to_text(disk.unwritten()));
    }
    return disk.needs_sync() ? ", so the last writes may not be durable" : "";
  }

  EventLoop loop_;
  KernelCache kernel_;  // Destroyed after `mount_`, on which its child may be waiting.
  std::unique_ptr<xen::Dom0> dom0_;
  IscsiShim shim_;
  StopRequests stop_;  // Made after the login, so that Ctrl-C can end a login that hangs.
  int stops_seen_ = 0;
  bool copies_returned_ = false;
  DiskFile file_;
  LoopDevice device_;  // Destroyed after `mount_`, since unmounting unblocks its helper.
  FuseMount mount_;
  std::string path_;
};

}  // namespace

void AttachConfig::declare(Settings& settings) {
  settings.declare("initiator", initiator, "This client's iSCSI name (default: a unique one)");
  declare_chap_file(settings, chap_file);
  settings.declare("reconnect", reconnect, {0s, 24h},
                   "How long to try to log in again after losing the target; 0 exits at once");
  settings.add({"cache",
                fmt::format("Size of the write-back cache; with 0, all I/O goes straight to the "
                            "target (default: {}, or 0 with --loop)",
                            to_text(cache.capacity)),
                Setting::Type::kSize, [this] { return cache_size ? to_text(*cache_size) : ""; },
                [this](std::string_view text) { cache_size = parse_cache_size(text); }});
  cache.declare_all_but_capacity(settings);
  settings.declare("push-cache", cache.push_room, {Bytes{}, kLargestSize},
                   "Memory for data that the disk pushes, where there is no cache");
  settings.declare("loop", loop, "Also make a block device; needs root");
  kernel.declare(settings);
  xen.declare(settings);
}

void run_attachment(const AttachConfig& config,
                    const std::function<void(const std::string& path)>& on_ready) {
  if (config.xen.enabled && !config.loop) {
    throw InputError("--xen needs a block device to give to the DomUs; add --loop");
  }
  if (config.loop) {
    LoopDevice::check_permission();
  }
  Attachment attachment(config, cache_for(config));
  on_ready(attachment.path());
  attachment.serve_then_detach();
}

}  // namespace prostore
