#pragma once

#include <functional>
#include <optional>
#include <string>

#include "cli/outline.h"
#include "core/settings.h"

namespace CLI {  // NOLINT(readability-identifier-naming): CLI11's name.
class App;
}

namespace prostore::cli {

// Describes a command's arguments. It keeps CLI11's large header out of each subcommand's file.
// Variables must outlive the parse.
class Arguments {
 public:
  explicit Arguments(CLI::App& app) : app_(&app) {}

  // `action` runs after the whole line is parsed. A subcommand also takes its parent's flags.
  Arguments subcommand(const std::string& name, const std::string& help,
                       std::function<void()> action) const;
  // Adds a subcommand that has no action, and must be followed by one of its own subcommands.
  Arguments group(const std::string& name, const std::string& help) const;

  void required(const std::string& name, std::string& value, const std::string& help) const;
  // Adds an optional argument, which is positional unless its name starts with dashes.
  void optional(const std::string& name, std::string& value, const std::string& help) const;
  // Adds an optional argument for which an empty value differs from an absent one.
  void optional(const std::string& name, std::optional<std::string>& value,
                const std::string& help) const;
  void flag(const std::string& name, bool& value, const std::string& help) const;
  // Adds an argument that may be given many times. `take` gets each value in order.
  void each(const std::string& name, const std::string& placeholder,
            std::function<void(const std::string&)> take, const std::string& help) const;
  // Adds a flag with one value. If it is given again, `take` gets the last, and a warning says so.
  void last(const std::string& name, const std::string& placeholder,
            const std::function<void(const std::string&)>& take, const std::string& help) const;
  // Adds a --flag for each setting. Those that are given go to `take`, as for `last`. The flag of
  // the setting `repeatable` may be given many times.
  void settings(const Settings& settings, const std::function<void(Assignment)>& take,
                std::string_view repeatable = {}) const;
  // Adds a --flag for each setting, which sets it directly. `settings` must outlive the parse.
  void settings(const Settings& settings) const;

  void footer(std::function<std::string()> text) const;

  // Keeps this subcommand out of help, errors and outlines.
  void hide() const;
  // Gives this command and its subcommands, as they have been described so far.
  Outline outline() const;

 private:
  CLI::App* app_;
};

// Appends a flag's assignment to those of the flags before it, and warns if it overrides one.
void add_assignment(std::vector<Assignment>& flags, Assignment flag);

// Parses the line, runs the chosen action, reports any error, and gives the exit status.
// Passwords in `argv` are overwritten.
int run(int argc, char** argv, const std::function<void(const Arguments&)>& describe);

}  // namespace prostore::cli
