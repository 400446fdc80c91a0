#pragma once

#include <functional>
#include <optional>

#include "lab/programs/job.h"
#include "lab/programs/sparse_image.h"
#include "lab/sim/simulation.h"

namespace prostore {

// Runs scenarios over iSCSI, one after another, each on a new server.
//
// A program's file system is created and filled once, on a disk without delay, and each run gets a
// copy. The runs that are compared therefore have every file in the same place, and start with
// empty caches and counters.
class LiveRunner {
 public:
  enum class Stage { kPreparing, kMeasuring };
  // Called once a second from within `run`, with the time spent in the current stage.
  using OnTick = std::function<void(Stage, Duration)>;

  // Runs the scenario in real time, and returns when it has ended. Throws InputError or Failure.
  SimulationResult run(const Scenario& scenario, const OnTick& on_tick);

 private:
  struct Prepared {
    std::string command;
    Bytes size;
    SparseImage image;
  };

  SimulationResult run_program(const Scenario& scenario, const OnTick& on_tick);
  const SparseImage& file_system(const Job& job, Bytes size, const OnTick& on_tick);

  std::optional<Prepared> prepared_;
};

// Completes a dry run for a scenario that has a program. It checks that the program can run on this
// machine, and adds the program's keys and notes to `blank`. Throws InputError or Failure.
void dry_run_program(const Scenario& scenario, SimulationResult& blank);

}  // namespace prostore
