#include "initiator_shim/page_cache/dirty_map.h"

#include <bit>

namespace prostore {
namespace {

Bytes bytes_in(ChunkMask mask) { return kPageSize * std::popcount(mask); }

// The pages of the chunk at `chunk` that hold any of `range`, which must reach into it.
ChunkMask pages_in(FileRange range, Bytes chunk) {
  return chunk_mask(std::max(range.offset - chunk, Bytes{}),
                    std::min(range.end() - chunk, kChunkSize));
}

}  // namespace

Bytes DirtyMap::record(FileRange chunks, ChunkMask dirty) {
  const Bytes cleaned =
      erase(FileRange::between(chunks.file, chunks.offset + kChunkSize, chunks.end()));
  return cleaned + update({chunks.file, chunks.offset}, dirty);
}

Bytes DirtyMap::erase(FileRange range) {
  Bytes erased;
  Place place{range.file, range.offset.round_down(kChunkSize)};
  for (auto next = chunks_.lower_bound(place);
       next != chunks_.end() && next->first < Place{range.file, range.end()};
       next = chunks_.upper_bound(place)) {
    place = next->first;
    erased += update(place, next->second.dirty & ~pages_in(range, place.second));
  }
  return erased;
}

Bytes DirtyMap::update(Place place, ChunkMask dirty) {
  if (!chunks_.contains(place) && (dirty == 0 || chunks_.size() >= most_chunks_)) {
    return {};
  }
  Chunk& chunk = chunks_[place];
  const ChunkMask added = dirty & ~chunk.dirty;
  const ChunkMask cleaned = chunk.dirty & ~dirty;
  total_ += bytes_in(added) - bytes_in(cleaned);
  if (dirty == 0) {
    by_age_.erase(chunk.age);
    chunks_.erase(place);
    return bytes_in(cleaned);
  }
  chunk.partly_cleaned = chunk.partly_cleaned || cleaned != 0;
  // A chunk that is dirtied as fast as it is cleaned must not stay the oldest for ever.
  if (chunk.dirty == 0 || (added != 0 && chunk.partly_cleaned)) {
    by_age_.erase(chunk.age);
    chunk = {.age = ++last_age_};
    by_age_.emplace(chunk.age, place);
  }
  chunk.dirty = dirty;
  return bytes_in(cleaned);
}

std::optional<FileRange> DirtyMap::oldest_run(Bytes limit) const {
  if (by_age_.empty()) {
    return std::nullopt;
  }
  const auto [file, offset] = by_age_.begin()->second;
  return first_run(FileRange::between(file, offset, kLargestSize), limit);
}

std::optional<FileRange> DirtyMap::first_run(FileRange within, Bytes limit) const {
  std::optional<FileRange> run;
  for (auto next = chunks_.lower_bound({within.file, within.offset.round_down(kChunkSize)});
       within.size > Bytes{} && next != chunks_.end() &&
       next->first < Place{within.file, within.end()};
       ++next) {
    const Bytes chunk = next->first.second;
    const ChunkMask dirty = next->second.dirty & pages_in(within, chunk);
    if (dirty == 0) {
      continue;
    }
    const int first = std::countr_zero(dirty);
    const Bytes start = chunk + kPageSize * first;
    run = run.value_or(FileRange{within.file, start, Bytes{}});
    if (run->end() != start || run->size >= limit) {
      break;
    }
    run->size += kPageSize * std::countr_one(dirty >> first);
  }
  if (run) {
    run->size = std::min(run->size, limit.round_up(kPageSize));
  }
  return run;
}

std::vector<FileId> DirtyMap::files() const {
  std::vector<FileId> files;
  for (auto next = chunks_.begin(); next != chunks_.end();
       next = chunks_.upper_bound({files.back(), kLargestSize})) {
    files.push_back(next->first.first);
  }
  return files;
}

}  // namespace prostore
