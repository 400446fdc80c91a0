#pragma once

#include <set>

#include "lab/experiments/sweep/sheet.h"
#include "lab/sim/scenario.h"

namespace prostore::sweep {

// A sweep as the user specified it.
struct Description {
  std::string file;  // The scenario; may be empty.
  std::vector<Assignment> flags;
  std::vector<std::string> varied;   // Each is KEY=A,B,...; see Space.
  std::vector<std::string> columns;  // If empty, the default columns are used.
};

struct Results {
  Sheet sheet;
  std::vector<std::string> notes;  // Warnings to show to the user.
};

// Simulates one scenario at each point of a Space, and makes a row for each. A row depends only on
// its own point.
class Sweep {
 public:
  // Checks every point, including those of other shards, and reads each trace to its end. Throws
  // InputError.
  explicit Sweep(Description description);

  const Space& space() const { return space_; }
  // A sheet with the sweep's columns and no rows.
  const Sheet& blank_sheet() const { return blank_; }
  // Every file that some point reads.
  const std::set<std::string>& inputs() const { return inputs_; }
  // Hashes `version`, the settings, the columns and the content of the input files. The path of the
  // scenario file does not count. Throws InputError if an input cannot be read.
  Identity identity(std::string_view version) const;

  // Simulates the shard's points on up to `jobs` threads. `on_progress` gets the number of finished
  // points; it may be called from any thread, but never concurrently. Throws InputError or Failure,
  // naming the first point that failed.
  Results run(Shard shard, std::size_t jobs,
              const std::function<void(std::size_t)>& on_progress) const;

 private:
  Scenario scenario_at(std::size_t point) const;
  void refuse_fixed_keys() const;

  Description description_;
  Space space_;
  Scenario base_;
  Sheet blank_;
  std::set<std::string> inputs_;
};

}  // namespace prostore::sweep
