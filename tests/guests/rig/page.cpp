#include "tests/guests/rig/page.h"

#include <absl/strings/str_replace.h>
#include <fmt/format.h>

#include <regex>
#include <sstream>

#include "core/error.h"
#include "core/text_file.h"

namespace prostore {
namespace {

// The command that starts with `line`, and may go on in `rest`.
std::string whole_command(std::string line, std::istream& rest) {
  std::string command = line;
  while (line.ends_with('\\') && std::getline(rest, line)) {
    command += "\n" + line;
  }
  if (std::smatch match; std::regex_search(command, match, std::regex(R"([^<]<<'?(\w+))"))) {
    const std::string end = match[1];
    while (line != end && std::getline(rest, line)) {
      command += "\n" + line;
    }
  }
  return command;
}

}  // namespace

Page::Page(const std::string& name, const Replacements& replacements) : name_("docs/" + name) {
  std::istringstream text(
      absl::StrReplaceAll(read_text_file(PROSTORE_SOURCE_DIR "/" + name_), replacements));
  std::string heading;
  std::string fence;  // The line that opened the block; empty outside one.
  for (std::string line; std::getline(text, line);) {
    if (line.starts_with("```")) {
      fence = fence.empty() ? line : "";
    } else if (fence.empty() && line.starts_with('#')) {
      heading = line.substr(line.find(' ') + 1);
    } else if (fence == "```sh" && !line.empty()) {
      steps_.push_back({heading, whole_command(line, text)});
    }
  }
}

std::vector<std::string> Page::commands(const std::string& heading) const {
  std::vector<std::string> found;
  for (const Step& step : steps_) {
    if (step.heading == heading) {
      found.push_back(step.command);
    }
  }
  if (found.empty()) {
    throw Failure(fmt::format(R"({} has no sh block under "{}"; change the test with the page)",
                              name_, heading));
  }
  return found;
}

std::string Page::follow(const std::string& heading, Shell& shell) const {
  std::string output;
  for (const std::string& command : commands(heading)) {
    const std::string more = shell.run(command);
    output += more.empty() ? "" : more + "\n";
  }
  return output;
}

std::set<std::string> Page::headings() const {
  std::set<std::string> found;
  for (const Step& step : steps_) {
    found.insert(step.heading);
  }
  return found;
}

}  // namespace prostore
