#include "emulator/array/copier.h"

namespace prostore::arrays {
namespace {

constexpr int kMostUnderWay = 2;

}  // namespace

void Copier::run() { timer_.start_at(last_start_ + time_at(job_.rate(), to_bytes(last_length_))); }

void Copier::go_on() {
  if (fetching_ || under_way_ == kMostUnderWay) {
    return;
  }
  const auto fetched = [this] {
    fetching_ = false;
    run();
  };
  const auto stored = [this] {
    --under_way_;
    run();
  };
  fetching_ = true;
  ++under_way_;
  last_start_ = clock_.now();
  last_length_ = job_.start_step({fetched, stored});
  copied_ += last_length_;
  if (timer_.running()) {
    run();  // The reads took no time, so the timer was set before the step's length was known.
  }
  if (last_length_ == Sectors{}) {
    fetching_ = false;
    if (--under_way_ == 0) {
      job_.on_finished();
    }
  }
}

}  // namespace prostore::arrays
