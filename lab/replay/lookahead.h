#pragma once

#include <memory>

#include "lab/replay/script.h"

namespace prostore::replay {

// Reads steps ahead on another thread, in bounded memory, so that reading or decompressing the
// trace does not delay a request.
class Lookahead final : public Steps {
 public:
  // Blocks until the buffer is full or the source has ended. An InputError from the source is
  // rethrown early, here or from `next`, without first delivering all the steps that precede it.
  explicit Lookahead(std::shared_ptr<Steps> source);
  Lookahead(const Lookahead&) = delete;
  Lookahead& operator=(const Lookahead&) = delete;
  ~Lookahead() override;

  // Once this has returned nullopt, the thread is done with the source and the caller may use it
  // again.
  std::optional<Step> next() override;
  bool ready() override;

 private:
  struct Shared;

  // The thread may be blocked reading a pipe, so it is never joined. It shares ownership of
  // everything that it uses.
  std::shared_ptr<Shared> shared_;
  std::vector<Step> chunk_;
  std::size_t taken_ = 0;
};

}  // namespace prostore::replay
