#include "apps/read_after_write/read_after_write.h"

#include <limits>

#include "core/pages.h"

namespace prostore {
namespace {

using Place = WriteCopy::Place;

// This many reads at once give the drive enough to reorder.
constexpr int kMostReads = 16;
// Bounds the number of copies that are tried for one gap, and so the time that planning takes.
constexpr int kMostTriedInAGap = 128;
// Writes can arrive faster than a shim fetches their copies. This much may wait for a shim with
// room.
constexpr Bytes kLongestBacklog = 64_MiB;

}  // namespace

ReadAfterWrite::ReadAfterWrite(const AppContext& context)
    : delays_(context.delays),
      unverified_(context.lun_length),
      remote_(unverified_, context.actuator,
              [this](const WriteCopy& copy) {
                if (copy.damaged) {
                  damaged_.push_back(copy.id);
                }
                follow_up_timer_.start_after(0s);
              }),
      verifier_(unverified_, context),
      follow_up_timer_(context.clock, [this] { follow_up(); }) {}

void ReadAfterWrite::declare(Settings& settings, const std::string& prefix) {
  settings.declare_choice(prefix + "mode", mode_, {"best-effort", "strict"},
                          "Without room for a copy, best-effort drops one and strict verifies now");
  settings.declare(prefix + "drive-cache", drive_cache_, {kSlotSize * 2, 1_GiB},
                   "The part of the drive's cache that holds unverified writes");
  settings.declare(prefix + "idle-reads", idle_reads_, {1, kMostReads},
                   "Most reads at once in idle time; more verify faster, and delay a request more");
}

App::Counters ReadAfterWrite::counters() const {
  const auto writes = [this](Fate fate) { return unverified_.settled(fate).writes; };
  const auto bytes = [this](Fate fate) { return unverified_.settled(fate).bytes.count(); };
  return {{"verified", writes(Fate::kVerified) + writes(Fate::kRepaired)},
          {"repaired", writes(Fate::kRepaired)},
          {"pending", unverified_.pending().writes},
          {"dropped", writes(Fate::kDropped)},
          {"superseded", writes(Fate::kSuperseded)},
          {"unrepairable", writes(Fate::kUnrepairable)},
          {"bytes_verified", bytes(Fate::kVerified) + bytes(Fate::kRepaired)},
          {"bytes_pending", unverified_.pending().bytes.count()},
          {"bytes_dropped", bytes(Fate::kDropped)},
          {"rewrites", verifier_.rewrites()},
          {"slots_lost", remote_.lost()}};
}

bool ReadAfterWrite::has_work_to_finish() const {
  return unverified_.pending().writes > 0 || verifier_.any_unreadable();
}

void ReadAfterWrite::on_write(ClientId writer, Lba start, std::span<const std::byte> data) {
  on_discard({start, to_sectors(size_of(data))});
  if (enabled_) {
    unverified_.add(writer, start, data);
    offload_overflow();
  }
}

void ReadAfterWrite::on_discard(Extent extent) {
  unverified_.supersede(extent);
  verifier_.on_overwritten(extent);
}

// Copies start to leave when the cache is half full, so that they are gone before their room is
// needed.
void ReadAfterWrite::offload_overflow() {
  while (unverified_.in_drive() > drive_cache_ / 2 && remote_.offload()) {
  }
}

bool ReadAfterWrite::may_acknowledge_write() {
  offload_overflow();
  if (unverified_.in_drive() <= drive_cache_) {
    return true;
  }
  if (mode_ == Mode::kBestEffort) {
    drop_overflow();
  } else if (!verifier_.busy()) {
    verify_oldest(
        Place::kDrive, [](const WriteCopy& /*any*/) { return true; }, kMostReads, drive_cache_);
  }
  return mode_ == Mode::kBestEffort;
}

// Drops the oldest copies of those LUNs that have more than their shims can take.
void ReadAfterWrite::drop_overflow() {
  std::map<int, Bytes> beyond_shims;
  Bytes excess = Bytes{} - drive_cache_;
  for (const auto& [lun, lun_copies] : unverified_.by_lun()) {
    const Bytes room = std::min(remote_.room_for(lun), kLongestBacklog);
    excess += beyond_shims[lun] = std::max(to_bytes(lun_copies.pending) - room, Bytes{});
  }
  const std::set<WriteCopyId>& copies = unverified_.copies_at(Place::kDrive);
  for (auto id = copies.begin(); id != copies.end() && excess > Bytes{};) {
    const WriteCopy& copy = *unverified_.find(*id++);
    if (Bytes& beyond = beyond_shims[copy.lun]; beyond > Bytes{} && !copy.in_use()) {
      excess -= std::min(beyond, to_bytes(copy.pending));
      beyond -= to_bytes(copy.pending);
      unverified_.settle(copy, Fate::kDropped);
    }
  }
}

// The drive's own copies go first, since they are the ones that a burst of writes would push out.
void ReadAfterWrite::on_idle(const IdlePeriod& idle, Actuator& /*actuator*/) {
  const AccessCost cost = idle.disk.typical_cost();
  // Writes that follow each other often lie close together, and so do their verifying reads.
  const Duration needed = follows_own_read_ ? cost.positioning / 2 : cost.positioning;
  if (idle.forecast.remaining < needed || verifier_.busy()) {
    return;
  }
  // Half of the budget is left to flushing, whose work cannot wait.
  if (!idle.is_long() && delays_.balance() < 0.5) {
    return;
  }
  const int reads = cost.accesses_in(idle.forecast.budget, idle_reads_);
  const Bytes bytes = cost.transfer_in(idle.forecast.budget, kSlotSize * kMostReads);
  const Filter eligible = [&idle](const WriteCopy& copy) {
    return idle.is_for({copy.writer, copy.lun});
  };
  for (const Place place : {Place::kDrive, Place::kRescued, Place::kLost}) {
    if (verify_oldest(place, eligible, reads, bytes) > 0) {
      return;
    }
  }
  for (const WriteCopyId id : unverified_.copies_at(Place::kShim)) {
    if (WriteCopy& copy = *unverified_.find(id); eligible(copy) && remote_.recall(copy)) {
      break;
    }
  }
  verify_oldest(Place::kLost, eligible, reads, bytes);
}

void ReadAfterWrite::on_complete(const Request& request) {
  follows_own_read_ = request.cause == Cause::kBackground;
}

void ReadAfterWrite::on_gap(Gap& gap) {
  const std::set<WriteCopyId>& copies = unverified_.copies_at(Place::kDrive);
  auto id = copies.begin();
  for (int tried = 0; id != copies.end() && tried < kMostTriedInAGap && !gap.booked(); ++tried) {
    if (WriteCopy& copy = *unverified_.find(*id++); copy.verifications == 0) {
      verifier_.verify_in(gap, copy);
    }
  }
}

// Gives the number of reads that it started.
int ReadAfterWrite::verify_oldest(Place place, const Filter& eligible, int reads, Bytes bytes) {
  int started = 0;
  const std::set<WriteCopyId>& copies = unverified_.copies_at(place);
  for (auto id = copies.begin(); id != copies.end() && started < reads && bytes > Bytes{}; ++id) {
    if (WriteCopy& copy = *unverified_.find(*id); eligible(copy)) {
      started += verifier_.verify(copy, reads - started);
      bytes -= to_bytes(copy.pending);
    }
  }
  return started;
}

void ReadAfterWrite::follow_up() {
  for (const WriteCopyId id : std::exchange(damaged_, {})) {
    if (WriteCopy* copy = unverified_.find(id)) {
      verifier_.verify(*copy, std::numeric_limits<int>::max());
    }
  }
  offload_overflow();
}

Extent ReadAfterWrite::first_corrected_in(Extent extent) const {
  const Extent pending = unverified_.first_part_in(extent);
  const Extent unreadable = verifier_.first_unreadable_in(extent);
  return unreadable.empty() || (!pending.empty() && pending.start < unreadable.start) ? pending
                                                                                      : unreadable;
}

// If the copy is in the drive's cache, it serves the read. If it is at a shim, the media's data is
// used as long as it matches the checksums. Only after a mismatch does the read wait for the shim.
IoStatus ReadAfterWrite::on_read(Lba start, std::span<std::byte> data) {
  const Extent extent{start, to_sectors(size_of(data))};
  if (!verifier_.first_unreadable_in(extent).empty()) {
    return IoStatus::kIoError;
  }
  IoStatus status = IoStatus::kOk;
  for (const UnverifiedMap::Piece& piece : unverified_.pieces_in(extent)) {
    WriteCopy& copy = *piece.copy;
    const auto sectors = slice(data, start, piece.extent);
    if (copy.data) {
      copy_bytes(copy.bytes(piece.offset, piece.extent.length), sectors);
    } else if (!copy.matches(piece.offset, sectors)) {
      copy.damaged = true;
      if ((copy.place == Place::kShim && !remote_.recall(copy)) || copy.place == Place::kLost) {
        return IoStatus::kIoError;
      }
      status = IoStatus::kNotYet;
    }
  }
  return status;
}

AppType read_after_write_app() {
  return {"read-after-write", Need::kData, make_app<ReadAfterWrite>};
}

}  // namespace prostore
