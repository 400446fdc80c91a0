#include "scheduler/argon/server_cache.h"

namespace prostore {
namespace {

// A prefetch arrives in pieces, so that its reader need not wait for all of it (Argon 4.3).
constexpr Sectors kPiece = to_sectors(256_KiB);

}  // namespace

ServerCache::ServerCache(Clock& clock, const ArgonConfig& config, AccessCost drive,
                         OwnRequests::Submit submit, Finish finish)
    : config_(config),
      drive_(drive),
      finish_(std::move(finish)),
      requests_(std::move(submit)),
      reads_(clock, config),
      writes_(clock, requests_, [this](Request& write) { finish_soon(write); }),
      ready_timer_(clock, [this] { finish_ready(); }) {}

void ServerCache::set_enabled(bool enabled) {
  enabled_ = enabled;
  if (!enabled) {
    reads_.clear();
  }
}

ServerCache::Counters ServerCache::counters(const Stream& stream) const {
  const State* state = states_.find(stream);
  return state == nullptr ? Counters{} : state->counters;
}

// I/O that is not demand may hit in the cache, but it starts no prefetch and is not gathered.
void ServerCache::submit(const Stream& stream, Request& request, Extent lun) {
  if (request.op == Op::kFlush || (request.op == Op::kRead && request.fua)) {
    writes_.pass_on_when_written(stream.lun, request);
    return;
  }
  if (!enabled_ || request.op == Op::kDiscard || request.extent.empty()) {
    requests_.pass_on(request);
    return;
  }
  if (request.cause != Cause::kDemand) {
    if (request.op == Op::kWrite || !serve_or_await(stream, request)) {
      requests_.pass_on(request);
    }
    return;
  }
  const Run run = continue_run(stream, request.extent);
  const Bytes access_size = config_.amortized_size(drive_);
  reads_.on_access(stream, run.count > 1, access_size + access_size / 4);
  if (request.op == Op::kRead) {
    read(stream, request, run, lun);
    return;
  }
  reads_.add(stream, request.extent);
  const Bytes batch = std::min(access_size, reads_.share_of(stream) / 2);
  if (request.fua || batch == Bytes{}) {
    requests_.pass_on(request);
  } else {
    writes_.add(stream, request, batch);
  }
}

ServerCache::Run ServerCache::continue_run(const Stream& stream, Extent extent) {
  auto& runs = states_[stream].runs;
  auto* run = std::ranges::find(runs, extent.start, &Run::next);
  if (run == runs.end()) {
    const Run ended = std::exchange(*--run, {});
    if (ended.count > config_.run_count) {
      states_[stream].last_long_run = ended.size;
    }
  }
  *run = {extent.end(), std::min(run->count, config_.run_count) + 1, run->size + extent.bytes()};
  std::rotate(runs.begin(), run, std::next(run));
  return runs.front();
}

// A miss in a long enough sequential run prefetches as much as the run has read so far. That could
// waste half of a short run's transfer, so the prefetch stops at the length of the stream's last
// long run, and starts small again from there.
void ServerCache::read(const Stream& stream, Request& request, Run run, Extent lun) {
  Counters& counters = states_[stream].counters;
  const bool served = serve_or_await(stream, request);
  ++(request.buffer_hit ? counters.hits : counters.misses);
  if (served) {
    return;
  }
  const Bytes last = states_[stream].last_long_run;
  const Bytes likely = run.size > last
                           ? run.size - last
                           : std::min(run.size, last - run.size + request.extent.bytes());
  const Bytes size =
      std::min({likely, config_.amortized_size(drive_), reads_.share_of(stream) * 4 / 5});
  if (run.count > config_.run_count && size > request.extent.bytes()) {
    const Sectors length = to_sectors(size).round_down(request.extent.length);
    prefetch(stream, lun.intersection({request.extent.start, length}));
    if (serve_or_await(stream, request)) {
      return;
    }
  }
  requests_.pass_on(request);
}

bool ServerCache::serve_or_await(const Stream& stream, Request& request) {
  if (reads_.use(request.extent)) {
    request.buffer_hit = true;
    finish_soon(request);
    return true;
  }
  const auto after = prefetches_.lower_bound(request.extent.end());
  if (after == prefetches_.begin() || std::prev(after)->second.end < request.extent.end()) {
    return false;
  }
  std::prev(after)->second.readers.emplace_back(&stream, &request);
  return true;
}

void ServerCache::prefetch(const Stream& stream, Extent extent) {
  for (Lba next = extent.start; next < extent.end(); next = next + kPiece) {
    const Extent piece = extent.intersection({next, kPiece});
    if (!reads_.use(piece) && prefetches_.try_emplace(next, Prefetch{piece.end()}).second) {
      states_[stream].counters.prefetched += piece.bytes();
      requests_.start(Op::kRead, piece, stream.client,
                      [this, &stream, piece] { on_prefetched(stream, piece); });
    }
  }
}

// A read waits for the piece that holds its last sector. The drive may reorder the pieces, so the
// read may then have to wait for an earlier one.
void ServerCache::on_prefetched(const Stream& stream, Extent extent) {
  const auto arrived = prefetches_.extract(extent.start);
  if (enabled_) {
    reads_.add(stream, extent);
  }
  for (const auto& [reader, request] : arrived.mapped().readers) {
    const auto earlier = prefetches_.lower_bound(request->extent.end());
    if (earlier != prefetches_.begin() && std::prev(earlier)->second.end > request->extent.start) {
      std::prev(earlier)->second.readers.emplace_back(reader, request);
    } else if (extent.contains(request->extent) || reads_.use(request->extent)) {
      finish_soon(*request);
    } else {
      requests_.pass_on(*request);
    }
  }
}

void ServerCache::on_complete(const Stream& stream, const Request& request) {
  if (enabled_ && request.op == Op::kRead && request.cause == Cause::kDemand) {
    reads_.add(stream, request.extent);
  }
}

void ServerCache::finish_soon(Request& request) {
  ready_.push_back(&request);
  if (!ready_timer_.running()) {
    ready_timer_.start_after(0s);
  }
}

void ServerCache::finish_ready() {
  for (Request* request : std::exchange(ready_, {})) {
    finish_(*request);
  }
}

}  // namespace prostore
