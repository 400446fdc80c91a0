#include "lab/experiments/catalog.h"
#include "lab/experiments/plan.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

using testing::Not;

struct Experiments : LiveTest {
  const Words run = {kProstore, "experiment", "run"};
  const std::string example = fixture("scenario-v2.xml");
};

TEST_F(Experiments, ACopyOfABuiltinOneGivesTheSameClaims) {
  EXPECT_THAT(output_of({kProstore, "experiment", "list"}), HasSubstr("flush-latency "));
  write_file(folder / "copy.xml", output_of({kProstore, "experiment", "show", "flush-latency"}));
  const auto claims = [this](const std::string& name) {
    return Json::parse(output_of(run + Words{name, "--duration", "40s", "--json"}))["claims"];
  };
  EXPECT_GT(claims("copy.xml")[0]["measured"], 1);
  EXPECT_EQ(claims("copy.xml"), claims("flush-latency"));
  EXPECT_THAT(output_of({kProstore, "sim", "copy.xml"}), HasSubstr("sent 0 pulls"));
}

TEST_F(Experiments, AClaimThatFailsIsAResultAndProgressStaysOutOfIt) {
  const Outcome outcome = shell(run + Words{example});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.output, testing::ContainsRegex("miracle +NO .* at least 1000x +1000x"));
  EXPECT_THAT(outcome.output, Not(HasSubstr("[8/8]")));
  EXPECT_THAT(outcome.errors, HasSubstr("[8/8]"));
}

TEST_F(Experiments, TheReportHasEveryFigureInsideItAndIsTheSameEachTime) {
  output_of(run + Words{example, "--out", "a/b", "--set", "idle.grace=5ms"});
  const std::string report = read_file(folder / "a/b/report.html");
  EXPECT_THAT(report, AllOf(HasSubstr("<p>And another.</p>"),
                            HasSubstr("</svg>\n\n<figcaption><b>Figure 5."),
                            HasSubstr(" --set idle.grace=5ms"), HasSubstr("&lt;scenario version"),
                            Not(HasSubstr("src="))));
  EXPECT_THAT(read_file(folder / "a/b/runs.csv"),
              HasSubstr("variant,idle,pull,batch,pulls\n\"alone\",\"100ms\",,"));
  EXPECT_THAT(read_file(folder / "a/b/claims.csv"), HasSubstr(",40,40,true\n"));
  EXPECT_THAT(read_file(folder / "a/b/figure-curve.csv"), HasSubstr("\n\"Pro-active\",4,"));
  EXPECT_THAT(read_file(folder / "a/b/figure-curve.svg"), HasSubstr(">Pro-active<"));
  output_of(run + Words{example, "--out", "a/b", "--set", "idle.grace=5ms"});
  EXPECT_EQ(read_file(folder / "a/b/report.html"), report);
  EXPECT_TRUE(is_empty(scratch));
}

TEST_F(Experiments, NamesFromAFileStayText) {
  const std::string name = "=&lt;i&gt;&amp;&#39;&quot;`touch ran`%s@x\\";
  std::string xml = R"(<scenario><experiment title="$" source="$"><about>$</about>
      <variant name="a" title="$"/><variant name="b"/><sweep name="s" title="$" key="seed" values="1 2"/>
      <measure name="m" title="$" unit="$" value="requests"/>
      <claim name="c" title="$" paper="$" unit="$" value="m" at-least="1"/>
      <figure name="f" title="$" along="s" y="m"/><figure name="g" kind="bars" y="m"/>
      </experiment></scenario>)";
  for (std::size_t place = 0; (place = xml.find('$')) != std::string::npos;) {
    xml.replace(place, 1, name);
  }
  write_file(folder / "<i>.xml", xml);
  write_file(folder / "<i>.trace", "0.0 0 0 8 1\n0.5 1 0 8 1\n");
  output_of(run + Words{"<i>.xml", "--trace", "<i>.trace", "--out", "."});

  for (const char* file : {"report.html", "figure-f.svg", "figure-g.svg"}) {
    EXPECT_THAT(read_file(folder / file), AllOf(HasSubstr(">" + name + "<"), Not(HasSubstr("<i>"))))
        << file;
  }
  for (const char* file : {"claims.csv", "figure-f.csv", "figure-g.csv"}) {
    EXPECT_THAT(read_file(folder / file), AllOf(HasSubstr("\"'=<i>"), Not(HasSubstr("\"="))))
        << file;
  }
  EXPECT_FALSE(exists(folder / "ran"));
}

TEST_F(Experiments, ABadFolderIsRefusedBeforeAnythingRuns) {
  write_file(folder / "runs.csv", "0.0 0 0 8 1\n");
  for (const char* out : {".", "runs.csv"}) {
    const Outcome outcome = shell(run + Words{example, "--trace", "runs.csv", "--out", out});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.errors, testing::StartsWith("prostore: error: --out: "));
  }
  EXPECT_EQ(read_file(folder / "runs.csv"), "0.0 0 0 8 1\n");
}

TEST_F(Experiments, TheSameFileRunsOverIscsi) {
  const Json result = Json::parse(
      output_of(run + Words{example, "--live", "--json", "--set", "flush.predict=off"}));
  EXPECT_EQ(result["live"], true);
  EXPECT_EQ(result["claims"][0]["measured"], 20);
  const Json& runs = result["runs"];
  EXPECT_EQ(runs[0]["measures"]["pulls"], 0);
  EXPECT_GT(runs[2]["measures"]["pulls"], 0);
  EXPECT_TRUE(runs[2]["result"].contains("lateness_us"));
  EXPECT_TRUE(is_empty(scratch));
}

TEST_F(Experiments, ATracePlaysOverIscsi) {
  write_file(folder / "t", "0.0 0 0 8 0\n1.0 1 9 40000 0\n200.0 0 80000 3 1\n");
  write_file(folder / "e.xml", R"(<scenario disk="none" luns="2" trace="t"><experiment>
      <measure name="m" value="clients.device-1.bytes_written"/></experiment></scenario>)");
  const Json only = Json::parse(output_of(run + Words{"e.xml", "--live", "--json"}))["runs"][0];
  EXPECT_EQ(only["measures"]["m"], 40000 * 512);
  EXPECT_EQ(only["result"]["requests"], 3);
  EXPECT_GE(only["result"]["duration_s"], 0.2);
}

TEST_F(Experiments, AnInterruptLeavesNothingBehind) {
  Background experiment(command(run + Words{"flush-latency", "--live"}));
  ASSERT_TRUE(
      eventually([&] { return experiment.errors().find("off: 0 s") != std::string::npos; }));
  const pid_t tgtd = experiment.first_child();
  EXPECT_EQ(experiment.stop(SIGINT), 1);
  EXPECT_THAT(experiment.errors(), HasSubstr("interrupted"));
  EXPECT_FALSE(is_running(tgtd));
  EXPECT_TRUE(is_empty(scratch));
}

// program_test.cpp runs those that have a real program.
Words builtin_experiments_without_a_program() {
  Words names;
  for (const lab::Experiment& experiment : lab::builtin_experiments()) {
    if (experiment.text.find("<program") == std::string::npos) {
      names.push_back(experiment.name);
    }
  }
  return names;
}

struct EachBuiltinExperiment : Experiments, testing::WithParamInterface<std::string> {};

TEST_P(EachBuiltinExperiment, RunsLiveUnlessItIsOfTheAnalyticModel) {
  const lab::Plan plan = lab::make_plan(lab::load_experiment(GetParam()), lab::Mode::kLive, {});
  Words words = run + Words{GetParam(), "--live", "--json", "--duration", "50ms", "--settle", "0"};
  for (const ClientConfig& client : plan.runs.front().scenario.clients) {
    words = words + Words{"--set", "client." + client.name + ".start=0"};
  }
  const Outcome outcome = shell(words);
  if (plan.experiment.model) {
    EXPECT_THAT(outcome.errors, HasSubstr("the analytic model is compared with simulated runs"));
    return;
  }
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  const Json result = Json::parse(outcome.output);
  EXPECT_EQ(result["claims"].size() + result["observations"].size(), plan.experiment.claims.size());
  ASSERT_EQ(result["runs"].size(), plan.runs.size());
  for (const Json& each : result["runs"]) {
    EXPECT_GT(each["result"]["requests"], 0) << each["at"];
    EXPECT_TRUE(each["result"].contains("lateness_us")) << each["at"];
  }
}

INSTANTIATE_TEST_SUITE_P(Live, EachBuiltinExperiment,
                         testing::ValuesIn(builtin_experiments_without_a_program()),
                         [](const auto& test) {
                           std::string name = test.param;
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

}  // namespace
}  // namespace prostore
