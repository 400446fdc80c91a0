#include "cli/command_line.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spdlog/cfg/env.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>

#include "cli/passwords.h"
#include "core/error.h"
#include "core/escape.h"

namespace prostore::cli {
namespace {

constexpr int kFailure = 1;
constexpr int kBadInput = 2;

const char* placeholder_for(Setting::Type type) {
  switch (type) {
    case Setting::Type::kNumber:
      return "N";
    case Setting::Type::kSize:
      return "SIZE";
    case Setting::Type::kTime:
      return "TIME";
    default:
      return "TEXT";
  }
}

bool is_shown(const CLI::App* app) { return !app->get_group().empty(); }

Outline::Argument outline_of(const CLI::Option& option) {
  Outline::Argument argument{.help = option.get_description(),
                             .required = option.get_required(),
                             .repeats = option.get_allow_extra_args()};
  if (option.get_positional()) {
    argument.names = {option.get_name(true)};
    return argument;
  }
  for (const std::string& name : option.get_snames()) {
    argument.names.push_back("-" + name);
  }
  for (const std::string& name : option.get_lnames()) {
    argument.names.push_back("--" + name);
  }
  if (option.get_items_expected_max() > 0) {
    argument.placeholder = option.get_type_name();
  }
  return argument;
}

Outline outline_of(const CLI::App& app, const std::string& path) {
  Outline outline{.name = app.get_name(),
                  .path = path,
                  .help = app.get_description(),
                  .footer = app.get_footer()};
  for (const CLI::Option* option : app.get_options()) {
    if (option != app.get_help_ptr()) {
      (option->get_positional() ? outline.operands : outline.flags).push_back(outline_of(*option));
    }
  }
  for (const CLI::App* command : app.get_subcommands(is_shown)) {
    outline.commands.push_back(outline_of(*command, path + " " + command->get_name()));
  }
  return outline;
}

// Names the help page of the deepest subcommand on the line.
std::string explain(const CLI::ParseError& error, const CLI::App& root) {
  const CLI::App* app = &root;
  std::string command = root.get_name();
  while (!app->get_subcommands().empty()) {
    app = app->get_subcommands().front();
    command += " " + app->get_name();
  }
  std::string cause = error.what();
  if (app->get_require_subcommand_min() > 0) {
    std::vector<std::string> names;
    for (const CLI::App* choice : app->get_subcommands(is_shown)) {
      names.push_back(choice->get_name());
    }
    const std::vector<std::string> extra = root.remaining(true);
    cause = fmt::format("{}; choose from {}",
                        extra.empty() ? "no command" : "unknown command \"" + extra.front() + '"',
                        fmt::join(names, ", "));
  }
  return fmt::format("{}; see `{} --help`", cause, command);
}

// CLI11 refuses a repeated option unless it was told to keep the last value, or all of them.
void warn_of_dropped_values(const CLI::App* command) {
  for (; command != nullptr; command = command->get_parent()) {
    for (const CLI::Option* option : command->get_options()) {
      const std::vector<std::string>& values = option->results();
      if (option->get_multi_option_policy() == CLI::MultiOptionPolicy::TakeLast &&
          std::ranges::adjacent_find(values, std::not_equal_to()) != values.end()) {
        spdlog::warn("{} is given {} times, and only the last counts: \"{}\"", option->get_name(),
                     values.size(), printable(values.back()));
      }
    }
  }
}

// Says whether the flag adds to earlier flags with the same key, instead of overriding them.
bool accumulates(const Assignment& flag) {
  return flag.key == "enable" || flag.key == "replay.original.enable" || flag.key == "plugin" ||
         flag.key.starts_with("fault.member-failure.") || flag.origin == "--trace";
}

}  // namespace

void add_assignment(std::vector<Assignment>& flags, Assignment flag) {
  const auto earlier = std::ranges::find(flags.rbegin(), flags.rend(), flag.key, &Assignment::key);
  if (earlier != flags.rend() && earlier->value != flag.value && !accumulates(flag)) {
    spdlog::warn("{}", printable(fmt::format(R"({}: {} is now "{}", in place of the "{}" from {})",
                                             flag.origin, flag.key, flag.value, earlier->value,
                                             earlier->origin)));
  }
  flags.push_back(std::move(flag));
}

Arguments Arguments::subcommand(const std::string& name, const std::string& help,
                                std::function<void()> action) const {
  CLI::App* app = app_->add_subcommand(name, help);
  app->fallthrough()->require_subcommand(0, 0)->callback([app, action = std::move(action)] {
    warn_of_dropped_values(app);
    action();
  });
  return Arguments(*app);
}

Arguments Arguments::group(const std::string& name, const std::string& help) const {
  return Arguments(*app_->add_subcommand(name, help)->fallthrough()->require_subcommand(1));
}

void Arguments::required(const std::string& name, std::string& value,
                         const std::string& help) const {
  app_->add_option(name, value, help)->required();
}

void Arguments::optional(const std::string& name, std::string& value,
                         const std::string& help) const {
  app_->add_option(name, value, help);
}

void Arguments::optional(const std::string& name, std::optional<std::string>& value,
                         const std::string& help) const {
  app_->add_option_function<std::string>(
      name, [&value](const std::string& text) { value = text; }, help);
}

void Arguments::flag(const std::string& name, bool& value, const std::string& help) const {
  app_->add_flag(name, value, help)->take_last();
}

void Arguments::each(const std::string& name, const std::string& placeholder,
                     std::function<void(const std::string&)> take, const std::string& help) const {
  app_->add_option_function<std::vector<std::string>>(
          name,
          [take = std::move(take)](const std::vector<std::string>& values) {
            std::ranges::for_each(values, take);
          },
          help)
      ->allow_extra_args(!name.starts_with('-'))
      ->type_name(placeholder);
}

void Arguments::last(const std::string& name, const std::string& placeholder,
                     const std::function<void(const std::string&)>& take,
                     const std::string& help) const {
  app_->add_option_function<std::string>(name, take, help)->take_last()->type_name(placeholder);
}

void Arguments::settings(const Settings& settings, const std::function<void(Assignment)>& take,
                         std::string_view repeatable) const {
  for (const Setting& setting : settings.all()) {
    const std::string flag = "--" + setting.key;
    const auto assign = [take, flag, key = setting.key](const std::string& value) {
      take({key, value, flag});
    };
    if (setting.type == Setting::Type::kSwitch) {
      app_->add_flag_function(
              flag, [assign](std::int64_t count) { assign(to_text(count > 0)); }, setting.help)
          ->take_last();
      continue;
    }
    if (setting.key == repeatable) {
      each(flag, placeholder_for(setting.type), assign, setting.help + "; may be repeated");
      continue;
    }
    const std::string preset = setting.get();
    last(flag, placeholder_for(setting.type), assign,
         preset.empty() || preset == "0" ? setting.help
                                         : fmt::format("{} (default: {})", setting.help, preset));
  }
}

void Arguments::settings(const Settings& settings) const {
  this->settings(settings,
                 [&settings](const Assignment& assignment) { settings.apply(assignment); });
}

void Arguments::footer(std::function<std::string()> text) const { app_->footer(std::move(text)); }

void Arguments::hide() const { app_->group(""); }

Outline Arguments::outline() const { return outline_of(*app_, app_->get_name()); }

int run(int argc, char** argv, const std::function<void(const Arguments&)>& describe) {
  // CLI11 takes its words from the back.
  std::vector<std::string> words;
  for (int index = argc - 1; index > 0; --index) {
    words.emplace_back(argv[index]);
    overwrite_passwords({argv[index], words.back().size()});
  }

  spdlog::set_default_logger(spdlog::stderr_color_mt("prostore"));
  spdlog::set_pattern("prostore: %^%l%$: %v");
  spdlog::cfg::load_env_levels();

  CLI::App app("A pro-active disk, emulated over iSCSI", "prostore");
  try {
    app.set_version_flag("--version", "prostore " PROSTORE_VERSION);
    app.require_subcommand(1);
    describe(Arguments(app));
    app.parse(std::move(words));
    if (std::fflush(stdout) != 0) {
      throw Failure("cannot write to standard output");
    }
    return 0;
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    spdlog::error("{}", explain(error, app));
    return kBadInput;
  } catch (const InputError& error) {
    spdlog::error("{}", error.what());
    return kBadInput;
  } catch (const std::exception& error) {
    spdlog::error("{}", error.what());
    return kFailure;
  }
}

}  // namespace prostore::cli
