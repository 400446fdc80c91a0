#include "target/store_syncer.h"

#include <sys/epoll.h>
#include <sys/eventfd.h>

#include "os/signals.h"

namespace prostore {

StoreSyncer::StoreSyncer(EventLoop& loop, Store& store)
    : store_(store),
      finished_(checked(eventfd(0, EFD_CLOEXEC), "cannot make an eventfd")),
      watch_(loop, finished_.get(), EPOLLIN, [this](std::uint32_t /*events*/) { on_synced(); }) {}

StoreSyncer::~StoreSyncer() {
  if (thread_.joinable()) {
    thread_.join();
  }
}

void StoreSyncer::sync(Done done) {
  waiting_.push_back(std::move(done));
  start_next();
}

void StoreSyncer::start_next() {
  if (thread_.joinable() || waiting_.empty()) {
    return;
  }
  syncing_ = std::exchange(waiting_, {});
  thread_ = start_quiet_thread([this] {
    status_ = store_.sync();
    eventfd_write(finished_.get(), 1);
  });
}

void StoreSyncer::on_synced() {
  eventfd_t count = 0;
  eventfd_read(finished_.get(), &count);
  thread_.join();
  const IoStatus status = status_;
  for (const Done& done : std::exchange(syncing_, {})) {
    done(status);
  }
  start_next();
}

}  // namespace prostore
