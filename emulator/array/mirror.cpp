#include "emulator/array/mirror.h"

#include <cstdlib>
#include <tuple>

namespace prostore::arrays {

Mirror::Mirror(Members& members, const std::vector<Space*>& spaces, Sectors length)
    : members_(members), copies_(std::make_unique<Replicas>(spaces)), read_ends_(spaces.size()) {
  in_use_.add({Lba{}, length});
}

int Mirror::reader_for(Extent extent) const {
  const auto rank = [&](int member) {
    const std::int64_t distance = std::abs((extent.start - read_ends_[member]).count());
    return std::tuple(!copies_->is_current(member, extent), distance != 0,
                      members_[member].outstanding(), distance);
  };
  int best = 0;
  for (int member = 1; member < copies_->size(); ++member) {
    best = rank(member) < rank(best) ? member : best;
  }
  return best;
}

void Mirror::perform(const Access& access, Done done) {
  if (access.op == Op::kRead) {
    const int reader = reader_for(access.extent);
    copies_->prefer(reader);
    read_ends_[reader] = access.extent.end();
  }
  copies_->perform(access, std::move(done));
}

}  // namespace prostore::arrays
