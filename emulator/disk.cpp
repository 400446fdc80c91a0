#include "emulator/disk.h"

#include <cassert>
#include <utility>

namespace prostore {

Disk::Disk(Clock& clock, Profile profile, DeviceObserver& observer)
    : clock_(clock),
      profile_(std::move(profile)),
      observer_(observer),
      mechanics_(profile_),
      reader_(profile_, profile_.firmware, mechanics_),
      queue_(profile_.firmware, mechanics_, reader_),
      write_cache_(profile_.firmware, mechanics_),
      completions_(clock, observer),
      head_busy_(clock, [this] { on_head_free(); }) {}

void Disk::submit(Request& request) {
  assert(request.extent.end() <= Lba::at(profile_.capacity));
  reader_.catch_up(clock_.now());
  const Instant ready = clock_.now() + profile_.command_overhead;

  if (request.op == Op::kFlush) {
    flushes_.push_back({&request, write_cache_.mark(), ready});
    finish_flushes();
  } else if (request.op == Op::kDiscard || request.extent.empty()) {
    completions_.add(request, ready);
  } else if (request.op == Op::kWrite && is_cacheable(request)) {
    writes_without_room_.push_back(&request);
    admit_cached_writes();
  } else if (request.op == Op::kWrite || !answer_from_buffer(request, ready)) {
    queue_.add(request, ready);
  }
  use_head();
}

bool Disk::is_cacheable(const Request& write) const {
  return write_cache_enabled() && !write.force_media &&
         write.extent.bytes() <= profile_.firmware.write_cache_size;
}

bool Disk::answer_from_buffer(Request& read, Instant ready) {
  if (read.force_media ||
      !(reader_.hit(read.extent, clock_.now()) || write_cache_.holds(read.extent))) {
    return false;
  }
  ++counters_.buffer_hits;
  completions_.add(read, cross_bus(read.extent.length, ready));
  return true;
}

void Disk::admit_cached_writes() {
  while (!writes_without_room_.empty() &&
         write_cache_.has_room_for(writes_without_room_.front()->extent)) {
    Request& write = *writes_without_room_.front();
    writes_without_room_.pop_front();
    const Instant received =
        cross_bus(write.extent.length, clock_.now() + profile_.command_overhead);
    write_cache_.add(write.extent, received);
    completions_.add(write, received);
  }
}

void Disk::finish_flushes() {
  while (!flushes_.empty() && write_cache_.is_clean_before(flushes_.front().mark)) {
    completions_.add(*flushes_.front().request, std::max(flushes_.front().ready, clock_.now()));
    flushes_.pop_front();
  }
}

void Disk::use_head() {
  // A command may turn out to be a buffer hit by now, which leaves the head free for the next.
  while (!head_busy_.running() && (!queue_.empty() || write_cache_.entries() > 0)) {
    const Candidate command = queue_.best(clock_.now());
    Candidate destage;
    if (!flushes_.empty()) {
      destage = write_cache_.best(clock_.now(), flushes_.front().mark);
    } else if (queue_.empty() || !writes_without_room_.empty()) {
      destage = write_cache_.best(clock_.now(), write_cache_.mark());
    }

    if (destage.cost < command.cost) {
      const WriteCache::Entry& entry = write_cache_.start_destage(destage);
      write_media(entry.extent, entry.ready);
    } else {
      start_command(queue_.take(command));
    }
  }
  observer_.on_state({.seeking_or_transferring = head_busy_.running(),
                      .cached_writes = write_cache_.entries(),
                      .cylinder = mechanics_.head().cylinder});
}

// The bus works while the head does, so a command ends when the slower of the two has finished.
void Disk::start_command(const CommandQueue::Command& command) {
  Request& request = *command.request;
  const Sectors length = request.extent.length;
  const Instant start = std::max(clock_.now(), command.ready);

  if (request.op == Op::kWrite) {
    const Instant received = cross_bus(length, command.ready);
    completions_.add(request, std::max(write_media(request.extent, start).end, received));
  } else if (!answer_from_buffer(request, start)) {
    const Sweep sweep = reader_.read(request.extent, request.force_media, start);
    ++counters_.media_reads;
    occupy_head(sweep);
    const Instant first_data = std::max(start, sweep.end - sweep.transfer);
    completions_.add(request,
                     std::max(sweep.end + bus_time(Sectors{1}), first_data + bus_time(length)));
  }
}

Sweep Disk::write_media(Extent extent, Instant ready) {
  reader_.stop();
  const Sweep sweep = mechanics_.sweep(extent, Op::kWrite, std::max(clock_.now(), ready));
  ++counters_.media_writes;
  occupy_head(sweep);
  return sweep;
}

void Disk::occupy_head(const Sweep& sweep) {
  counters_.seek += sweep.seek;
  counters_.rotation += sweep.rotation;
  counters_.transfer += sweep.transfer;
  head_busy_.start_at(sweep.end);
}

void Disk::on_head_free() {
  reader_.catch_up(clock_.now());
  write_cache_.finish_destage();
  finish_flushes();
  admit_cached_writes();
  use_head();
}

Duration Disk::bus_time(Sectors length) const {
  return scaled(1s, double(to_bytes(length).count()) / double(profile_.bus_rate.count()));
}

Instant Disk::cross_bus(Sectors length, Instant ready) {
  bus_free_ = std::max(bus_free_, ready) + bus_time(length);
  return bus_free_;
}

}  // namespace prostore
