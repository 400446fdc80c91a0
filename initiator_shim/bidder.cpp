#include "initiator_shim/bidder.h"

namespace prostore {
namespace {

// Once this share of the cache is dirty, the client pays any price for write-back. A congested disk
// takes the data slowly, and the rest of the cache absorbs new writes in the meantime.
constexpr double kFullShare = 0.75;
constexpr int kGhostsInTheCache = 4;
// A miss costs as much as a thousand hits, so the cache counts as fully used once this share of the
// reads depends on its size.
constexpr double kFullUtilizationShare = 0.1;
// Read-ahead does not work if it has foreseen less than this share of the pages that are read.
constexpr double kUselessReadAhead = 0.125;

Price bid_at(double utilization, double steepness) {
  return std::max(price_at(utilization, steepness), kLeastBid);
}

Pace pace_of(Price bid, Price asked) { return bid >= asked ? Pace::kAccelerate : Pace::kDefer; }

}  // namespace

Bidder::Bidder(Clock& clock, const CacheConfig& config, std::function<void()> on_lapse)
    : config_(config),
      lease_(clock, std::move(on_lapse)),
      read_again_(clock),
      ghost_share_(clock),
      read_ahead_(clock) {}

void Bidder::on_prices(const Prices& prices) {
  prices_ = prices;
  lease_.start_after(prices.lease);
  if (!ghosts_) {
    ghosts_.emplace(config_.capacity / kGhostsInTheCache);
  }
}

void Bidder::on_read(Extent read, Extent ahead, Bytes unwritten) {
  if (!ghosts_) {
    return;
  }
  using Place = GhostCaches::Place;
  std::int64_t known = 0;
  std::int64_t in_a_ghost = 0;
  for (PageNumber page = page_of(read.start); page < page_after(read); ++page) {
    const Place place = ghosts_->read(page, config_.capacity - unwritten);
    known += place != Place::kUnknown ? 1 : 0;
    in_a_ghost += place == Place::kGhostHit || place == Place::kGhostMiss ? 1 : 0;
  }
  const auto pages = [](Extent extent) { return page_after(extent) - page_of(extent.start); };
  read_again_.add(known, pages(read));
  ghost_share_.add(in_a_ghost, pages(read));
  read_ahead_.add(pages(ahead), pages(read));
}

double Bidder::dirty_share(Bytes unwritten) const {
  return std::min(double(unwritten.count()) / double(config_.capacity.count()), 1.0);
}

Price Bidder::write_back_bid(Bytes unwritten) const {
  const double dirty = dirty_share(unwritten);
  return dirty >= kFullShare ? kHighestPrice
                             : bid_at(std::max(dirty, ghost_share_.value() / kFullUtilizationShare),
                                      config_.memory_steepness);
}

Price Bidder::read_ahead_bid(Bytes unwritten) const {
  return bid_at(read_ahead_.value() * (1 - dirty_share(unwritten)), config_.read_ahead_steepness);
}

Pace Bidder::write_back_pace(Bytes unwritten) const {
  return lease_.running() ? pace_of(write_back_bid(unwritten), prices_.write_back)
                          : Pace::kOrdinary;
}

// On a congested disk a larger window takes time from the others, and a smaller one only adds
// seeks. Read-ahead that works is therefore left as it is.
Pace Bidder::read_ahead_pace(Bytes unwritten) const {
  const Price bid = read_ahead_bid(unwritten);
  const bool as_it_is =
      prices_.read_ahead > kHighestPrice / 2 && !read_ahead_.is_below(kUselessReadAhead);
  return lease_.running() && !as_it_is ? pace_of(bid, prices_.read_ahead) : Pace::kOrdinary;
}

bool Bidder::yields_to_reads(PageNumber written) const {
  return lease_.running() && read_again_.value() >= kFullUtilizationShare &&
         !ghosts_->knows(written);
}

}  // namespace prostore
