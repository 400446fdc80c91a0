#include "emulator/array/rebuilds.h"

namespace prostore::arrays {

Rebuilds::Rebuild::Rebuild(Rebuilds& owner, int member)
    : spare(owner.clock_,
            [this, &owner, member] {
              owner.members_[member].replace();
              owner.layout_.replace(member);
              copier.run();
            }),
      copier(owner.clock_, {[&owner, member](const CopyStep& step) {
                              return owner.members_[member].dead()
                                         ? Sectors{}
                                         : owner.layout_.restore(member, step);
                            },
                            [&owner, member] { owner.finish(member); },
                            [&owner] { return owner.tuning_.rebuild_rate; }}) {}

void Rebuilds::fail(int member) {
  ++failures_;
  lost_.insert(member);
  members_[member].fail();
  layout_.lose(member);
  Rebuild& rebuild = rebuilds_.try_emplace(member, *this, member).first->second;
  rebuild.failed = clock_.now();
  rebuild.spare.start_after(tuning_.rebuild_delay);
}

void Rebuilds::on_settings_changed() {
  for (const int member : lost_) {
    Rebuild& rebuild = rebuilds_.at(member);
    members_[member].dead() ? rebuild.spare.start_at(rebuild.failed + tuning_.rebuild_delay)
                            : rebuild.copier.run();
  }
}

// The copier also runs out of work when the spare itself fails.
void Rebuilds::finish(int member) {
  if (!members_[member].dead() && lost_.erase(member) > 0) {
    ++finished_;
    last_duration_ = clock_.now() - rebuilds_.at(member).failed;
  }
}

Bytes Rebuilds::copied() const {
  Bytes all;
  for (const auto& [member, rebuild] : rebuilds_) {
    all += rebuild.copier.copied();
  }
  return all;
}

}  // namespace prostore::arrays
