#include "cli/report_folder.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstring>
#include <nlohmann/json.hpp>

#include "cli/output_file.h"
#include "core/error.h"
#include "lab/report/csv.h"
#include "lab/report/html.h"
#include "lab/sim/scenario_inputs.h"

namespace prostore::cli {
namespace {

constexpr const char* kReport = "report.html";
constexpr const char* kRuns = "runs.csv";
constexpr const char* kClaims = "claims.csv";
constexpr const char* kResults = "results.json";

std::string name_for(const lab::Figure& figure, std::string_view extension) {
  return fmt::format("figure-{}.{}", figure.name, extension);
}

}  // namespace

ReportFolder::ReportFolder(const std::string& path, const lab::Plan& plan)
    : path_(path), plan_(plan) {
  std::vector<std::string> names{kReport, kRuns, kClaims, kResults};
  for (const lab::Figure& figure : plan.experiment.figures) {
    require_gnuplot();
    names.push_back(name_for(figure, "svg"));
    names.push_back(name_for(figure, "csv"));
  }
  for (const std::string& name : names) {
    refuse_if_input(path_ / name);
  }
  std::error_code error;
  create_directories(path_, error);
  if (error || access(path.c_str(), W_OK | X_OK) != 0) {
    throw InputError(fmt::format("--out: cannot write in {}: {}; choose another folder", path,
                                 error ? error.message() : std::strerror(errno)));
  }
}

std::string ReportFolder::write(const lab::Findings& findings, const Json& json) const {
  write_file(path_ / kResults, json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
  write_file(path_ / kRuns, lab::runs_csv(plan_, findings));
  write_file(path_ / kClaims, lab::claims_csv(plan_, findings));
  std::vector<std::string> drawings;
  for (const lab::Figure& figure : plan_.experiment.figures) {
    const Panel& panel = findings.figures[drawings.size()];
    drawings.push_back(render_figure(panel, fmt::format("figure{}_", drawings.size() + 1)));
    write_file(path_ / name_for(figure, "csv"), lab::figure_csv(panel));
    write_file(path_ / name_for(figure, "svg"), drawings.back());
  }
  write_file(path_ / kReport, lab::report_html(plan_, findings, drawings));
  return path_ / kReport;
}

void ReportFolder::refuse_if_input(const std::string& file) const {
  for (const lab::Run& run : plan_.runs) {
    std::vector<std::string> inputs = inputs_of(run.scenario);
    inputs.push_back(plan_.experiment.file);
    for (const std::string& input : inputs) {
      if (overwrites(file, input)) {
        throw InputError(
            fmt::format("--out: {} is an input of this run; choose another folder", file));
      }
    }
  }
}

}  // namespace prostore::cli
