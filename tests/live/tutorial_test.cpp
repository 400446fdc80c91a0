// Runs the commands of docs/tutorial.md, and compares their output with what the page shows.
#include <map>

#include "tests/support/live.h"

namespace prostore {
namespace {

// An `sh` block of the page, and the `text` block that shows its output, if there is one.
struct TutorialStep {
  std::string commands;
  std::string output;
};
using TutorialSections = std::map<std::string, std::vector<TutorialStep>>;

// By heading. A section without commands is left out.
TutorialSections read_tutorial_page() {
  std::istringstream page(read_file(PROSTORE_SOURCE_DIR "/docs/tutorial.md"));
  TutorialSections sections;
  std::string heading;
  std::string* block = nullptr;
  for (std::string line; std::getline(page, line);) {
    if (line == "```sh") {
      block = &sections[heading].emplace_back().commands;
    } else if (line == "```text") {
      block = &sections.at(heading).back().output;
    } else if (line == "```") {
      block = nullptr;
    } else if (block != nullptr) {
      *block += line + "\n";
    } else if (line.starts_with("## ")) {
      heading = line.substr(3);
    }
  }
  return sections;
}

struct TutorialPage : LiveTest {
  static Words with_prostore_on_path(const std::string& commands) {
    return {"sh", "-ec", "PATH=\"$0:$PATH\"\n" + commands, PROSTORE_BINARY_DIR};
  }
  // For a step of one command. It replaces the shell, so a signal to the process reaches it.
  static Words with_flags(const TutorialStep& step, const std::string& flags) {
    const std::string line = step.commands.substr(0, step.commands.rfind('\n'));
    return with_prostore_on_path("exec " + line + " " + flags);
  }
  std::string follow(const TutorialStep& step) const {
    return output_of(with_prostore_on_path(step.commands));
  }

  const TutorialSections sections = read_tutorial_page();
};

TEST_F(TutorialPage, HasNoCommandsOutsideTheSectionsThatAreTested) {
  using testing::Key;
  EXPECT_THAT(sections, testing::UnorderedElementsAre(
                            Key("Watch the demo"), Key("Simulate a workload"),
                            Key("Turn on an app"), Key("Plot a figure"), Key("Use a live disk")));
}

TEST_F(TutorialPage, TheDemoPrintsARowForEachHalf) {
  const auto& steps = sections.at("Watch the demo");
  ASSERT_EQ(steps.size(), 1);
  EXPECT_THAT(
      output_of(with_flags(steps[0], "--duration 2s")),
      AllOf(HasSubstr("worst"), HasSubstr("before (flush off)"), HasSubstr("after (flush on)")));
}

TEST_F(TutorialPage, TheSimulationsPrintWhatItShowsAndDrawTheFigure) {
  for (const char* heading : {"Simulate a workload", "Turn on an app", "Plot a figure"}) {
    for (const TutorialStep& step : sections.at(heading)) {
      EXPECT_EQ(follow(step), step.output) << "under \"" << heading << '"';
    }
  }
  EXPECT_THAT(read_file(folder / "worst.svg"),
              AllOf(HasSubstr("flush.enabled=off"), HasSubstr("flush.enabled=on")));
}

TEST_F(TutorialPage, TheLiveDiskGetsTheDataOnlyOnceItPulls) {
  if (access("/dev/fuse", W_OK) != 0) {
    GTEST_SKIP() << "needs /dev/fuse";
  }
  std::vector<TutorialStep> steps = sections.at("Use a live disk");
  ASSERT_EQ(steps.size(), 4);
  server.emplace(command(with_flags(steps[0], "--listen 127.0.0.1:0")));
  std::string& attach = steps[1].commands;
  attach.replace(attach.find("URL"), 3, server->await_ready());
  Background shim(command(with_flags(steps[1], "")));
  EXPECT_EQ(shim.await_ready(), "lun/disk");

  EXPECT_EQ(follow(steps[2]), steps[2].output);
  // A busy machine may need longer than the page's pause.
  std::string printed;
  eventually([&] { return (printed = follow(steps[3])) == steps[3].output; });
  EXPECT_EQ(printed, steps[3].output);

  EXPECT_EQ(shim.stop(SIGINT), 0);
  EXPECT_EQ(server->stop(SIGINT), 0);
}

}  // namespace
}  // namespace prostore
