#pragma once

#include <set>

#include "lab/experiments/sweep/sheet.h"
#include "lab/sim/scenario.h"

namespace prostore::sweep {

struct Description {
  std::string file;  // The scenario; may be empty.
  std::vector<Assignment> flags;
  std::vector<std::string> varied;   // As Space takes them.
  std::vector<std::string> columns;  // Empty: the default ones.
};

struct Results {
  Sheet sheet;
  std::vector<std::string> notes;  // For the user.
};

// Simulated runs of one scenario, with a row for each. A row depends only on its own point.
class Sweep {
 public:
  // Checks every point, whichever will run here, and reads each trace through. Throws InputError.
  explicit Sweep(Description description);

  const Space& space() const { return space_; }
  // Without rows.
  const Sheet& blank_sheet() const { return blank_; }
  // Every file that some point reads.
  const std::set<std::string>& inputs() const { return inputs_; }
  // It covers `version`, the settings, the columns and the content of the inputs, but not where the
  // scenario's file is. Throws InputError.
  Identity identity(std::string_view version) const;

  // `on_progress` gets the number of finished points, from any thread but one at a time. Throws
  // InputError or Failure, naming the first point that failed.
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
