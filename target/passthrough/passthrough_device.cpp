#include "target/passthrough/passthrough_device.h"

#include <cassert>

#include "core/pages.h"
#include "core/payload.h"

namespace prostore {
namespace {

constexpr int kDeepestQueue = 256;

IoStatus status_of(std::error_code error) {
  return error ? status_of_errno(error.value()) : IoStatus::kOk;
}

}  // namespace

PassthroughDevice::PassthroughDevice(EventLoop& loop, DirectStore& store, std::string name,
                                     DeviceObserver& observer)
    : clock_(loop.clock()),
      store_(store),
      name_(std::move(name)),
      observer_(observer),
      io_(loop, kDeepestQueue),
      jobs_(loop) {}

void PassthroughDevice::declare(Settings& settings) {
  settings.declare("drive.queue.depth", queue_depth_, {1, kDeepestQueue},
                   "Requests that the device gets at once");
  settings.declare("drive.write-cache.enabled", write_cache_,
                   "Acknowledge writes before the device has made them durable");
}

bool PassthroughDevice::conflict(const Access& first, const Access& second) {
  return (first.request->op != Op::kRead || second.request->op != Op::kRead) &&
         !first.footprint.intersection(second.footprint).empty();
}

void PassthroughDevice::submit(Request& request) {
  assert(request.op == Op::kFlush || request.payload != nullptr);
  Access access{&request, request.op == Op::kFlush ? Extent{} : request.payload->footprint};
  if (request.op == Op::kRead || request.op == Op::kWrite) {
    ++(request.op == Op::kRead ? counters_.media_reads : counters_.media_writes);
    const Lba expected = std::exchange(next_sequential_, request.extent.end());
    access.work = request.extent.start == expected ? Work{0, request.extent.bytes()} : Work{1};
  }
  for (const Access& earlier : accesses_) {
    access.blockers += conflict(earlier, access) ? 1 : 0;
  }
  const auto place = accesses_.insert(accesses_.end(), std::move(access));
  if (accesses_.size() == 1) {
    busy_since_ = clock_.now();
    observer_.on_state({.seeking_or_transferring = true});
  }
  if (place->blockers == 0) {
    launch(place);
  }
}

void PassthroughDevice::launch(Place access) {
  const Request& request = *access->request;
  if (request.op == Op::kFlush) {
    flush(access);
  } else if (request.op == Op::kRead && request.fua) {
    // Linux has no FUA for reads, but what is read after a flush is on the media.
    sync([this, access](IoStatus status) {
      status == IoStatus::kOk ? move_data(access) : finish(access, status);
    });
  } else {
    move_data(access);
  }
}

void PassthroughDevice::move_data(Place access) {
  if (access->request->status == IoStatus::kAborted) {
    jobs_.run([] {}, [this, access] { finish(access, IoStatus::kAborted); });
  } else if (!access->request->payload->buffer) {
    move_on_thread(access);
  } else if (access->request->op == Op::kRead) {
    read(access);
  } else {
    write(access);
  }
}

// Linux reports a failure to one sync only, which may be a scheduler's or another client's. So each
// client hears of it at its own next flush.
void PassthroughDevice::flush(Place access) {
  sync([this, access](IoStatus status) {
    const Request& request = *access->request;
    if (!request.of_scheduler &&
        std::exchange(failed_syncs_told_[request.client], failed_syncs_) != failed_syncs_) {
      status = last_failure_;
    }
    finish(access, status);
  });
}

std::span<std::byte> PassthroughDevice::direct_buffer(Access& access) {
  const std::span<std::byte> own = *access.request->payload->buffer;
  if (size_of(own) == access.footprint.bytes() && AlignedBuffer::is_aligned(own)) {
    return own;
  }
  access.bounce = AlignedBuffer(access.footprint.bytes());
  return access.bounce.bytes();
}

void PassthroughDevice::read(Place access) {
  const std::span<std::byte> own = *access->request->payload->buffer;
  const std::span<std::byte> direct = direct_buffer(*access);
  io_.read(store_.fd(), access->footprint.start.offset(), direct,
           [this, access, own, direct](std::error_code error) {
             if (!error && direct.data() != own.data()) {
               copy_bytes(direct.first(own.size()), own);
             }
             finish(access, error ? IoStatus::kIoError : IoStatus::kOk);
           });
}

void PassthroughDevice::write(Place access) {
  const std::span<std::byte> own = *access->request->payload->buffer;
  const std::span<std::byte> direct = direct_buffer(*access);
  if (direct.data() != own.data()) {
    copy_bytes(own, direct);
  }
  const bool durable = access->request->fua;
  io_.write(store_.fd(), access->footprint.start.offset(), direct,
            durable ? AsyncIo::Durability::kOnMedia : AsyncIo::Durability::kCached,
            [this, access, durable](std::error_code error) {
              if (durable && error == std::errc::io_error) {
                note_failed_sync(error);  // It may have been the sync that ends such a write.
              }
              finish(access, status_of(error));
            });
}

// Any command but a plain read or write may block on the store.
void PassthroughDevice::move_on_thread(Place access) {
  const auto body = [this, &moved = access->moved, payload = access->request->payload] {
    try {
      moved = payload->move(store_);
    } catch (const std::exception&) {
      moved = IoStatus::kInternalError;
    }
  };
  jobs_.run(body, [this, access] {
    const Request& request = *access->request;
    if (access->moved == IoStatus::kOk && request.fua && request.op != Op::kRead) {
      sync([this, access](IoStatus status) { finish(access, status); });
    } else {
      finish(access, access->moved);
    }
  });
}

void PassthroughDevice::sync(std::function<void(IoStatus)> done) {
  io_.sync(store_.fd(), [this, done = std::move(done)](std::error_code error) {
    if (error) {
      note_failed_sync(error);
    }
    done(status_of(error));
  });
}

void PassthroughDevice::note_failed_sync(std::error_code error) {
  ++failed_syncs_;
  last_failure_ = status_of(error);
}

void PassthroughDevice::finish(Place access, IoStatus status) {
  Request& request = *access->request;
  request.status = status;
  cost_.learn(access->work, clock_.now() - std::exchange(busy_since_, clock_.now()));
  for (auto later = std::next(access); later != accesses_.end(); ++later) {
    if (later->blockers > 0 && conflict(*access, *later) && --later->blockers == 0) {
      launch(later);
    }
  }
  accesses_.erase(access);
  if (accesses_.empty()) {
    observer_.on_state({});
  }
  observer_.on_complete(request);
}

}  // namespace prostore
