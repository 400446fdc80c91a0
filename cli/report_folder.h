#pragma once

#include "cli/output.h"
#include "lab/experiments/findings.h"

namespace prostore::cli {

// The files of an experiment's --out. It finds what would keep them from being written before
// anything runs. Every method may throw InputError or Failure.
class ReportFolder {
 public:
  ReportFolder(const std::string& path, const lab::Plan& plan);

  // Gives the report's path.
  std::string write(const lab::Findings& findings, const Json& json) const;

 private:
  void refuse_if_input(const std::string& file) const;

  std::filesystem::path path_;
  const lab::Plan& plan_;
};

}  // namespace prostore::cli
