#include "initiator_shim/page_cache/worker.h"

#include <sys/epoll.h>
#include <sys/socket.h>

#include "initiator_shim/page_cache/page_cache.h"

namespace prostore::worker {
namespace {

std::unique_ptr<DirtyProbe> choose_probe(bool may_use_cachestat) {
  std::unique_ptr<DirtyProbe> probe = may_use_cachestat ? make_cachestat_probe() : nullptr;
  return probe ? std::move(probe) : make_page_flags_probe();
}

void tell(int socket, const News& news) { send(socket, &news, sizeof news, MSG_NOSIGNAL); }

class Worker {
 public:
  Worker(int socket, const BlockDevice& disk, bool may_use_cachestat)
      : socket_(socket),
        cache_(loop_, disk, choose_probe(may_use_cachestat), [this] { on_scan(); }),
        watch_(loop_, socket, EPOLLIN, [this](std::uint32_t /*events*/) { on_readable(); }) {}

  void run() {
    report(std::nullopt);
    loop_.run_until([this] { return ended_; });
  }

 private:
  // The dirty amount is reported even if it has not changed. After a PULL that wrote nothing, the
  // target sends no other until it gets a new report.
  void on_scan() {
    if (cache_.dirty() > Bytes{} || told_ > Bytes{}) {
      report(std::nullopt);
    }
  }

  void report(std::optional<Sectors> done) {
    told_ = cache_.dirty();
    tell(socket_, {.dirty = to_sectors(told_), .done = done});
  }

  void on_readable() {
    Order order;
    ended_ = recv(socket_, &order, sizeof order, 0) != sizeof order;
    if (!ended_) {
      report(to_sectors(obey(order)));
    }
  }

  Bytes obey(const Order& order) {
    if (order.kind == SignalKind::kPull) {
      return cache_.pull(order.range, to_bytes(order.limit), order.max_writes);
    }
    if (order.kind == SignalKind::kPush) {
      return cache_.prefetch(*order.range);
    }
    cache_.drop(*order.range);
    return {};
  }

  int socket_;
  EventLoop loop_;
  PageCache cache_;
  Watch watch_;
  Bytes told_;
  bool ended_ = false;
};

}  // namespace

int serve(int socket, const BlockDevice& disk, bool may_use_cachestat) {
  try {
    Worker(socket, disk, may_use_cachestat).run();
    return 0;
  } catch (const std::exception& error) {
    News news;
    std::string_view(error.what()).copy(news.failure.data(), news.failure.size() - 1);
    tell(socket, news);
    return 1;
  }
}

}  // namespace prostore::worker
