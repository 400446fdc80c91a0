// Every string that is not a literal here goes through `markup_text`, apart from the drawings.
#include "lab/report/html.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <set>
#include <sstream>

#include "core/escape.h"
#include "emulator/device_model.h"
#include "lab/report/tables.h"

namespace prostore::lab {
namespace {

constexpr auto kStyleSheets = std::to_array<std::pair<std::string_view, std::string_view>>({
#include "style_sheets.inc"
});

std::string element(std::string_view tag, std::string_view text, std::string_view css_class = "") {
  return fmt::format("<{0}{1}>{2}</{0}>", tag,
                     css_class.empty() ? "" : fmt::format(" class=\"{}\"", css_class),
                     markup_text(text));
}

std::string table(const std::string& headings, const std::string& rows) {
  return fmt::format("<div class=\"wide\"><table>\n{}<tbody>\n{}</tbody></table></div>\n",
                     headings.empty() ? "" : "<thead><tr>" + headings + "</tr></thead>\n", rows);
}

// Splits the text into paragraphs at its empty lines.
std::string paragraphs(const std::string& text) {
  std::string html;
  std::string paragraph;
  std::istringstream lines(text + "\n\n");
  for (std::string line; std::getline(lines, line);) {
    absl::StripAsciiWhitespace(&line);
    if (!line.empty()) {
      paragraph += (paragraph.empty() ? "" : " ") + line;
    } else if (!paragraph.empty()) {
      html += element("p", std::exchange(paragraph, {})) + '\n';
    }
  }
  return html;
}

std::string claims(const Plan& plan, const Findings& findings) {
  std::string rows;
  for (std::size_t claim = 0; claim < findings.verdicts.size(); ++claim) {
    const Verdict& verdict = findings.verdicts[claim];
    const std::string where = plan.grid.name_of(verdict.worst.point);
    const std::string range = format_range(findings, claim);
    rows += fmt::format("<tr><td>{}{}</td>{}<td class=\"number\"><b>{}</b>{}{}</td>{}{}</tr>\n",
                        markup_text(verdict.claim.title), element("small", verdict.claim.value),
                        element("td", verdict.claim.paper), markup_text(format_measured(verdict)),
                        where.empty() ? "" : element("small", "at " + where),
                        range.empty() ? "" : element("small", "repeats: " + range),
                        element("td", format_bounds(verdict.claim), "number"),
                        verdict.claim.observation ? element("td", format_appearance(verdict))
                        : verdict.holds()         ? element("td", "holds", "holds")
                                                  : element("td", "fails", "fails"));
  }
  return rows.empty() ? ""
                      : table(element("th", "Claim") + element("th", "Paper") +
                                  element("th", "Measured", "number") +
                                  element("th", "Needed", "number") + element("th", "Result"),
                              rows);
}

std::string notes(const Findings& findings) {
  std::string items;
  for (const std::string& note : findings.notes) {
    items += element("li", note) + '\n';
  }
  return items.empty() ? "" : "<ul>\n" + items + "</ul>\n";
}

std::string figures(const Findings& findings, const std::vector<std::string>& drawings) {
  std::string html;
  for (std::size_t index = 0; index < drawings.size(); ++index) {
    html += fmt::format("<figure>\n{}<figcaption><b>Figure {}.</b> {}</figcaption></figure>\n",
                        drawings[index].substr(drawings[index].find("<svg")), index + 1,
                        markup_text(findings.figures[index].title));
  }
  return html;
}

std::string runs(const Plan& plan, const Findings& findings) {
  const auto cells = [&plan](const std::vector<std::string>& row, std::string_view tag) {
    std::string html;
    for (std::size_t column = 0; column < row.size(); ++column) {
      html += element(tag, row[column], column < plan.grid.axes.size() ? "label" : "number");
    }
    return html;
  };
  const Rows all = table_of_runs(plan, findings);
  std::string rows;
  for (std::size_t row = 1; row < all.size(); ++row) {
    rows += "<tr>" + cells(all[row], "td") + "</tr>\n";
  }
  return findings.measures.empty() ? "" : table(cells(all.front(), "th"), rows);
}

std::string setup_row(const std::string& heading, const std::vector<Assignment>& settings) {
  std::string html;
  for (const Assignment& setting : settings) {
    html += element("code", setting.key + '=' + setting.value) + ' ';
  }
  return html.empty() ? "" : fmt::format("<tr>{}<td>{}</td></tr>\n", element("th", heading), html);
}

std::string describe_drive(const std::string& disk) {
  if (canonical_name(disk) == kNoDisk) {
    return "none, which adds no delay";
  }
  const DeviceModel model = load_device_model(disk);
  return fmt::format("{}{}{}", model.identity.name, model.description.empty() ? "" : ": ",
                     model.description);
}

// Lists the settings that the file and the flags made. Defaults are left out.
std::string setup(const Plan& plan) {
  const Experiment& experiment = plan.experiment;
  Scenario base;
  base.read(experiment.base, experiment.folder());
  std::vector<Assignment> general = experiment.base;
  std::erase_if(general,
                [](const Assignment& setting) { return setting.key.starts_with("client."); });

  std::set<std::string> drives;
  std::set<std::string> active;
  for (const Run& run : plan.runs) {
    drives.insert(run.scenario.engine.disk);
    for (const ClientConfig& client : run.scenario.active_clients()) {
      active.insert(client.name);
    }
  }
  std::string rows;
  for (const std::string& disk : drives) {
    rows += fmt::format("<tr><th>Drive</th>{}</tr>\n", element("td", describe_drive(disk)));
  }
  rows += setup_row("Scenario", general);
  for (ClientConfig& client : base.clients) {
    Settings settings;
    client.declare(settings);
    std::vector<Assignment> given = settings.snapshot();
    std::erase_if(given, [&client](const Assignment& setting) {
      return setting.key == "name" || !client.origins.contains(setting.key);
    });
    rows += active.contains(client.name) ? setup_row("Client " + client.name, given) : "";
  }
  for (const Variant& variant : experiment.variants) {
    rows += plan.mode == Mode::kLive && !variant.live
                ? ""
                : setup_row("Variant " + variant.name, variant.settings);
  }
  for (std::size_t index = 0; index < experiment.sweeps.size(); ++index) {
    const Sweep& sweep = experiment.sweeps[index];
    rows +=
        setup_row("Sweep " + sweep.name,
                  {{sweep.key, fmt::to_string(fmt::join(plan.grid.axes[index + 1].labels, ", "))}});
  }
  rows += plan.mode == Mode::kLive ? setup_row("Shortened for a live run", experiment.live) : "";
  return table("", rows + setup_row("Command line", plan.flags));
}

std::string reproduction(const Plan& plan) {
  const Experiment& experiment = plan.experiment;
  const bool live = plan.mode == Mode::kLive;
  std::string command = "prostore experiment run " +
                        shell_word(experiment.file.empty() ? experiment.name : experiment.file) +
                        (live ? " --live" : "");
  for (const Assignment& flag : plan.flags) {
    command += flag.origin == "--" + flag.key
                   ? fmt::format(" {} {}", flag.origin, shell_word(flag.value))
                   : " --set " + shell_word(flag.key + '=' + flag.value);
  }
  return element("pre", command + " --out report") +
         element("p", fmt::format("This is prostore " PROSTORE_VERSION
                                  ". {} To change the experiment, save the scenario below as a "
                                  "file that ends in .xml, and run that.",
                                  live ? "A live run makes the same requests again, but its times "
                                         "vary with the machine and its load."
                                       : "A simulated run gives the same numbers each time."));
}

std::string section(std::string_view heading, const std::string& content) {
  return content.empty() ? "" : fmt::format("{}\n{}\n", element("h2", heading), content);
}

}  // namespace

std::string report_html(const Plan& plan, const Findings& findings,
                        const std::vector<std::string>& drawings) {
  const Experiment& experiment = plan.experiment;
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
{}
<style>
{}</style>
</head>
<body>
{}
<p class="byline">{}{}.</p>
)",
                     element("title", experiment.title), kStyleSheets.front().second,
                     element("h1", experiment.title),
                     experiment.source.empty() ? "" : markup_text(experiment.source) + "<br>",
                     markup_text(describe_mode(plan))) +
         paragraphs(experiment.about) + section("Claims", claims(plan, findings)) +
         section("Warnings", notes(findings)) + section("Figures", figures(findings, drawings)) +
         section("Results", runs(plan, findings)) + section("Setup", setup(plan)) +
         section("Reproducing it", reproduction(plan)) +
         section("Scenario", element("pre", experiment.text)) + "</body>\n</html>\n";
}

}  // namespace prostore::lab
