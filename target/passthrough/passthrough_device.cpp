#include "target/passthrough/passthrough_device.h"

#include "target/scsi/volume.h"

namespace prostore {
namespace {

constexpr int kDeepestQueue = 256;

scsi::Result write_result(std::error_code error) {
  return error ? scsi::to_result(status_of_errno(error.value())) : scsi::kGood;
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
         !first.payload->touches.intersection(second.payload->touches).empty();
}

void PassthroughDevice::submit(Request& request) {
  const auto attached = payloads_.extract(&request);
  Access access{&request, attached ? attached.mapped() : &no_payload_};
  if (request.op == Op::kRead || request.op == Op::kWrite) {
    ++(request.op == Op::kRead ? counters_.media_reads : counters_.media_writes);
    const Lba expected = std::exchange(next_sequential_, request.extent.end());
    access.work = request.extent.start == expected ? Work{0, request.extent.bytes()} : Work{1};
  }
  for (const Access& earlier : accesses_) {
    access.blockers += conflict(earlier, access) ? 1 : 0;
  }
  const auto place = accesses_.insert(accesses_.end(), access);
  if (accesses_.size() == 1) {
    busy_since_ = clock_.now();
    observer_.on_state({.seeking_or_transferring = true});
  }
  if (access.blockers == 0) {
    launch(place);
  }
}

void PassthroughDevice::launch(Place access) {
  const Request& request = *access->request;
  if (request.op == Op::kFlush) {
    flush(access);
  } else if (request.op == Op::kRead && request.fua) {
    // Linux has no FUA for reads, but what is read after a flush is on the media.
    sync([this, access](scsi::Result result) {
      result.good() ? move_data(access) : finish(access, result);
    });
  } else {
    move_data(access);
  }
}

void PassthroughDevice::move_data(Place access) {
  if (access->payload->aborted) {
    access->payload->procedure = [] { return scsi::kAborted; };
  }
  if (access->payload->procedure) {
    run_procedure(access);
  } else if (access->request->op == Op::kRead) {
    read(access);
  } else {
    write(access);
  }
}

// Linux reports a failure to one sync only, which may be a scheduler's or another client's. So each
// client hears of it at its own next flush.
void PassthroughDevice::flush(Place access) {
  sync([this, access](scsi::Result result) {
    const Request& request = *access->request;
    if (!request.of_scheduler &&
        std::exchange(failed_syncs_told_[request.client], failed_syncs_) != failed_syncs_) {
      result = last_failure_;
    }
    finish(access, result);
  });
}

void PassthroughDevice::read(Place access) {
  io_.read(store_.fd(), access->payload->touches.start.offset(), access->payload->data,
           [this, access](std::error_code error) {
             finish(access, error ? scsi::kReadError : scsi::kGood);
           });
}

void PassthroughDevice::write(Place access) {
  const bool durable = access->request->fua;
  io_.write(store_.fd(), access->payload->touches.start.offset(), access->payload->data,
            durable ? AsyncIo::Durability::kOnMedia : AsyncIo::Durability::kCached,
            [this, access, durable](std::error_code error) {
              if (durable && error == std::errc::io_error) {
                note_failed_sync(error);  // It may have been the sync that ends such a write.
              }
              finish(access, write_result(error));
            });
}

void PassthroughDevice::run_procedure(Place access) {
  const auto body = [payload = access->payload] {
    try {
      payload->result = payload->procedure();
    } catch (const std::exception&) {
      payload->result = scsi::kInternalFailure;
    }
  };
  jobs_.run(body, [this, access] {
    const Request& request = *access->request;
    if (access->payload->result.good() && request.fua && request.op != Op::kRead) {
      sync([this, access](scsi::Result result) { finish(access, result); });
    } else {
      finish(access, access->payload->result);
    }
  });
}

void PassthroughDevice::sync(std::function<void(scsi::Result)> done) {
  io_.sync(store_.fd(), [this, done = std::move(done)](std::error_code error) {
    if (error) {
      note_failed_sync(error);
    }
    done(write_result(error));
  });
}

void PassthroughDevice::note_failed_sync(std::error_code error) {
  ++failed_syncs_;
  last_failure_ = write_result(error);
}

void PassthroughDevice::finish(Place access, scsi::Result result) {
  Request& request = *access->request;
  access->payload->result = result;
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
