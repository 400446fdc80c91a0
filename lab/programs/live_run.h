#pragma once

#include <functional>
#include <optional>

#include "lab/programs/job.h"
#include "lab/programs/sparse_image.h"
#include "lab/sim/simulation.h"

namespace prostore {

// Runs scenarios over iSCSI, one after another, each on a new server.
//
// A program's file system is made and filled once, on a disk without delay, and each run gets a
// copy. So the runs that are compared have every file in the same place, and start with nothing
// cached or counted.
class LiveRunner {
 public:
  enum class Stage { kPreparing, kMeasuring };
  // Called each second, with the time that the stage has taken.
  using OnTick = std::function<void(Stage, Duration)>;

  // Throws InputError or Failure.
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

// What `dry_run` leaves out: checks that the scenario's program can run here, and adds its keys
// and notes to the blank result. Throws InputError or Failure.
void dry_run_program(const Scenario& scenario, SimulationResult& blank);

}  // namespace prostore
