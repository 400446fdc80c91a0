#include "emulator/array/copier.h"

namespace prostore::arrays {
namespace {

constexpr int kMostUnderWay = 2;

}  // namespace

Duration time_at(Bytes rate, Bytes size) {
  return rate == Bytes{} ? 0s : scaled(1s, double(size.count()) / double(rate.count()));
}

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
  const Sectors length = job_.start_step({fetched, stored});
  copied_ += length;
  not_before_ = clock_.now() + time_at(job_.rate(), to_bytes(length));
  if (length == Sectors{}) {
    fetching_ = false;
    if (--under_way_ == 0) {
      job_.on_finished();
    }
  }
}

}  // namespace prostore::arrays
