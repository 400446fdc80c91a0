#include "emulator/array/mapping.h"

#include "core/pages.h"

namespace prostore::arrays {
namespace {

// A file system may discard a whole LUN at once, which could be millions of separate runs.
constexpr int kMostRunsOfADiscard = 64;

}  // namespace

void Mapping::read(Lba start, std::span<std::byte> data) {
  for_each_run({start, to_sectors(size_of(data))}, [&](const Run& run) {
    if (run.space != nullptr) {
      run.space->read(run.start, slice(data, start, run.extent));
    } else {
      std::ranges::fill(slice(data, start, run.extent), std::byte{});
    }
  });
}

void Mapping::write(Lba start, std::span<const std::byte> data) {
  for_each_run({start, to_sectors(size_of(data))}, [&](const Run& run) {
    run.space->write(run.start, slice(data, start, run.extent));
  });
}

void Mapping::discard(Extent extent) {
  for_each_run(extent, [](const Run& run) {
    if (run.space != nullptr) {
      run.space->discard(run.below());
    }
  });
}

bool Mapping::blank(Extent extent) {
  bool all = true;
  for_each_run(extent, [&all](const Run& run) {
    all = all && (run.space == nullptr || run.space->blank(run.below()));
  });
  return all;
}

void Mapping::perform(const Access& access, Done done) {
  Extent extent = access.extent;
  if (access.op == Op::kDiscard) {
    Lba end = extent.start;
    for (int runs = 0; runs < kMostRunsOfADiscard && end < extent.end(); ++runs) {
      end = run_at(end).extent.end();
    }
    extent = Extent::between(extent.start, std::min(end, extent.end()));
  }
  Batch batch;
  for_each_run(extent, [&](const Run& run) {
    if (run.space != nullptr) {
      batch.add(*run.space, access.at(run.below()));
    }
  });
  batch.perform(std::move(done));
}

Extent Mapping::track_at(Lba lba) const {
  const Run run = run_at(lba);
  if (run.space == nullptr) {
    return {};
  }
  const Sectors shift = run.start - run.extent.start;
  const Extent track = run.space->track_at(lba + shift);
  return Extent{track.start - shift, track.length}.intersection(run.extent);
}

}  // namespace prostore::arrays
