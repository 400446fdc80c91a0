#include "initiator_shim/dirty_pages.h"

#include <bit>

#include "core/extent_set.h"

namespace prostore {
namespace {

constexpr int kMostPagesSampled = 1024;
constexpr Sectors kLongestSampledRun = to_sectors(1_MiB);

}  // namespace

void DirtyPages::add(Page& page, SectorMask sectors, std::optional<Page::Age> age) {
  if (page.dirty == 0 || (age && age->number < page.age.number)) {
    if (page.dirty != 0) {
      by_age_.erase(page.age.number);
    }
    page.age = age ? *age : Page::Age{++newest_age_, clock_.now()};
    by_age_.emplace(page.age.number, &page);
    by_number_.insert(page.number);
  }
  sectors_ += Sectors{std::popcount(static_cast<SectorMask>(sectors & ~page.dirty))};
  page.dirty |= sectors;
}

void DirtyPages::remove(Page& page, SectorMask sectors) {
  sectors &= page.dirty;
  sectors_ -= Sectors{std::popcount(sectors)};
  page.dirty ^= sectors;
  if (sectors != 0 && page.dirty == 0) {
    by_number_.erase(page.number);
    by_age_.erase(page.age.number);
  }
}

Extent DirtyPages::run_at(const Page& page, Extent bounds, Sectors limit) const {
  if (page.writable() == 0) {
    return {};
  }
  const auto writable = [this](PageNumber number) -> SectorMask {
    const Page* neighbour = pages_.find(number);
    return neighbour == nullptr ? 0 : neighbour->writable();
  };

  const int skipped = std::countr_zero(page.writable());
  Extent run{extent_of(page.number).start + Sectors{skipped},
             Sectors{std::countr_one(static_cast<SectorMask>(page.writable() >> skipped))}};
  const auto has_room = [&] { return run.length + kPageSectors <= limit; };
  for (PageNumber next = page.number + 1;
       run.end() == extent_of(next).start && bounds.contains(run.end()) && has_room(); ++next) {
    run.length += Sectors{std::countr_one(writable(next))};
  }
  for (PageNumber previous = page.number - 1;
       run.start == extent_of(previous).end() && run.start > bounds.start && has_room();
       --previous) {
    run = Extent::between(run.start - Sectors{std::countl_one(writable(previous))}, run.end());
  }
  return run;
}

// The newest runs are sampled too. The disk pulls the runs that fit its gaps, so in time the oldest
// would all be runs that fit none.
std::vector<Extent> DirtyPages::sample(std::size_t most) const {
  std::vector<Extent> runs;
  const auto take = [&](auto page, const auto& end, std::size_t until) {
    for (int seen = 0; page != end && runs.size() < until && seen < kMostPagesSampled;
         ++page, ++seen) {
      const Extent whole = extent_of(page->second->number);
      const auto has_it = [whole](Extent run) { return !run.intersection(whole).empty(); };
      if (page->second->writable() != 0 && std::none_of(runs.rbegin(), runs.rend(), has_it)) {
        runs.push_back(run_at(*page->second, ExtentSet::kEverywhere, kLongestSampledRun));
      }
    }
  };
  take(by_age_.begin(), by_age_.end(), (most + 1) / 2);
  take(by_age_.rbegin(), by_age_.rend(), most);
  return runs;
}

}  // namespace prostore
