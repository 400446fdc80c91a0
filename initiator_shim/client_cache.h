#pragma once

#include <functional>
#include <optional>
#include <span>

#include "core/signal.h"

namespace prostore {

// The operations that the target's signals perform on a client's cache of one LUN. Addresses count
// from the start of the LUN. They come from the target, so an implementation must tolerate
// addresses that lie outside the LUN.
class ClientCache {
 public:
  // Reports how many sectors a signal read or wrote. It runs exactly once, possibly before the call
  // that received it returns.
  using Handled = std::function<void(Sectors done)>;

  virtual ~ClientCache() = default;

  // Handles a PUSH: reads `extent`, or as much of it as the cache accepts, into the cache. `stamp`
  // lets the cache ask the target later whether that data is still current.
  virtual void prefetch(Extent extent, Stamp stamp, Handled done) = 0;
  // Handles a PULL: writes back about `limit` dirty sectors. It takes them from `range`, or takes
  // the oldest if there is no range. It makes at most `max_writes` separate writes; zero means no
  // limit.
  virtual void pull(std::optional<Extent> range, Sectors limit, int max_writes, Handled done) = 0;
  // Handles a PULL of any sectors that asks for ascending order, which saves the disk seeks. A
  // cache that cannot choose by address takes the oldest.
  virtual void pull_in_order(Sectors limit, int max_writes, Handled done) {
    pull(std::nullopt, limit, max_writes, std::move(done));
  }
  // Handles a DROP: forgets the pushed data in `extent`. Data that a `prefetch` in progress is
  // fetching must be dropped too, or else checked before its first use.
  virtual void drop(Extent extent) = 0;
  // Handles a PRICE, which says what write-back and read-ahead cost now.
  virtual void on_prices(const Prices& prices) = 0;
  // Handles a LEND, if `traits` offers that: copies the sectors from `start` on into `data`.
  // Returns false unless all of them are cached and clean. It does not affect the eviction order.
  virtual bool lend(Lba /*start*/, std::span<std::byte> /*data*/) const { return false; }
  // Handles a LIST, if `traits` offers that: returns a sample of the runs of dirty sectors.
  virtual std::vector<Extent> dirty_runs() const { return {}; }
  // The time until the cache starts write-back by itself. None if it is clean or cannot tell.
  virtual std::optional<Duration> expires_in() const { return std::nullopt; }
  // Whether over half of the dirty data is there at which it starts write-back by itself.
  virtual bool is_filling() const { return false; }

  // What the cache can do. It leaves `keep_room` unset, and the SignalHandler fills that in.
  virtual ShimTraits traits() const = 0;
  virtual Sectors dirty() const = 0;
  // Sets the listener that runs whenever `dirty()` may have changed. The listener may call
  // `dirty()`, but no other method of the cache.
  virtual void on_change(std::function<void()> listener) = 0;
};

}  // namespace prostore
