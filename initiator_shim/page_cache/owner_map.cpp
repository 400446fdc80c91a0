#include "initiator_shim/page_cache/owner_map.h"

#include <span>

namespace prostore {

void OwnerMap::assign(FileId file, const std::vector<FileExtent>& extents) {
  forget(file);
  const auto kept = std::span(extents).first(std::min(extents.size(), most_extents_));
  while (extents_ + kept.size() > most_extents_) {
    forget(by_age_.begin()->second);
  }
  File entry{.age = ++last_age_};
  for (const FileExtent& extent : kept) {
    auto other = by_end_.upper_bound(extent.sectors.start);
    while (other != by_end_.end() && other->second.extent.sectors.start < extent.sectors.end()) {
      other = by_end_.erase(other);
    }
    by_end_.emplace(extent.sectors.end(), Piece{file, extent});
    entry.ends.push_back(extent.sectors.end());
  }
  extents_ += kept.size();
  by_age_.emplace(entry.age, file);
  files_.emplace(file, std::move(entry));
}

void OwnerMap::forget(FileId file) {
  const auto found = files_.find(file);
  if (found == files_.end()) {
    return;
  }
  for (const Lba end : found->second.ends) {
    if (const auto piece = by_end_.find(end);
        piece != by_end_.end() && piece->second.file == file) {
      by_end_.erase(piece);
    }
  }
  extents_ -= found->second.ends.size();
  by_age_.erase(found->second.age);
  files_.erase(found);
}

std::vector<FileRange> OwnerMap::owners_of(Extent extent) const {
  std::vector<FileRange> ranges;
  for (auto next = by_end_.upper_bound(extent.start); next != by_end_.end(); ++next) {
    const auto& [file, owned] = next->second;
    const Extent shared = owned.sectors.intersection(extent);
    if (shared.empty()) {
      break;
    }
    ranges.push_back(
        {file, owned.offset + to_bytes(shared.start - owned.sectors.start), shared.bytes()});
  }
  return ranges;
}

}  // namespace prostore
