#include <set>

#include "tests/support/direct_io.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

const std::string kProbe = PROSTORE_BINARY_DIR "/plugins/probe.so";
const std::string kFlawed = PROSTORE_BINARY_DIR "/plugins/flawed.so";
const std::string kWatermark = PROSTORE_BINARY_DIR "/plugins/watermark.so";

struct Plugins : LiveTest {
  Plugins() {
    write_file(folder / "s.xml", R"(<scenario disk="cheetah-10k7" luns="2" duration="10s">
        <client name="reader" lun="2" pattern="sequential" think="200ms" cache="16M"/>
        <client name="writer" read-fraction="0" batch="20" pause="1s" cache="16M"/>
      </scenario>)");
  }

  static Words probing(const Words& settings) {
    Words flags{"--plugin", kProbe, "--enable", "probe"};
    for (const std::string& setting : settings) {
      flags = flags + Words{"--set", "probe." + setting};
    }
    return flags;
  }
  Json sim(const Words& flags) const {
    return Json::parse(output_of(Words{kProstore, "sim", "s.xml", "--json"} + flags));
  }
  std::string refusal(const Words& flags, const Words& environment = {}, int status = 2) const {
    const Outcome outcome =
        shell(Words{"env"} + environment + Words{kProstore, "sim", "s.xml"} + flags);
    EXPECT_EQ(outcome.status, status) << outcome.errors;
    EXPECT_THAT(outcome.output, IsEmpty());
    return outcome.errors;
  }
  std::string refusal_of_flaw(const std::string& flaw, const std::string& name = "mine") const {
    return refusal({"--plugin", kFlawed}, {"PLUGIN_FLAW=" + flaw, "PLUGIN_NAME=" + name});
  }
};

TEST_F(Plugins, StartDisabledAndThenChangeNothing) {
  Json loaded = sim({"--plugin", kProbe, "--plugin", kWatermark});
  EXPECT_EQ(loaded["apps"]["probe"]["enabled"], false);
  EXPECT_EQ(loaded["apps"]["probe"]["arrivals"], 0);
  EXPECT_EQ(loaded["apps"].erase("probe") + loaded["apps"].erase("watermark"), 2);
  EXPECT_EQ(loaded, sim({}));
}

TEST_F(Plugins, HearOfEachRequestAndOfIdleTime) {
  const Json result = sim(probing({}) + Words{"--only", "reader"});
  const Json& probe = result["apps"]["probe"];
  EXPECT_EQ(probe["enables"], 1);
  EXPECT_EQ(probe["arrivals"], result["requests"]);
  EXPECT_EQ(probe["completions"], result["requests"]);
  EXPECT_EQ(probe["tracks"], result["requests"]);
  EXPECT_EQ(probe["modelled"], 1);
  EXPECT_GE(probe["idles"], result["disk"].at("idle_periods"));
}

TEST_F(Plugins, PullAndLearnWhatCameOfIt) {
  for (const std::string how : {"pull=any", "pull=volume"}) {
    const Json result = sim(probing({how}) + Words{"--settle", "2s"});
    const Json& probe = result["apps"]["probe"];
    EXPECT_GT(probe["sent"], 0);
    EXPECT_EQ(probe["sent"], result["signals"]["pull"]);
    EXPECT_EQ(probe["ended"], probe["sent"]);
    EXPECT_EQ(probe["bytes_done"], result["signals"]["bytes_pulled"]);
    EXPECT_EQ(result["clients"][1]["cache"]["unwritten_bytes"], 0);
  }
}

TEST_F(Plugins, PushInTheDisksAddresses) {
  const auto hits = [](const Json& result) { return result["clients"][0]["cache"]["read_hits"]; };
  EXPECT_EQ(hits(sim(probing({}))), 0);
  EXPECT_GT(hits(sim(probing({"ahead=64K"}))), 40);
}

TEST_F(Plugins, DoNotHearOfOtherAppsSignals) {
  const Json result = sim(probing({}) + Words{"--enable", "flush", "--set", "flush.predict=off"});
  EXPECT_GT(result["signals"]["pull"], 0);
  EXPECT_EQ(result["apps"]["probe"]["ended"], 0);
}

TEST_F(Plugins, TimersRunOnlyWhileEnabled) {
  const Json result = sim(probing({"period=100ms"}) + Words{"--set", "change.1.at=1050ms", "--set",
                                                            "change.1.probe.enabled=off"});
  EXPECT_EQ(result["apps"]["probe"]["ticks"], 10);
}

TEST_F(Plugins, SenselessArgumentsSendNothing) {
  const Json result = sim(probing({"wild=on", "period=1h"}));
  EXPECT_EQ(result["apps"]["probe"]["sent"], 0);
  EXPECT_EQ(result["apps"]["probe"]["ticks"], 0);
  EXPECT_THAT(refusal(probing({"timer=64"}), {}, 1), HasSubstr("there is no timer 64"));
}

TEST_F(Plugins, SettingsOfEachTypeAreChecked) {
  for (const std::string setting :
       {"wild=maybe", "timer=101", "ratio=2", "ahead=2M", "period=0", "pull=some", "nothing=1"}) {
    EXPECT_THAT(refusal(probing({setting})), HasSubstr(setting.substr(0, setting.find('='))));
  }
}

TEST_F(Plugins, AnExceptionFromAnyHookFailsASimulation) {
  for (const std::string hook :
       {"enable", "idle", "arrival", "complete", "dirty", "end", "timer"}) {
    EXPECT_THAT(refusal(probing({"pull=any", "throw-in=" + hook}), {}, 1),
                HasSubstr("plugin probe failed: on purpose"));
  }
  EXPECT_THAT(refusal(probing({"throw-in=idle", "message="}), {}, 1),
              HasSubstr("no std::exception"));
}

TEST_F(Plugins, AFileThatIsNoPluginIsRefused) {
  write_file(folder / "cut.so", read_file(kProbe).substr(0, 5000));
  EXPECT_THAT(refusal({"--plugin", "absent.so"}), HasSubstr("absent.so: cannot read this plugin"));
  EXPECT_THAT(refusal({"--plugin", "."}), HasSubstr("cannot read this plugin"));
  EXPECT_THAT(refusal({"--plugin", ""}), HasSubstr("the path is empty"));
  EXPECT_THAT(refusal({"--plugin", "s.xml"}), HasSubstr("cannot be loaded as a plugin"));
  EXPECT_THAT(refusal({"--plugin", "cut.so"}), HasSubstr("cut short"));
  EXPECT_THAT(refusal({"--plugin", PROSTORE_BINARY_DIR "/plugins/no_plugin.so"}),
              HasSubstr("is not a plugin"));
}

TEST_F(Plugins, AnotherInterfaceIsRefused) {
  EXPECT_THAT(refusal_of_flaw("version"),
              HasSubstr("interface version 2, and this prostore has version 1"));
  EXPECT_THAT(refusal_of_flaw("library"), HasSubstr("another C++ standard library"));
}

TEST_F(Plugins, ABadOrRepeatedNameIsRefused) {
  for (const std::string name : {"", "My App", "a.b", "1st"}) {
    EXPECT_THAT(refusal_of_flaw("", name), HasSubstr("cannot name a plugin"));
  }
  EXPECT_THAT(refusal({"--plugin", kProbe, "--plugin", kProbe}),
              HasSubstr("already an app named \"probe\""));
}

TEST_F(Plugins, NoGroupOfTunablesCanBeAName) {
  serve({});
  std::set<std::string> groups{"client", "change"};
  const Json tunables = ControlClient(control).call("get", Json::object());
  for (const auto& tunable : tunables.items()) {
    if (const std::size_t dot = tunable.key().find('.'); dot != std::string::npos) {
      groups.insert(tunable.key().substr(0, dot));
    }
  }
  ASSERT_TRUE(groups.contains("flush") && groups.contains("idle"));
  for (const std::string& group : groups) {
    EXPECT_THAT(refusal_of_flaw("", group), HasSubstr(group));
  }
}

TEST_F(Plugins, AMistakeInTheDeclarationsIsRefused) {
  EXPECT_THAT(refusal_of_flaw("constructor"), HasSubstr("mine cannot start: no luck"));
  EXPECT_THAT(refusal_of_flaw("default"), HasSubstr("the default of depth: 1 is out of range"));
  EXPECT_THAT(refusal_of_flaw("repeated-setting"), HasSubstr("\"depth\" is taken"));
  EXPECT_THAT(refusal_of_flaw("enabled"), HasSubstr("\"enabled\" is taken"));
  EXPECT_THAT(refusal_of_flaw("counter"), HasSubstr("cannot name a counter"));
}

TEST_F(Plugins, ServeRefusesABadOneBeforeItIsReady) {
  const Outcome outcome =
      shell({kProstore, "serve", "--listen", "127.0.0.1:0", "--plugin", "s.xml"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.output, IsEmpty());
}

TEST_F(Plugins, AServerDisablesOneThatThrowsAndServesOn) {
  serve(probing({"throw-in=arrival"}));
  EXPECT_TRUE(qemu_io(url, {"write -P 1 0 4k", "read -P 1 0 4k"}));
  EXPECT_EQ(stats()["apps"]["probe"]["failures"], 1);
  EXPECT_EQ(stats()["apps"]["probe"]["enabled"], false);
  EXPECT_TRUE(eventually([this] {
    return server->errors().find("probe failed, and is now disabled: on purpose") !=
           std::string::npos;
  }));

  ctl({"set", "probe.throw-in", "none"});
  ctl({"enable", "probe"});
  EXPECT_TRUE(qemu_io(url, {"read -P 1 0 4k"}));
  EXPECT_GT(stats()["apps"]["probe"]["completions"], 0);
}

TEST_F(Plugins, AFilesPathsStartAtItsFolderAndSurviveCtlConfig) {
  create_directory(folder / "a,b");
  std::filesystem::copy(kProbe, folder / "a,b");
  std::filesystem::copy(kWatermark, folder / "a,b");
  write_file(folder / "a,b/disk.xml",
             R"(<prostore plugin="probe.so, watermark.so"><probe ahead="8K"/></prostore>)");
  serve({"a,b/disk.xml"});
  ctl({"enable", "watermark"});
  const std::string saved = write_file(folder / "saved.xml", ctl({"config"}));
  EXPECT_EQ(server->stop(), 0);
  serve({saved});
  EXPECT_EQ(ctl({"get", "probe.ahead"}), "8KiB\n");
  EXPECT_EQ(stats()["apps"]["watermark"]["enabled"], true);
}

TEST_F(Plugins, SeeNoMechanicsOnARealDevice) {
  if (!open_direct(filled_file(folder / "disk.img", 2_MiB, 3))) {
    GTEST_SKIP() << kNeedsDirectIo;
  }
  serve(probing({}) + Words{"--device", "disk.img"});
  EXPECT_TRUE(qemu_io(url, {"read -P 3 0 4k"}));
  EXPECT_GT(stats()["apps"]["probe"]["completions"], 0);
  EXPECT_EQ(stats()["apps"]["probe"]["modelled"], 0);
}

TEST_F(Plugins, RunInExperimentsSimulatedAndLive) {
  create_directory(folder / "lab");
  std::filesystem::copy(kProbe, folder / "lab");
  write_file(folder / "lab/e.xml", R"(<scenario version="2" plugin="probe.so">
      <client requests="5"/>
      <experiment>
        <variant name="off"/> <variant name="on" enable="probe"/>
        <measure name="seen" value="apps.probe.completions"/>
      </experiment>
    </scenario>)");
  for (const Words& mode : {Words{}, Words{"--live"}}) {
    const Json runs = Json::parse(
        output_of(Words{kProstore, "experiment", "run", "lab/e.xml", "--json"} + mode))["runs"];
    EXPECT_EQ(runs[0]["measures"]["seen"], 0);
    EXPECT_EQ(runs[1]["measures"]["seen"], 5);
  }
}

TEST_F(Plugins, EachPointOfASweepHasItsOwnInstance) {
  EXPECT_EQ(output_of(Words{kProstore, "sweep", "s.xml", "--vary", "seed=1..3", "--jobs", "3",
                            "--columns", "apps.probe.enables"} +
                      probing({})),
            "point,seed,apps.probe.enables\n1,1,1\n2,2,1\n3,3,1\n");
}

// The `sh` blocks of the page's tutorial.
Words tutorial() {
  const std::string page = read_file(PROSTORE_SOURCE_DIR "/docs/plugins.md");
  const std::size_t end = page.find("\n## ", page.find("\n## Tutorial") + 1);
  const std::string fence = "```sh\n";
  Words blocks;
  for (std::size_t at = page.find(fence); at < end; at = page.find(fence, at)) {
    at += fence.size();
    blocks.push_back(page.substr(at, page.find("\n```", at) - at));
  }
  return blocks;
}

TEST_F(Plugins, TheTutorialWorksAgainstAnInstalledCopy) {
  const std::string prefix = folder / "prefix";
  output_of({"cmake", "--install", PROSTORE_BINARY_DIR, "--prefix", prefix});
  const auto in_shell = [&prefix](const std::string& lines) {
    return Words{"sh", "-ec", "PATH=\"$0/bin:$PATH\"\n" + lines, prefix};
  };
  const Words blocks = tutorial();
  ASSERT_EQ(blocks.size(), 4);
  output_of(in_shell(blocks[0]));
  EXPECT_LT(std::ranges::count(read_file(folder / "watermark/watermark.cpp"), '\n'), 80);

  const std::string there = "cd watermark\n";
  const std::string printed = output_of(in_shell(there + blocks[1]));
  EXPECT_THAT(printed, AllOf(HasSubstr("and sent 0 pulls"), HasSubstr("watermark.level"),
                             testing::ContainsRegex("and sent [1-9][0-9]* pulls")));

  server.emplace(command(in_shell(there + "exec " + blocks[2] + " --listen 127.0.0.1:0")));
  server->await_ready();
  output_of(in_shell(blocks[3]));
  EXPECT_EQ(stats()["apps"]["watermark"]["enabled"], true);
  EXPECT_EQ(ctl({"get", "watermark.level"}), "1MiB\n");
}

}  // namespace
}  // namespace prostore
