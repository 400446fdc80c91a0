#include "initiator_shim/xen/backends.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>
#include <sys/epoll.h>
#include <sys/sysmacros.h>

#include <cstring>
#include <fstream>

namespace prostore::xen {
namespace {

constexpr const char* kBackends = "/local/domain/0/backend/vbd";
// Reviews are batched, because plugging in a disk changes dozens of nodes, and a DomU can make its
// backend's nodes change at will.
constexpr Duration kReviewDelay = 100ms;

std::vector<int> numbers_in(const Xenstore& store, const std::string& folder) {
  std::vector<int> numbers;
  for (const std::string& name : store.list(folder).value_or(std::vector<std::string>{})) {
    numbers.push_back(std::atoi(name.c_str()));
  }
  return numbers;
}

// Zero until the hotplug script has found the device.
dev_t device_behind(const Xenstore& store, Vbd vbd) {
  const std::string text =
      store.read(fmt::format("{}/{}/{}/physical-device", kBackends, vbd.domain, vbd.device))
          .value_or("");
  unsigned major = 0;
  unsigned minor = 0;
  return std::sscanf(text.c_str(), "%x:%x", &major, &minor) == 2 ? makedev(major, minor) : 0;
}

// Reads blkback's count of written sectors, which restarts when the DomU reconnects.
Sectors written_by(Vbd vbd) {
  std::int64_t count = 0;
  std::ifstream(fmt::format("/sys/bus/xen-backend/devices/vbd-{}-{}/statistics/wr_sect", vbd.domain,
                            vbd.device)) >>
      count;
  return Sectors{count};
}

}  // namespace

Backends::Backends(EventLoop& loop, const Xenstore& store, BlockDevice disk, Listener listener)
    : store_(store),
      disk_(std::move(disk)),
      listener_(std::move(listener)),
      review_timer_(loop.clock(), [this] { review(); }),
      watch_(loop, store.fd(), EPOLLIN, [this](std::uint32_t /*events*/) { on_watches(); }) {
  if (!store_.watch(kBackends)) {
    throw_system_failure(fmt::format("cannot watch {} in xenstore", kBackends));
  }
}

Backends::~Backends() {
  while (!channels_.empty()) {
    close(channels_.begin()->first);
  }
}

void Backends::send(Vbd vbd, const std::string& signal) {
  if (const auto found = channels_.find(vbd); found != channels_.end()) {
    found->second.written_before = written_by(vbd);
    store_.write(Nodes(vbd).signal, signal);
  }
}

void Backends::listen(Vbd vbd, bool on) const {
  if (!on) {
    store_.unwatch(Nodes(vbd).report);
  } else if (channels_.contains(vbd)) {
    store_.watch(Nodes(vbd).report);
  }
}

// However often a DomU has written, its node is read once.
void Backends::on_watches() {
  const std::set<std::string> fired = store_.take_fired();
  if (fired.contains(kBackends) && !review_timer_.running()) {
    review_timer_.start_after(kReviewDelay);
  }
  for (const auto& [vbd, channel] : channels_) {
    if (const std::string node = Nodes(vbd).report; fired.contains(node)) {
      const std::string text = store_.read(node).value_or("");
      listener_.on_report(vbd, text, std::max(written_by(vbd) - channel.written_before, Sectors{}));
    }
  }
}

std::map<Vbd, Extent> Backends::find_disks() const {
  std::map<dev_t, Extent> ours{{disk_.number(), disk_.extent()}};
  for (const BlockDevice& partition : disk_.partitions()) {
    ours.emplace(partition.number(), partition.extent());
  }
  std::map<Vbd, Extent> found;
  for (const int domain : numbers_in(store_, kBackends)) {
    for (const int device : numbers_in(store_, fmt::format("{}/{}", kBackends, domain))) {
      const Vbd vbd{domain, device};
      if (const auto place = ours.find(device_behind(store_, vbd)); place != ours.end()) {
        found.emplace(vbd, place->second);
      }
    }
  }
  return found;
}

void Backends::review() {
  const std::map<Vbd, Extent> found = find_disks();
  for (const auto& [vbd, channel] : std::map(channels_)) {
    if (!found.contains(vbd) || found.at(vbd) != channel.extent) {
      spdlog::info("domain {} no longer has its disk {}", vbd.domain, vbd.device);
      close(vbd);
    }
  }
  for (const auto& [vbd, extent] : found) {
    if (!channels_.contains(vbd)) {
      open(vbd, extent);
    }
  }
}

// The signal node inherits the folder's permissions.
void Backends::open(Vbd vbd, Extent extent) {
  const Nodes nodes(vbd);
  if (!store_.share(nodes.folder, vbd.domain, Xenstore::Access::kRead) ||
      !store_.share(nodes.report, vbd.domain, Xenstore::Access::kReadWrite) ||
      !store_.watch(nodes.report)) {
    spdlog::warn("cannot make {} in xenstore: {}; domain {} will get no PULLs", nodes.folder,
                 std::strerror(errno), vbd.domain);
    return;
  }
  spdlog::info("domain {} has sectors {} to {} as its disk {}", vbd.domain, extent.start.number(),
               extent.end().number() - 1, vbd.device);
  channels_.emplace(vbd, Channel{extent});
  listener_.on_add(vbd, extent);
}

void Backends::close(Vbd vbd) {
  listen(vbd, false);
  store_.remove(Nodes(vbd).folder);
  channels_.erase(vbd);
  listener_.on_remove(vbd);
}

}  // namespace prostore::xen
