#include "initiator_shim/page_cache/kernel_cache.h"

#include <spdlog/spdlog.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/error.h"
#include "os/memory_group.h"

namespace prostore {
namespace {

// The target sends new signals as old ones expire, so without a limit the queue would grow for as
// long as the child is stuck.
constexpr std::size_t kMostJobs = 128;
// How much to write back for each low price: about what a drive writes before the next PRICE comes.
constexpr Sectors kAcceleratedLength = to_sectors(8_MiB);
constexpr int kAcceleratedWrites = 16;

}  // namespace

void KernelCache::start(const BlockDevice& disk, const KernelCacheConfig& config) {
  std::array<int, 2> ends{};
  checked(socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()),
          "cannot make a socket");
  socket_ = FileDescriptor(ends[0]);
  FileDescriptor theirs(ends[1]);
  child_.emplace([&] {
    dup2(theirs.get(), STDIN_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    closefrom(STDERR_FILENO + 1);
    return worker::serve(STDIN_FILENO, disk, !config.no_cachestat);
  });
  theirs.close();
  if (!config.cgroup.empty()) {
    move_to_cgroup(child_->id(), config.cgroup);
  }
  watch_.emplace(loop_, socket_.get(), EPOLLIN,
                 [this](std::uint32_t /*events*/) { on_readable(); });
  loop_.run_until([this] { return ready_ || !running(); });
  if (!ready_) {
    throw Failure(failure_.empty() ? "the page cache's process ended at once" : failure_);
  }
}

void KernelCache::start_stopping() const { shutdown(socket_.get(), SHUT_WR); }

void KernelCache::prefetch(Extent extent, Stamp /*stamp*/, Handled done) {
  add({{.kind = SignalKind::kPush, .range = extent}, std::move(done)});
}

void KernelCache::pull(std::optional<Extent> range, Sectors limit, int max_writes, Handled done) {
  add({{SignalKind::kPull, range, limit, max_writes}, std::move(done)});
}

// Unlike other signals, a DROP must not be ignored. When the queue is full, it is merged into the
// last job if that is a DROP too, and is queued regardless otherwise.
void KernelCache::drop(Extent extent) {
  if (jobs_.size() >= kMostJobs && jobs_.back().order.kind == SignalKind::kDrop) {
    const Extent last = *jobs_.back().order.range;
    jobs_.back().order.range =
        Extent::between(std::min(last.start, extent.start), std::max(last.end(), extent.end()));
  } else {
    add({{.kind = SignalKind::kDrop, .range = extent}, [](Sectors /*done*/) {}});
  }
}

// The kernel's write-back can be started but not held back, so this cache always bids the minimum.
void KernelCache::on_prices(const Prices& prices) {
  if (prices.write_back <= kLeastBid && dirty_ > Sectors{} && jobs_.empty()) {
    pull(std::nullopt, kAcceleratedLength, kAcceleratedWrites,
         [this](Sectors /*done*/) { on_change_(); });
  }
}

void KernelCache::add(Job job) {
  if (!running() || (jobs_.size() >= kMostJobs && job.order.kind != SignalKind::kDrop)) {
    job.done({});
    return;
  }
  jobs_.push_back(std::move(job));
  if (jobs_.size() == 1) {
    send_first();
  }
}

// A failure means that the child is exiting, which `on_readable` will see as the end of the socket.
void KernelCache::send_first() const {
  send(socket_.get(), &jobs_.front().order, sizeof(worker::Order), MSG_NOSIGNAL);
}

void KernelCache::on_readable() {
  worker::News news;
  if (recv(socket_.get(), &news, sizeof news, 0) != sizeof news) {
    on_end();
    return;
  }
  if (news.failure[0] != 0) {
    failure_ = news.failure.data();
    return;
  }
  ready_ = true;
  dirty_ = news.dirty;
  if (!news.done) {
    on_change_();
    return;
  }
  const Job job = std::move(jobs_.front());
  jobs_.pop_front();
  if (!jobs_.empty()) {
    send_first();
  }
  job.done(*news.done);
}

void KernelCache::on_end() {
  if (ready_ && !failure_.empty()) {
    spdlog::error("{}", failure_);
  }
  watch_.reset();
  dirty_ = {};
  for (const Job& job : std::exchange(jobs_, {})) {
    job.done({});
  }
  on_change_();
}

}  // namespace prostore
