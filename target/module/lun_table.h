#pragma once

#include <unordered_map>

#include <map>
#include <memory>
#include <string>

#include "target/module/connections.h"
#include "target/module/lun.h"

namespace prostore {

// The units that tgtd has given to the module, and the disks behind them. A disk is created for its
// first unit, whose options configure it. It is destroyed once it has no open unit and no command.
class LunTable {
 public:
  explicit LunTable(tgt::Handler intercept);

  TgtLoop& loop() { return loop_; }

  // Registers a unit and its options. tgtd gives the path later, through `open`, and may do so
  // several times. Throws Failure.
  void add(const tgt::Unit& unit, std::string options);
  // Connects the unit to the disk that `path` names, which is created if need be, and gives the
  // unit's size. Throws InputError or Failure.
  Bytes open(tgt::Unit& unit, const std::string& path);
  void close(const tgt::Unit& unit) { units_.at(&unit).lun.reset(); }
  void remove(const tgt::Unit& unit) { units_.erase(&unit); }

  // Gives null unless the unit is open.
  Lun* find(const tgt::Unit& unit);

  // For a process that is about to exit with commands outstanding: removes the control sockets.
  void abandon();

 private:
  struct Entry {
    std::string options;
    std::unique_ptr<Lun> lun;
  };

  bool is_served(const LiveDisk& disk, std::optional<int> lun) const;
  int choose_lun(LiveDisk& disk, std::optional<int> wanted) const;
  bool has_unit(int target, int lun) const;
  void end_session(std::uint64_t nexus);
  void announce_write_caches();
  void drop_unused_disks();
  Duration spin_wanted() const;

  TgtLoop loop_;
  tgt::Handler intercept_;
  std::optional<Connections> connections_;  // From the first unit on.
  std::map<std::string, LiveDisk> disks_;
  std::unordered_map<const tgt::Unit*, Entry> units_;
};

}  // namespace prostore
