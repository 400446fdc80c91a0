#pragma once

#include <functional>
#include <optional>
#include <span>

#include "core/signal.h"

namespace prostore {

// A client's cache of one LUN, as signals see it. Addresses are the LUN's, and come from the
// target, so they may lie outside it.
class ClientCache {
 public:
  // Called once, perhaps before the call returns, with the sectors that were dealt with.
  using Handled = std::function<void(Sectors done)>;

  virtual ~ClientCache() = default;

  // PUSH.
  virtual void prefetch(Extent extent, Stamp stamp, Handled done) = 0;
  // PULL: writes about `limit` sectors, those of `range` or else the oldest. Zero writes is no
  // limit.
  virtual void pull(std::optional<Extent> range, Sectors limit, int max_writes, Handled done) = 0;
  // DROP. It also applies to the data of a prefetch that has not ended.
  virtual void drop(Extent extent) = 0;
  // PRICE.
  virtual void on_prices(const Prices& prices) = 0;
  // LEND and LIST, for a cache whose traits offer them. `lend` fails unless it has all of those
  // sectors, and they are clean. It does not count as a use.
  virtual bool lend(Lba /*start*/, std::span<std::byte> /*data*/) const { return false; }
  virtual std::vector<Extent> dirty_runs() const { return {}; }
  // Until it writes back unasked, if it is dirty and knows.
  virtual std::optional<Duration> expires_in() const { return std::nullopt; }

  // Its `keep_room` is left to whoever keeps the copies.
  virtual ShimTraits traits() const = 0;
  virtual Sectors dirty() const = 0;
  // `listener` hears whenever `dirty` may have changed, and calls nothing but that.
  virtual void on_change(std::function<void()> listener) = 0;
};

}  // namespace prostore
