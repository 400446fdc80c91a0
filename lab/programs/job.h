#pragma once

#include <string>
#include <vector>

#include "lab/programs/reading.h"
#include "lab/sim/program_config.h"

namespace prostore {

// A program that has to be on the PATH, and the Debian package that has it, if that is known.
struct Prerequisite {
  std::string program;
  std::string package;
};

// The commands that run a scenario's program on this machine. `prepare` and `command` are lines for
// `sh`, and both start at the root of the LUN's file system.
struct Job {
  std::string tool;  // Names the tool in the results, where a substitute might have run instead.
  std::string prepare;
  std::string command;
  ToolReport report;
  std::vector<Reading> readings;  // The user's own.
  std::vector<Prerequisite> needs;
  std::vector<std::string> missing;  // Other prerequisites that are absent, each with its remedy.
  std::vector<std::string> notes;    // Warnings to show to the user before the job runs.
};

// Builds the job for a scenario's program. Throws InputError for a mistake in `config`. Missing
// prerequisites are left for `check_prerequisites` to report.
Job make_job(const ProgramConfig& config);

// Throws a single Failure that lists every prerequisite that this machine or this user lacks.
void check_prerequisites(const Job& job);

}  // namespace prostore
