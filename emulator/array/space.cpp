#include "emulator/array/space.h"

#include <memory>

namespace prostore::arrays {

Done after(std::size_t calls, Done done) {
  if (calls == 1) {
    return done;
  }
  const auto state = std::make_shared<std::pair<std::size_t, Done>>(calls, std::move(done));
  return [state] {
    if (--state->first == 0) {
      state->second();
    }
  };
}

void Batch::add(Space& space, const Access& access) {
  const auto last = std::ranges::find(parts_.rbegin(), parts_.rend(), &space, &Part::space);
  if (last != parts_.rend() && last->access.extent.end() == access.extent.start) {
    last->access.extent.length += access.extent.length;
  } else {
    parts_.push_back({&space, access});
  }
}

void Batch::perform(Done done) const {
  if (parts_.empty()) {
    done();
    return;
  }
  const Done one_done = after(parts_.size(), std::move(done));
  for (const Part& part : parts_) {
    part.space->perform(part.access, one_done);
  }
}

}  // namespace prostore::arrays
