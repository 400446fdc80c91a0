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

// A scenario's program, spelled out for this machine. Both commands are for `sh`, and start at the
// root of the LUN's file system.
struct Job {
  std::string tool;  // For the results, where another might have done the work.
  std::string prepare;
  std::string command;
  std::vector<Reading> readings;
  std::vector<Prerequisite> needs;
  std::vector<std::string> missing;  // Whatever else it lacks, each with its remedy.
  std::vector<std::string> notes;    // For the user, before it runs.
};

// Throws InputError.
Job make_job(const ProgramConfig& config);

// Throws one Failure that names everything that this machine or this user lacks.
void check_prerequisites(const Job& job);

}  // namespace prostore
