#pragma once

#include <set>
#include <string>
#include <variant>

#include "core/store.h"
#include "emulator/array/copier.h"
#include "emulator/array/mapping.h"
#include "emulator/array/member.h"

namespace prostore::arrays {

// The top of a stack: how an array's sectors lie on its members, which count from zero.
class Layout : public Mapping {
 public:
  using Figures = std::vector<std::pair<std::string, std::variant<std::int64_t, double, bool>>>;

  // Whether all data can be had without these members.
  virtual bool survives(const std::set<int>& /*lost*/) const { return false; }
  // A failure, in order: the member's bytes are gone, a blank spare is in its place, and steps
  // restore what is missing there. It may fail again at any point.
  virtual void lose(int /*member*/) {}
  virtual void replace(int /*member*/) {}
  virtual Sectors restore(int /*member*/, const CopyStep& /*step*/) { return {}; }
  virtual Sectors missing(int /*member*/) const { return {}; }

  // A sector of the array near those that this sector of a member serves.
  virtual Lba owner_of(int member, Lba lba) const = 0;
  // How many members share the work of a long transfer.
  virtual int width() const { return 1; }
  // How many members hold each sector, not counting parity and soft state.
  virtual int copies() const { return 1; }
  // Whether it has to hear of discards of sectors that hold no bytes.
  virtual bool has_log() const { return false; }
  virtual Figures figures() const { return {}; }

  // Makes what has been acknowledged durable.
  virtual void flush(Members& members, const Done& done) {
    const Done one_done = after(members.size(), done);
    for (Member& member : members) {
      member.perform({Op::kFlush}, one_done);
    }
  }
  // The array's bytes are in `image` and not on the members, and may be there already.
  virtual void adopt(Store& /*image*/) {}
  virtual void on_settings_changed() {}
};

}  // namespace prostore::arrays
