#include "os/memory_group.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

namespace fs = std::filesystem;
using testing::ContainsRegex;
using testing::Not;

struct Programs : LiveTest {
  void SetUp() override {
    if (geteuid() != 0 || access("/dev/loop-control", W_OK) != 0 ||
        access("/dev/fuse", W_OK) != 0 ||
        !error_from<Failure>([] { const MemoryGroup trial({}); }).empty()) {
      GTEST_SKIP() << "needs root, the loop driver, /dev/fuse and a memory cgroup";
    }
    create_directory(tools);
  }

  static Words experiment(const std::string& name) {
    return {kProstore, "experiment", "run", name, "--live", "--size", "1G"};
  }
  static Words once(const std::string& line) {
    return experiment("command") + Words{"--disk", "none", "--repeats", "1", "--command", line};
  }
  Json json_of(const Words& words) const { return Json::parse(output_of(words + Words{"--json"})); }

  // The PATH then has `tools` and the sbin folders, and no iozone or fio but what is put there.
  Words with_tools(const Words& linked, const Words& words) const {
    for (const std::string& tool : linked) {
      create_symlink(find_program(tool).value(), tools / tool);
    }
    return Words{"env", "PATH=" + tools.string()} + words;
  }

  void expect_nothing_left(pid_t experiment) const {
    EXPECT_THAT(read_file("/proc/mounts"), Not(HasSubstr(scratch.string())));
    EXPECT_THAT(output_of({"losetup", "--all"}), Not(HasSubstr(scratch.string())));
    for (const fs::path& group : fs::directory_iterator(CgroupHome::of_this_process().folder)) {
      EXPECT_THAT(group.filename(), Not(HasSubstr("prostore." + std::to_string(experiment) + ".")));
    }
    EXPECT_TRUE(is_empty(scratch));
  }

  fs::path tools = folder / "tools";
};

TEST_F(Programs, EachRunStartsColdFromThePreparedFiles) {
  const Json result =
      json_of({kProstore, "experiment", "run", fixture("scenario-v3.xml"), "--live"});
  EXPECT_EQ(result["repeats"], 2);
  EXPECT_GE(result["claims"][0]["spread"]["min"], 6);
  for (const Json& run : result["runs"]) {
    // With lost+found, and without what an earlier run left.
    EXPECT_EQ(run["spread"]["files"]["values"], Json({3, 3}));
    EXPECT_GT(run["measures"]["wait"], 0);
    EXPECT_GT(run["result"]["clients"][0]["writes"], 0);
    EXPECT_EQ(run["later_results"][0]["program"]["output"], "files: 3\n");
  }
}

TEST_F(Programs, ThePageCacheIsBounded) {
  const auto mebibytes_read = [this](const std::string& memory) {
    const Json result =
        json_of(once("cat big big >/dev/null") + Words{"--prepare", "head -c 96M /dev/zero >big",
                                                       "--only", "none", "--memory", memory});
    return result["runs"][0]["result"]["program"]["disk"]["bytes_read"].get<int>() >> 20;
  };
  EXPECT_LT(mebibytes_read("256M"), 110);
  EXPECT_GT(mebibytes_read("24M"), 150);
}

TEST_F(Programs, TheAppsAreOnInOneVariantAndReachThePageCache) {
  const Json runs = json_of(once("head -c 1M /dev/zero >new; sleep 4") +
                            Words{"--apps", "flush", "--only", "none"})["runs"];
  EXPECT_EQ(runs[0]["result"]["program"]["disk"]["bytes_pulled"], 0);
  EXPECT_GE(runs[1]["result"]["program"]["disk"]["bytes_pulled"], 1 << 20);
  EXPECT_EQ(runs[1]["result"]["apps"]["track-push"]["enabled"], false);
}

TEST_F(Programs, ItsTimesAddUp) {
  const Json program =
      json_of(once("sleep 0.3; head -c 50M /dev/zero | md5sum"))["runs"][0]["result"]["program"];
  EXPECT_GT(program["user_s"], 0);
  EXPECT_GT(program["elapsed_s"], 0.3);
  EXPECT_NEAR(program["wait_s"].get<double>() + program["user_s"].get<double>() +
                  program["system_s"].get<double>(),
              program["elapsed_s"], 1e-6);
}

TEST_F(Programs, ACommandFindsTheFolderThatItWasStartedFrom) {
  write_file(folder / "my bench", R"(echo "42.5 tps in $PWD"; test "$PWD" = "$PROSTORE_MOUNT")");
  EXPECT_THAT(output_of(experiment("command") + Words{"--command", R"(sh "$PROSTORE_CWD/my bench")",
                                                      "--reading", "tps=([0-9.]+) tps"}),
              ContainsRegex("Pro-active disk +42.5 ± 0.0 "));
}

TEST_F(Programs, AFailureShowsTheEndOfTheOutputAndLeavesNothingBehind) {
  Background failing(command(once("seq 100; sleep 1000 & echo $! >$PROSTORE_CWD/pid; exit 3")));
  EXPECT_EQ(failing.wait(), 1);
  EXPECT_THAT(failing.errors(), AllOf(HasSubstr("the program exited with status 3"),
                                      HasSubstr("\n99\n100\n"), Not(HasSubstr("\n50\n"))));
  EXPECT_FALSE(is_running(std::stoi(read_file(folder / "pid"))));
  expect_nothing_left(failing.id());
}

TEST_F(Programs, WhatAProgramMountsIsUnmountedAndItsOriginalIsLeftAlone) {
  const fs::path mine = folder / "mine";
  create_directory(mine);
  output_of({"sh", "-c",
             "mount -t tmpfs --make-shared outer mine && mkdir mine/inner && mount -t tmpfs inner "
             "mine/inner && echo kept >mine/inner/file"});
  Background running(command(
      once("mkdir d ../e; for place in d ../e; do mount --rbind $PROSTORE_CWD/mine $place; done; "
           "mount -t tmpfs cover $PROSTORE_MOUNT")));
  EXPECT_EQ(running.wait(), 0) << running.errors();
  expect_nothing_left(running.id());
  EXPECT_EQ(read_file(mine / "inner/file"), "kept\n");
  output_of({"umount", "--recursive", mine});
}

TEST_F(Programs, ClosedPipesEndAProgramAsInAShellAndTheExperimentInOrder) {
  const Json result = json_of(once("yes | head -1"));
  EXPECT_EQ(result["runs"][0]["result"]["program"]["output"], "y\n");

  shell(Words{"sh", "-c", R"("$@" 2>&1 | head -1)", "-"} + once("true") +
        Words{"--prepare", "sleep 1"});
  EXPECT_TRUE(is_empty(scratch));
}

TEST_F(Programs, AnInterruptLeavesNoMountLoopDeviceOrCgroup) {
  const std::string busy = "head -c 20M /dev/zero >dirty; touch $PROSTORE_CWD/started; sleep 1000";
  for (const Words& words : {once(busy), once("true") + Words{"--prepare", busy}}) {
    Background running(command(words));
    ASSERT_TRUE(eventually([this] { return fs::remove(folder / "started"); }));
    EXPECT_THAT(output_of({"losetup", "--all"}), HasSubstr(scratch.string()));
    EXPECT_EQ(running.stop(SIGINT), 1);
    EXPECT_THAT(running.errors(), HasSubstr("interrupted"));
    expect_nothing_left(running.id());
  }
}

TEST_F(Programs, AllThatIsMissingIsNamedBeforeAnythingStarts) {
  permissions(folder, fs::perms::group_exec | fs::perms::others_exec, fs::perm_options::add);
  fs::copy(kProstore, folder / "prostore");
  Words words = experiment("kernel-compile") + Words{"--source", "/etc/passwd"};
  words[0] = folder / "prostore";
  const Outcome outcome = shell(Words{"setpriv", "--reuid", "65534"} + with_tools({"make"}, words));
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.errors,
              AllOf(HasSubstr("root, for a loop device"), HasSubstr("flex: apt-get install flex"),
                    HasSubstr("xz: apt-get install xz-utils"), Not(HasSubstr("make:")),
                    Not(HasSubstr("[1/2]"))));
  EXPECT_THAT(shell(once("no-such-benchmark -x")).errors,
              HasSubstr("needs\n  no-such-benchmark: install it"));
}

TEST_F(Programs, IozoneFromThePathGivesTheTable) {
  write_file(tools / "iozone",
             "#!/bin/sh\necho \"$*\" >$PROSTORE_CWD/arguments\n"
             "echo '  kB  reclen  write  rewrite  read'\n"
             "echo '  65536  4  11 12 13 14 15 16 17    18'\n");
  permissions(tools / "iozone", fs::perms::owner_all);
  const Outcome outcome = shell(with_tools(
      {"fusermount3"}, experiment("iozone") + Words{"--file-size", "64M", "--memory", "32M"}));
  EXPECT_THAT(outcome.output,
              ContainsRegex("Regular disk +IOzone +64 +11 +12 +13 +14 +15 +16 +17 +18\n"));
  EXPECT_THAT(outcome.errors, Not(HasSubstr("fio")));
  EXPECT_EQ(read_file(folder / "arguments"), "-s 64m -r 4k -j 8 -i0 -i1 -i2 -i3 -i5 -e -f file\n");
}

TEST_F(Programs, WithoutIozoneFioRunsThePatternsAndIsNamed) {
  const Words iozone = experiment("iozone") + Words{"--file-size", "4M", "--out", "report"};
  EXPECT_THAT(shell(with_tools({"fusermount3"}, iozone)).errors,
              AllOf(HasSubstr("apt-get install iozone3"), HasSubstr("apt-get install fio")));

  const Outcome outcome = shell(with_tools({"fio", "gnuplot"}, iozone));
  EXPECT_THAT(outcome.output, ContainsRegex("Pro-active disk +fio +4( +[1-9][0-9]*){8}\n"));
  EXPECT_THAT(outcome.errors,
              AllOf(HasSubstr("apt-get install iozone3"), HasSubstr("fits in the page cache")));
  EXPECT_THAT(read_file(folder / "report/runs.csv"), HasSubstr(",\"fio\"\n"));
  EXPECT_THAT(read_file(folder / "report/report.html"), HasSubstr(">fio</td>"));
}

TEST_F(Programs, KernelCompileConfiguresAndBuildsACopyOfAnotherTree) {
  create_directory(folder / "my tree");
  write_file(folder / "my tree/Makefile",
             "built:\n\t@cat .config\n\t@touch built\ntinyconfig:\n\techo tiny "
             ">.config\nclean:\n\trm built\n");
  write_file(folder / "my tree/built", "before");
  output_of({"tar", "-czf", "tree.tgz", "my tree"});
  for (const char* source : {"my tree", "tree.tgz"}) {
    const Outcome outcome =
        shell(experiment("kernel-compile") + Words{"--source", source, "--json"});
    if (outcome.errors.find("apt-get install") != std::string::npos) {
      GTEST_SKIP() << outcome.errors;
    }
    const Json run = Json::parse(outcome.output)["runs"][1];
    EXPECT_EQ(run["result"]["program"]["output"], "tiny\n");
    for (const char* time : {"elapsed", "user", "system", "wait"}) {
      EXPECT_TRUE(run["measures"].contains(time));
    }
  }
  EXPECT_EQ(read_file(folder / "my tree/built"), "before");
}

}  // namespace
}  // namespace prostore
