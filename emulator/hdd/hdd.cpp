#include "emulator/hdd/hdd.h"

#include <cassert>
#include <utility>

namespace prostore {
namespace {

HeadWork work_of(HeadWork::Kind kind, Extent extent, const Sweep& sweep, bool detour = false) {
  return {kind,           sweep.end - sweep.duration(),
          sweep.end,      extent,
          sweep.seek,     sweep.rotation,
          sweep.transfer, detour};
}

}  // namespace

Hdd::Hdd(Clock& clock, HddProfile profile, DeviceObserver& observer)
    : clock_(clock),
      profile_(std::move(profile)),
      observer_(observer),
      mechanics_(profile_),
      reader_(profile_, mechanics_),
      bus_(profile_),
      queue_(profile_.firmware, mechanics_, reader_),
      write_cache_(profile_.firmware, mechanics_),
      arbiter_(profile_.firmware, queue_, write_cache_),
      free_blocks_(clock, mechanics_, bus_, profile_.command_overhead,
                   [this](Request& request) {
                     catch_up();
                     queue_.add(request, clock_.now());
                     use_head();
                   }),
      completions_(clock, observer),
      head_busy_(clock, [this] { on_head_free(); }),
      idle_timer_(clock,
                  [this] {
                    catch_up();
                    use_head();
                  }),
      head_free_(clock.now()),
      motor_(clock, profile_.power),
      standby_timer_(clock, [this] { stop(); }) {
  plan_standby();
}

void Hdd::submit(Request& request) {
  assert(request.extent.end() <= Lba::at(profile_.capacity));
  catch_up();
  const Instant parsed = clock_.now() + profile_.command_overhead;
  arbiter_.note_activity(parsed);

  if (request.op == Op::kFlush) {
    flushes_.push_back(
        {&request, write_cache_.mark(), parsed, std::exchange(written_since_flush_, false)});
    finish_flushes();
  } else if (request.op == Op::kDiscard || request.extent.empty()) {
    completions_.add(request, parsed);
  } else if (request.free_block_until) {
    accept_free_block(request);
  } else {
    free_blocks_.on_command();
    accept_transfer(request, parsed);
  }
  use_head();
}

// Spare and slipped sectors break a track's run, and each part then counts as a track.
Extent Hdd::track_at(Lba lba) const {
  const Geometry& geometry = mechanics_.geometry();
  const Location place = geometry.locate(lba);
  const Lba end = lba + Sectors{place.run};
  Lba start = std::max(lba - Sectors{place.sector}, Lba{});
  for (Lba next = start; next < end; next = next + Sectors{geometry.locate(next).run}) {
    start = next;
  }
  return Extent::between(start, std::min(end, Lba::at(profile_.capacity)));
}

AccessCost Hdd::typical_cost() const {
  const Location middle = mechanics_.geometry().locate(Lba::at(profile_.capacity / 2));
  const Duration sector = mechanics_.sector_time(middle);
  return {mechanics_.seek_curve().time(mechanics_.geometry().cylinders() / 3) +
              sector * middle.track_sectors / 2,
          sector * to_sectors(1_MiB).count(), profile_.command_overhead,
          write_cache_enabled() ? profile_.firmware.write_cache_entries : 0,
          write_cache_enabled() ? profile_.firmware.write_cache_size : Bytes{}};
}

void Hdd::seek_to(Lba lba) {
  if (!has_work() && !motor_.stopped()) {
    catch_up();
    reader_.stop();
    occupy_head(HeadWork::Kind::kRead, {lba, {}}, mechanics_.seek(lba, clock_.now()));
    report_state();
  }
}

void Hdd::accept_transfer(Request& request, Instant parsed) {
  const Op previous = std::exchange(last_op_, request.op);
  const bool adjacent = std::exchange(last_end_, request.extent.end()) == request.extent.start;
  const auto ready_after = [&](const Overhead& overhead) {
    return parsed + (adjacent && previous == request.op ? overhead.sequential
                     : previous == Op::kRead            ? overhead.after_read
                                                        : overhead.after_write);
  };
  const Overheads& overheads = profile_.overheads;

  if (request.op == Op::kRead) {
    if (!answer_from_buffer(request, ready_after(overheads.read_hit))) {
      const bool streaming = !request.fua && reader_.continues_at(request.extent.start);
      queue_.add(request, ready_after(streaming ? overheads.read_hit : overheads.read_miss));
    }
    return;
  }
  reader_.on_write(request.extent);
  if (is_cacheable(request)) {
    writes_without_room_.push_back({&request, ready_after(overheads.cached_write)});
    admit_cached_writes();
  } else {
    queue_.add(request, ready_after(overheads.media_write));
  }
}

// A free-block request bypasses the caches, and does not affect the overheads of later commands.
void Hdd::accept_free_block(Request& request) {
  Instant ready = clock_.now() + profile_.command_overhead;
  if (request.op == Op::kWrite) {
    reader_.on_write(request.extent);
    ready = bus_.transfer(Op::kWrite, request.extent.length, ready);
  }
  if (const std::optional<Instant> end = free_blocks_.add(request, ready)) {
    finish_free_block(request, *end);
  }
}

void Hdd::finish_free_block(Request& request, Instant end) {
  const bool read = request.op == Op::kRead;
  ++(read ? counters_.media_reads : counters_.media_writes);
  ++(read ? counters_.free_reads : counters_.free_writes);
  counters_.free_bytes += request.extent.bytes();
  completions_.add(request, end);
}

bool Hdd::is_cacheable(const Request& write) const {
  return write_cache_enabled() && !write.fua &&
         write.extent.bytes() <= profile_.firmware.write_cache_size;
}

bool Hdd::answer_from_buffer(Request& read, Instant ready) {
  if (read.fua || !(reader_.hit(read, clock_.now()) || write_cache_.holds(read.extent))) {
    return false;
  }
  read.buffer_hit = true;
  ++counters_.buffer_hits;
  completions_.add(read, bus_.transfer(Op::kRead, read.extent.length, ready));
  return true;
}

void Hdd::admit_cached_writes() {
  while (!writes_without_room_.empty() &&
         write_cache_.has_room_for(writes_without_room_.front().request->extent)) {
    const auto [write, ready] = writes_without_room_.front();
    writes_without_room_.pop_front();
    Instant start = std::max(ready, clock_.now());
    if (const Duration time = profile_.firmware.write_cache_entry_time;
        time > 0s && write_cache_.needs_entry(write->extent)) {
      start = entry_made_ = std::max(start, entry_made_) + time;
    }
    const Instant received = bus_.transfer(Op::kWrite, write->extent.length, start);
    write_cache_.add(*write, received);
    written_since_flush_ = true;
    arbiter_.note_activity(received);
    completions_.add(*write, received);
  }
  if (!writes_without_room_.empty()) {
    arbiter_.note_full_cache();
  }
}

void Hdd::finish_flushes() {
  while (!flushes_.empty() && write_cache_.is_durable_before(flushes_.front().mark)) {
    const Flush& flush = flushes_.front();
    completions_.add(*flush.request,
                     std::max(flush.ready, clock_.now()) +
                         (flush.follows_write ? profile_.firmware.write_cache_flush_time : 0s));
    flushes_.pop_front();
  }
}

void Hdd::use_head() {
  // A command may turn out to be a buffer hit by now, which leaves the head free for the next.
  while (!head_busy_.running() && (!queue_.empty() || write_cache_.entries() > 0)) {
    if (motor_.stopped()) {
      spin_up();
      break;
    }
    const Arbiter::Job job = next_job();
    if (job.kind == Arbiter::Job::Kind::kCommand) {
      start_command(queue_.take(job.command));
      arbiter_.note_activity(head_free_);
    } else if (job.kind == Arbiter::Job::Kind::kDestage) {
      const auto [extent, ready] = write_cache_.start_destage(job.entry);
      write_media(writing(extent, ready, ready));
    } else if (job.kind == Arbiter::Job::Kind::kAppend) {
      append_to_log();
    } else {
      idle_timer_.start_at(arbiter_.idle_from());
      break;
    }
  }
  report_state();
}

Arbiter::Job Hdd::next_job() {
  Arbiter::Waiting waiting;
  if (!writes_without_room_.empty()) {
    waiting.write = writes_without_room_.front().ready;
  }
  if (!flushes_.empty()) {
    waiting.flush = flushes_.front().ready;
    // One record of the log serves all the flushes that wait.
    const bool has_log = profile_.firmware.log_largest_write > Bytes{};
    write_cache_.prepare_flush((has_log ? flushes_.back() : flushes_.front()).mark);
  }
  write_cache_.expire(clock_.now());
  return arbiter_.choose(clock_.now(), waiting);
}

// The log has areas all over the platters, so the head stays about where it is. The time counts for
// the LUN that asked for the flush.
void Hdd::append_to_log() {
  reader_.stop();
  const auto [writes, length] = write_cache_.start_append();
  const Firmware& firmware = profile_.firmware;
  const Location place = mechanics_.geometry().locate(mechanics_.last_sector());
  Sweep sweep{.rotation = firmware.log_append_time + firmware.log_write_time * writes,
              .transfer = mechanics_.sector_time(place) * length.count()};
  sweep.end = std::max(clock_.now(), flushes_.front().ready) + sweep.duration();
  ++counters_.media_writes;
  occupy_head(HeadWork::Kind::kWrite, {flushes_.front().request->extent.start, length}, sweep);
  arbiter_.note_activity(sweep.end);
}

void Hdd::report_state() {
  observer_.on_state({.seeking_or_transferring = head_busy_.running(),
                      .cached_writes = write_cache_.volatile_entries(),
                      .logged_writes = write_cache_.entries() - write_cache_.volatile_entries(),
                      .cylinder = mechanics_.head().cylinder,
                      .write_cache_fill = write_cache_.fill(),
                      .in_standby = motor_.stopped()});
}

void Hdd::start_command(const CommandQueue::Command& command) {
  Request& request = *command.request;
  const Sectors length = request.extent.length;
  const Overheads& overheads = profile_.overheads;
  const Instant start = std::max(clock_.now(), command.ready);

  if (request.op == Op::kWrite) {
    const Instant received =
        bus_.transfer(Op::kWrite, length, command.ready + overheads.write_data);
    HeadAccess write =
        writing(request.extent, start,
                bus_.earliest_write(length, received, mechanics_.sector_time(command.location)));
    write.start = make_detour(write);
    const Sweep sweep = write_media(write);
    completions_.add(request, std::max(sweep.end, received) + overheads.write_completion);
  } else if (!answer_from_buffer(request, start)) {
    const HeadAccess miss{.extent = request.extent,
                          .start = start,
                          .zero_latency = profile_.firmware.zero_latency_reads};
    const MediaReader::Read read =
        reader_.read(request, reader_.misses_whole(request) ? make_detour(miss) : start);
    ++counters_.media_reads;
    occupy_head(HeadWork::Kind::kRead, request.extent, read.sweep);
    completions_.add(request, bus_.finish_read(length, read, start) + overheads.read_completion);
  }
}

// Makes a detour if one fits, and gives the time at which the head sets out for the command.
Instant Hdd::make_detour(const HeadAccess& command) {
  const std::optional<FreeBlocks::Detour> detour = free_blocks_.take_detour(command, observer_);
  if (!detour) {
    return command.start;
  }
  occupy_head(detour->op == Op::kRead ? HeadWork::Kind::kRead : HeadWork::Kind::kWrite,
              detour->extent, detour->sweep, true);
  if (detour->request != nullptr) {
    finish_free_block(*detour->request, detour->sweep.end);
  }
  return detour->sweep.end;
}

HeadAccess Hdd::writing(Extent extent, Instant start, Instant earliest) const {
  return {.extent = extent,
          .op = Op::kWrite,
          .start = std::max(clock_.now(), start),
          .earliest = earliest,
          .zero_latency = profile_.firmware.zero_latency_writes};
}

Sweep Hdd::write_media(const HeadAccess& write) {
  reader_.stop();
  const Sweep sweep = mechanics_.sweep(write);
  ++counters_.media_writes;
  occupy_head(HeadWork::Kind::kWrite, write.extent, sweep);
  return sweep;
}

void Hdd::catch_up() {
  if (const std::optional<Sweep> ahead = reader_.catch_up(clock_.now())) {
    read_ahead_ += ahead->duration();
    observer_.on_head_time(ahead->reached - Sectors{1}, ahead->duration());
    observer_.on_head_work(
        work_of(HeadWork::Kind::kReadAhead, {ahead->reached - ahead->swept, ahead->swept}, *ahead));
  }
}

void Hdd::occupy_head(HeadWork::Kind kind, Extent extent, const Sweep& sweep, bool detour) {
  observer_.on_head_time(extent.start, sweep.duration());
  observer_.on_head_work(work_of(kind, extent, sweep, detour));
  counters_.seek += sweep.seek;
  counters_.rotation += sweep.rotation;
  counters_.transfer += sweep.transfer;
  head_free_ = sweep.end;
  head_busy_.start_at(head_free_);
}

void Hdd::on_head_free() {
  catch_up();
  write_cache_.finish_writing();
  finish_flushes();
  admit_cached_writes();
  use_head();
  plan_standby();
}

void Hdd::stall(Duration time) {
  if (!motor_.stopped() && clock_.now() >= at_speed_) {
    catch_up();
    reader_.stop();
    head_free_ = std::max(head_free_, clock_.now()) + time;
    head_busy_.start_at(head_free_);
    report_state();
  }
}

void Hdd::empty_caches() {
  catch_up();
  reader_.forget();
  write_cache_.lose_power();
  finish_flushes();
  admit_cached_writes();
  use_head();
  plan_standby();
}

void Hdd::plan_standby() {
  const Duration timeout = profile_.firmware.standby_after;
  if (has_work() || motor_.stopped() || (!told_to_sleep_ && timeout == 0s)) {
    standby_timer_.cancel();
  } else {
    standby_timer_.start_at(head_free_ + (told_to_sleep_ ? 0s : timeout));
  }
}

// If the head has work, nothing happens here: `on_head_free` plans the standby again.
void Hdd::stop() {
  if (!has_work() && !motor_.stopped()) {
    catch_up();
    reader_.stop();
    motor_.stop();
    report_state();
  }
}

void Hdd::spin_up() {
  head_free_ = at_speed_ = motor_.start();
  observer_.on_head_work({HeadWork::Kind::kSpinUp, clock_.now(), at_speed_});
  head_busy_.start_at(head_free_);
}

void Hdd::start() {
  if (!told_to_sleep_) {
    wake();
  }
}

void Hdd::sleep() {
  told_to_sleep_ = true;
  plan_standby();
}

Instant Hdd::wake() {
  told_to_sleep_ = false;
  if (motor_.stopped()) {
    spin_up();
    report_state();
  }
  plan_standby();
  return std::max(at_speed_, clock_.now());
}

DeviceCounters Hdd::counters() const {
  const bool sweeping = head_free_ != at_speed_;
  DeviceCounters counters = counters_;
  counters.energy =
      motor_.energy(counters_.seek, counters_.rotation + counters_.transfer + read_ahead_,
                    sweeping ? head_free_ : clock_.now());
  return counters;
}

}  // namespace prostore
