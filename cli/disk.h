// `prostore disk`, whose subcommands are in two files.
#pragma once

#include <memory>
#include <string>

#include "cli/command_line.h"
#include "cli/plot.h"

namespace prostore::cli {

// The options that the subcommands share.
struct DiskOptions {
  std::string disk;
  std::string plot;
  bool json = false;

  void add_disk(const Arguments& command);
  void add_plot(const Arguments& command);
  // Saves the plot to the --plot file. Without one, draws it on the terminal unless the output is
  // JSON.
  void show_plot(const std::vector<Panel>& panels) const;
};

// Adds the subcommands import, fit and validate.
void add_calibration(const Arguments& disk, const std::shared_ptr<DiskOptions>& shared);

}  // namespace prostore::cli
