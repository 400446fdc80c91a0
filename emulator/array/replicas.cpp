#include "emulator/array/replicas.h"

#include <cassert>

#include "core/pages.h"

namespace prostore::arrays {

Replicas::Replicas(const std::vector<Space*>& copies) {
  for (Space* space : copies) {
    copies_.push_back({space});
  }
}

void Replicas::for_each_source(Extent extent, const std::function<void(Space&, Extent)>& visit) {
  for (int passed_over = 0; !extent.empty();) {
    assert(passed_over < size());
    const Copy& copy = copies_[(preferred_ + passed_over) % size()];
    const Extent stale = copy.use == Use::kOff ? extent : copy.stale.first_in(extent);
    const Extent current = stale.empty() ? extent : Extent::between(extent.start, stale.start);
    if (current.empty()) {
      ++passed_over;
    } else {
      visit(*copy.space, current);
      extent = Extent::between(current.end(), extent.end());
      passed_over = 0;
    }
  }
}

void Replicas::read(Lba start, std::span<std::byte> data) {
  for_each_source({start, to_sectors(size_of(data))}, [&](Space& source, Extent part) {
    source.read(part.start, slice(data, start, part));
  });
}

void Replicas::write(Lba start, std::span<const std::byte> data) {
  const Extent extent{start, to_sectors(size_of(data))};
  for (Copy& copy : copies_) {
    if (copy.use == Use::kReadWrite) {
      copy.space->write(start, data);
      copy.stale.erase(extent);
    } else {
      copy.stale.add(extent);
    }
  }
}

// Copies that are off are included, since a discard needs no spinning platters.
void Replicas::discard(Extent extent) {
  for (Copy& copy : copies_) {
    copy.space->discard(extent);
    copy.stale.erase(extent);
  }
}

bool Replicas::blank(Extent extent) {
  bool all = true;
  for_each_source(extent, [&all](Space& source, Extent part) { all = all && source.blank(part); });
  return all;
}

void Replicas::perform(const Access& access, Done done) {
  Batch batch;
  if (access.op == Op::kRead) {
    for_each_source(access.extent,
                    [&](Space& source, Extent part) { batch.add(source, access.at(part)); });
  } else {
    if (access.op == Op::kWrite) {
      note_write(access.extent);
    }
    for (const Copy& copy : copies_) {
      if (copy.use == Use::kReadWrite) {
        batch.add(*copy.space, access);
      }
    }
  }
  batch.perform(std::move(done));
}

void Replicas::lose(int copy, const ExtentSet& held) {
  copies_[copy].use = Use::kOff;
  copies_[copy].stale = held;
}

// The write's bytes went to the copies that were writable when it arrived. Other copies may be
// writable by now, so those are refreshed first.
void Replicas::note_write(Extent extent) {
  for (Copy& copy : copies_) {
    if (copy.use == Use::kReadWrite) {
      refresh(copy, extent);
    }
  }
  for (Copy& copy : copies_) {
    if (copy.use != Use::kReadWrite) {
      copy.stale.add(extent);
    }
  }
}

void Replicas::refresh(Copy& copy, Extent extent) {
  copy.stale.for_each(extent, [&](Extent part) {
    if (blank(part)) {
      copy.space->discard(part);
    } else {
      std::vector<std::byte> data(part.bytes().count());
      read(part.start, data);
      copy.space->write(part.start, data);
    }
    copy.stale.erase(part);
  });
}

Sectors Replicas::restore(int copy, const CopyStep& step) {
  Copy& target = copies_[copy];
  const Extent extent = target.stale.first_in({target.stale.first_in().start, CopyStep::kLongest});
  if (extent.empty()) {
    return {};
  }
  perform({Op::kRead, extent}, [this, &target, extent, step] {
    step.fetched();
    if (target.use == Use::kOff) {
      step.stored();
      return;
    }
    refresh(target, extent);
    target.space->perform({.op = Op::kWrite, .extent = extent, .fua = true}, step.stored);
  });
  return extent.length;
}

}  // namespace prostore::arrays
