#include "lab/sim/clients/synthetic_client.h"

#include "core/error.h"

namespace prostore {
namespace {

// A cache hit takes no time on the virtual clock. So a closed loop's thread spends at least this
// long on each page, or the clock would stand still.
constexpr Duration kTimeToUseAPage = 5us;
// Keeps the gaps of a rate near zero inside the clock's range.
constexpr Duration kLongestGap = kYear;

// An open loop that outruns the disk holds back requests beyond this limit, and they keep their
// arrival times. A cache needs memory for each outstanding request, so large ones get a lower
// limit.
int most_outstanding(const Workload& workload) {
  return workload.is_open_loop()
             ? int(std::clamp<std::int64_t>(64_MiB / workload.request_size, 64, 1024))
             : workload.depth;
}

}  // namespace

DataPath DataPath::through(Cache& cache) {
  return {cache.lun().size, [&cache](const Access& access, std::span<std::byte> data, Done done) {
            if (access.op == Op::kRead) {
              cache.read(access.offset, data, std::move(done));
            } else if (access.op == Op::kFlush) {
              cache.sync(std::move(done));
            } else if (access.fua) {
              cache.write(access.offset, data, [&cache, done](std::error_code error) {
                error ? done(error) : cache.sync(done);
              });
            } else {
              cache.write(access.offset, data, std::move(done));
            }
          }};
}

DataPath DataPath::through(BlockLink& link) {
  return {link.lun().size, [&link](const Access& access, std::span<std::byte> data, Done done) {
            if (access.op == Op::kRead) {
              link.read(Lba::at(access.offset), data, Cause::kDemand, std::move(done));
            } else if (access.op == Op::kFlush) {
              link.flush(std::move(done));
            } else if (access.fua) {
              link.write_through(Lba::at(access.offset), data, std::move(done));
            } else {
              link.write(Lba::at(access.offset), data, Cause::kDemand, std::move(done));
            }
          }};
}

SyntheticClient::SyntheticClient(Clock& clock, DataPath path, const Workload& workload,
                                 std::uint64_t seed, AccessHooks hooks)
    : clock_(clock),
      path_(std::move(path)),
      workload_(workload),
      hooks_(std::move(hooks)),
      operations_(seed),
      gaps_(operations_.fork()),
      addresses_(workload, path_.size, operations_.fork()),
      incoming_(workload.request_size.count()),
      outgoing_(workload.request_size.count(), std::byte{0x5a}),
      first_(clock.now() + workload.start),
      timer_(clock, [this] { issue(); }) {
  start_batch(first_);
  schedule();
}

void SyntheticClient::stop_at(Instant end) {
  end_ = end;
  schedule();
}

// Requests are issued from a timer, so that a run of cache hits does not recurse.
void SyntheticClient::schedule() {
  const bool spent = workload_.requests > 0 && issued_ == workload_.requests;
  if (spent || arrivals_.empty() || arrivals_.top() >= end_ ||
      outstanding_ == most_outstanding(workload_)) {
    timer_.cancel();
  } else {
    timer_.start_at(arrivals_.top());
  }
}

void SyntheticClient::issue() {
  Access access{.op = operations_.fraction() < workload_.read_fraction ? Op::kRead : Op::kWrite,
                .offset = addresses_.next(),
                .size = workload_.request_size,
                .arrival = arrivals_.top()};
  access.fua = workload_.fua && access.op == Op::kWrite;
  arrivals_.pop();
  ++outstanding_;
  ++issued_;
  const Duration pause = between_batches() ? workload_.pause : 0s;
  if (workload_.is_open_loop()) {
    arrive_at(access.arrival + spaced(std::ceil(1e9 / workload_.rate)) + pause);
  } else if (between_batches()) {
    arrivals_ = {};
  }
  hooks_.on_start(access);
  start(access);
  schedule();
}

void SyntheticClient::start(const Access& access) {
  path_.start(access, access.op == Op::kRead ? incoming_ : outgoing_,
              [this, access](std::error_code error) {
                if (error) {
                  throw Failure("a client's request failed: " + error.message());
                }
                on_done(access);
              });
}

// The thread whose write completes the count makes the sync, and the others go on.
void SyntheticClient::on_done(Access access) {
  access.completion = clock_.now();
  hooks_.on_done(access);
  if (access.op == Op::kWrite && workload_.sync_every > 0 &&
      ++written_ % workload_.sync_every == 0) {
    start({.op = Op::kFlush, .arrival = clock_.now()});
  } else {
    release_thread(access);
  }
}

void SyntheticClient::release_thread(const Access& access) {
  --outstanding_;
  if (!workload_.is_open_loop()) {
    const Instant free =
        std::max(access.completion + spaced(double(workload_.think.count())),
                 access.arrival +
                     kTimeToUseAPage * (workload_.request_size.round_up(kPageSize) / kPageSize));
    if (!between_batches()) {
      arrive_at(free);
    } else if (outstanding_ == 0) {
      hooks_.on_batch(batch_start_);
      start_batch(free + workload_.pause);
    }
  }
  schedule();
}

void SyntheticClient::start_batch(Instant time) {
  batch_start_ = time;
  for (int thread = 0; thread < (workload_.is_open_loop() ? 1 : workload_.depth); ++thread) {
    arrive_at(time);
  }
}

// An arrival that falls in a rest period moves to the end of that period.
void SyntheticClient::arrive_at(Instant time) {
  const Duration cycle = workload_.busy + workload_.rest;
  const Duration phase = (time - first_) % cycle;
  arrivals_.push(phase < workload_.busy ? time : time - phase + cycle);
}

bool SyntheticClient::between_batches() const {
  return workload_.pause > 0s && issued_ % workload_.batch == 0;
}

Duration SyntheticClient::spaced(double mean_nanoseconds) {
  const double factor = workload_.spacing == Spacing::kExponential ? gaps_.exponential() : 1;
  return Duration(std::llround(std::min(mean_nanoseconds, double(kLongestGap.count())) * factor));
}

}  // namespace prostore
