#pragma once

#include <set>
#include <string>
#include <variant>

#include "core/store.h"
#include "emulator/array/copier.h"
#include "emulator/array/mapping.h"
#include "emulator/array/member.h"

namespace prostore::arrays {

// Maps an array's sectors onto its members, which count from zero. It is the top of the array's
// stack of spaces.
class Layout : public Mapping {
 public:
  using Figures = std::vector<std::pair<std::string, std::variant<std::int64_t, double, bool>>>;

  // Gives whether all data can still be read without these members.
  virtual bool survives(const std::set<int>& /*lost*/) const { return false; }
  // A failure calls these three in order. `lose` says that the member's bytes are gone, and
  // `replace` that a blank spare is in its place. `restore` starts one step of the rebuild and
  // gives its length, or zero if nothing is missing. The member may fail again at any point.
  virtual void lose(int /*member*/) {}
  virtual void replace(int /*member*/) {}
  virtual Sectors restore(int /*member*/, const CopyStep& /*step*/) { return {}; }

  // Gives how many sectors of the member have yet to be rebuilt.
  virtual Sectors missing(int /*member*/) const { return {}; }

  // Gives an array sector near the data that the member holds at `lba`, for attributing head time.
  virtual Lba owner_of(int member, Lba lba) const = 0;
  // How many members share the work of a long transfer.
  virtual int width() const { return 1; }
  // How many members hold each sector, not counting parity and soft state.
  virtual int copies() const { return 1; }
  // Gives whether the layout must be told of every discard, even of sectors that hold no bytes.
  virtual bool needs_every_discard() const { return false; }
  virtual Figures figures() const { return {}; }

  // Makes all acknowledged writes durable, and then calls `done`.
  virtual void flush(Members& members, const Done& done) {
    const Done one_done = after(members.size(), done);
    for (Member& member : members) {
      member.perform({Op::kFlush}, one_done);
    }
  }
  // Says that the array's bytes are in `image` and not on the members. The image may already hold
  // data.
  virtual void adopt(Store& /*image*/) {}
  virtual void on_settings_changed() {}
};

}  // namespace prostore::arrays
