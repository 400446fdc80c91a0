// `prostore disk`, whose subcommands are in two files.
#pragma once

#include <memory>
#include <string>

#include "cli/command_line.h"
#include "cli/plot.h"

namespace prostore::cli {

// What they share.
struct DiskOptions {
  std::string disk;
  std::string plot;
  bool json = false;

  void add_disk(const Arguments& command);
  void add_plot(const Arguments& command);
  // To the --plot file or else, unless the output is JSON, to the terminal.
  void show_plot(const std::vector<Panel>& panels) const;
};

// import, fit and validate.
void add_calibration(const Arguments& disk, const std::shared_ptr<DiskOptions>& shared);

}  // namespace prostore::cli
