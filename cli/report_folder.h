#pragma once

#include "cli/output.h"
#include "lab/experiments/findings.h"

namespace prostore::cli {

// The folder that an experiment's --out names. The constructor checks that the files can be
// written, so that a mistake shows before anything runs. Every method may throw InputError or
// Failure.
class ReportFolder {
 public:
  ReportFolder(const std::string& path, const lab::Plan& plan);

  // Writes the files, and gives the report's path.
  std::string write(const lab::Findings& findings, const Json& json) const;

 private:
  void refuse_if_input(const std::string& file) const;

  std::filesystem::path path_;
  const lab::Plan& plan_;
};

}  // namespace prostore::cli
