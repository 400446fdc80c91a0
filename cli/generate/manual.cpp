#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/engine_flags.h"
#include "cli/generate/generate.h"

namespace prostore::cli {
namespace {

// Escapes text for roff, which would otherwise turn dashes and quotes into typographic ones, and
// take a leading dot for a request.
std::string roff(const std::string& text) {
  return (text.starts_with('.') ? R"(\&)" : "") + absl::StrReplaceAll(text, {{"\\", R"(\e)"},
                                                                             {"-", R"(\-)"},
                                                                             {"'", R"(\(aq)"},
                                                                             {"`", R"(\(ga)"},
                                                                             {"\"", R"(\(dq)"},
                                                                             {"^", R"(\(ha)"},
                                                                             {"~", R"(\(ti)"},
                                                                             {"µ", R"(\(mc)"}});
}

std::string bold(const std::string& text) { return R"(\fB)" + roff(text) + R"(\fR)"; }
std::string italic(const std::string& text) { return R"(\fI)" + roff(text) + R"(\fR)"; }

std::string entry(const std::string& tag, const std::string& help) {
  return fmt::format(".TP\n{}\n{}\n", tag, roff(help));
}

std::string tag_of(const Outline::Argument& flag) {
  return bold(fmt::to_string(fmt::join(flag.names, ", "))) +
         (flag.placeholder.empty() ? "" : " " + italic(flag.placeholder));
}

std::string synopsis_of(const Outline& command) {
  std::string line = bold(command.path);
  if (!command.flags.empty()) {
    line += " [" + italic("FLAGS") + "]";
  }
  for (const Outline::Argument& flag : command.flags) {
    line += flag.required ? " " + bold(flag.names.back()) + " " + italic(flag.placeholder) : "";
  }
  for (const Outline::Argument& operand : command.operands) {
    const std::string name = italic(operand.names.back()) + (operand.repeats ? "..." : "");
    line += operand.required ? " " + name : " [" + name + "]";
  }
  return command.commands.empty() ? line : line + " " + italic("COMMAND");
}

// A footer is prose, and indented rows of a key, perhaps its default, and its help.
std::string typeset_footer(const std::string& footer) {
  std::string text;
  const std::vector<std::string> lines = absl::StrSplit(footer, '\n', absl::SkipWhitespace());
  for (const std::string& line : lines) {
    std::vector<std::string> cells = absl::StrSplit(line, "  ", absl::SkipWhitespace());
    for (std::string& cell : cells) {
      absl::StripAsciiWhitespace(&cell);
    }
    if (line.starts_with("  ") && cells.size() > 1) {
      text +=
          entry(bold(cells[0]) + (cells.size() > 2 ? " = " + roff(cells[1]) : ""), cells.back());
    } else {
      text += ".PP\n" + roff(line) + "\n";
    }
  }
  return text;
}

// Several footers list the tunables, which the page has once.
std::string typeset_commands(const Outline& parent, const std::string& tunables) {
  std::string text;
  for (const Outline& command : parent.commands) {
    text += fmt::format(".SS \"{}\"\n{}\n.PP\n{}.\n", roff(command.path), synopsis_of(command),
                        roff(command.help));
    for (const Outline::Argument& operand : command.operands) {
      text += entry(italic(operand.names.back()), operand.help);
    }
    for (const Outline::Argument& flag : command.flags) {
      text += entry(tag_of(flag), flag.help);
    }
    text += typeset_footer(
        absl::StrReplaceAll(command.footer, {{tunables, "TUNABLES, below, has keys for --set."}}));
    text += typeset_commands(command, tunables);
  }
  return text;
}

}  // namespace

std::string fill_manual(const std::string& text, const Outline& root) {
  std::string summary;
  for (const Outline& command : root.commands) {
    summary += fmt::format(".TP 12\n{}\n{}\n", bold(command.name), roff(command.help));
  }
  const std::string tunables = describe_tunables();
  return absl::StrReplaceAll(text, {{"@VERSION@", PROSTORE_VERSION},
                                    {"@SUMMARY@\n", summary},
                                    {"@COMMANDS@\n", typeset_commands(root, tunables)},
                                    {"@TUNABLES@\n", typeset_footer(tunables)}});
}

}  // namespace prostore::cli
