#pragma once

#include <memory>

#include "lab/replay/script.h"

namespace prostore::replay {

// Runs a script ahead on another thread, in flat memory, so that no read or decompression of the
// trace stands between a request and its time.
class Lookahead final : public Steps {
 public:
  // Returns once it is as far ahead as it gets. A mistake comes out as soon as it is found, here or
  // from `next`, and so before the steps ahead of it. Throws InputError.
  explicit Lookahead(std::shared_ptr<Steps> source);
  Lookahead(const Lookahead&) = delete;
  Lookahead& operator=(const Lookahead&) = delete;
  ~Lookahead() override;

  // The source is the caller's again once this has given none.
  std::optional<Step> next() override;
  bool ready() override;

 private:
  struct Shared;

  // The thread may be stuck in a pipe, so nobody waits for it, and it owns what it uses.
  std::shared_ptr<Shared> shared_;
  std::vector<Step> chunk_;
  std::size_t taken_ = 0;
};

}  // namespace prostore::replay
