#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <set>

#include "cli/generate/generate.h"
#include "emulator/catalog.h"
#include "engine/engine.h"
#include "lab/experiments/catalog.h"

namespace prostore::cli {
namespace {

// The names of each kind of value that has any.
std::map<std::string, std::set<std::string>> names_by_kind() {
  std::map<std::string, std::set<std::string>> names;
  for (const BuiltinProfile& profile : builtin_profiles()) {
    names["profile"].emplace(profile.name);
  }
  names["disk"] = names["profile"];
  names["disk"].emplace(kNoDisk);
  for (const lab::Experiment& experiment : lab::builtin_experiments()) {
    names["experiment"].insert(experiment.name);
  }
  for (const std::string& scheduler : scheduler_names()) {
    names["scheduler"].insert(scheduler);
  }
  for (const std::string& layout : array_kind_names()) {
    names["layout"].insert(layout);
  }
  Clock clock;
  const Engine engine(clock, {});
  for (const AppHost::Entry& app : engine.apps().all()) {
    names["app"].insert(app.name);
  }
  names["app"].emplace(kAutomaticApps);
  for (const Setting& tunable : engine.tunables().all()) {
    names["tunable"].insert(tunable.key);
    names["assignment"].insert(tunable.key + "=");
    // Each kind of fault has tunables such as fault.KIND.count.
    const std::vector<std::string> parts = absl::StrSplit(tunable.key, '.');
    if (parts.size() > 2 && parts[0] == "fault") {
      names["fault"].insert(parts[1]);
    }
  }
  return names;
}

// What an argument's value is, by the way that --help spells it.
std::string kind_of(const Outline::Argument& argument, const Outline& command) {
  static const std::map<std::string, std::string> kinds = {
      {"--disk", "disk"}, {"DISK", "profile"}, {"--scheduler", "scheduler"}, {"--layout", "layout"},
      {"APP", "app"},     {"APP,...", "app"},  {"KEY", "tunable"},           {"KIND", "fault"},
      {"N", "number"},    {"SIZE", "number"},  {"TIME", "number"},           {"OFFSET", "number"}};
  const std::string& name = argument.names.back();
  if (name == "NAME" && command.path.starts_with("prostore experiment")) {
    return "experiment";
  }
  // Only a command that runs apps has the tunables among the keys of its --set.
  if (name == "--set" && std::ranges::any_of(command.flags, [](const Outline::Argument& flag) {
        return flag.names.back() == "--enable";
      })) {
    return "assignment";
  }
  for (const std::string& spelling : {name, argument.placeholder}) {
    if (const auto found = kinds.find(spelling); found != kinds.end()) {
      return found->second;
    }
  }
  return "file";
}

// `inherited` has the kinds of the flags that the command's parents give it.
std::string completion_cases(const Outline& command,
                             const std::map<std::string, std::string>& inherited, bool is_root) {
  std::map<std::string, std::string> flags = inherited;
  for (const Outline::Argument& flag : command.flags) {
    for (const std::string& name : flag.names) {
      flags[name] = flag.placeholder.empty() ? "switch" : kind_of(flag, command);
    }
  }
  std::string text = fmt::format("    '{}')\n      commands=(", command.path);
  for (const Outline& child : command.commands) {
    text += " " + child.name;
  }
  text += " )\n      operands=(";
  for (const Outline::Argument& operand : command.operands) {
    text += " " + kind_of(operand, command);
  }
  text += !command.operands.empty() && command.operands.back().repeats ? " ... )" : " )";
  text += "\n      flags=(";
  for (const auto& [name, kind] : flags) {
    text += fmt::format(" [{}]={}", name, kind);
  }
  text += " ) ;;\n";
  for (const Outline& child : command.commands) {
    text += completion_cases(child, is_root ? inherited : flags, false);
  }
  return text;
}

}  // namespace

std::string fill_completion(const std::string& text, const Outline& root) {
  std::string names;
  for (const auto& [kind, choices] : names_by_kind()) {
    names += fmt::format("    {}) names=('{}') ;;\n", kind, fmt::join(choices, "' '"));
  }
  return absl::StrReplaceAll(
      text, {{"    # @COMMANDS@\n", completion_cases(root, {{"--help", "switch"}}, true)},
             {"    # @NAMES@\n", names}});
}

}  // namespace prostore::cli
