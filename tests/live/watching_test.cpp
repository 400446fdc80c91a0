#include <pty.h>
#include <termios.h>

#include "tests/support/live.h"

namespace prostore {
namespace {

struct WatchingLive : LiveTest {
  WatchingLive() { serve({"--disk", "cheetah-10k7", "--size", "1G", "--timeline", "run.json"}); }
};

// `top` on a terminal of its own.
struct Top : WatchingLive {
  Top() {
    int outer = -1;
    int inner = -1;
    winsize size{.ws_row = 24, .ws_col = 80};
    EXPECT_EQ(openpty(&outer, &inner, nullptr, nullptr, &size), 0);
    user = FileDescriptor(outer);
    terminal = FileDescriptor(inner);
    fcntl(outer, F_SETFL, O_NONBLOCK);
    fcntl(outer, F_SETFD, FD_CLOEXEC);
    Command run = command({kProstore, "top", "--interval", "100ms"});
    run.environment.emplace_back("TERM=xterm");
    run.input = run.output = run.errors = inner;
    top.emplace(run);
  }

  bool shows(const std::string& text) {
    return eventually([&] {
      std::array<char, 4096> buffer{};
      const ssize_t got = read(user.get(), buffer.data(), buffer.size());
      screen.append(buffer.data(), std::max<ssize_t>(got, 0));
      return screen.find(text) != std::string::npos;
    });
  }
  void press(char key) const { ASSERT_EQ(write(user.get(), &key, 1), 1); }
  bool echoes() const {
    termios modes{};
    tcgetattr(terminal.get(), &modes);
    return (modes.c_lflag & ECHO) != 0;
  }

  FileDescriptor user;
  FileDescriptor terminal;
  std::optional<Process> top;
  std::string screen;
};

TEST_F(Top, AKeyTogglesAnAppAndQRestoresTheTerminal) {
  ASSERT_TRUE(shows("quits"));
  EXPECT_FALSE(echoes());
  press('1');
  EXPECT_TRUE(eventually([this] { return stats()["apps"]["flush"]["enabled"] == true; }));
  ASSERT_TRUE(qemu_io(url, {"read 0 4k"}));
  EXPECT_TRUE(shows("kvm"));
  press('q');
  EXPECT_EQ(top->wait(kPatience), 0);
  EXPECT_TRUE(echoes());
}

TEST_F(Top, ASignalRestoresTheTerminal) {
  ASSERT_TRUE(shows("quits"));
  top->send(SIGTERM);
  EXPECT_EQ(top->wait(kPatience), 0);
  EXPECT_TRUE(echoes());
}

TEST_F(Top, AServerThatGoesEndsItWithStatusOne) {
  ASSERT_TRUE(shows("quits"));
  server->stop();
  EXPECT_EQ(top->wait(kPatience), 1);
  EXPECT_TRUE(echoes());
}

TEST_F(Top, ATerminalThatHangsUpEndsItWithStatusOne) {
  ASSERT_TRUE(shows("quits"));
  user.close();
  EXPECT_EQ(top->wait(kPatience), 1);
}

TEST_F(WatchingLive, TopAndMetricsPrintPlainText) {
  ASSERT_TRUE(qemu_io(url, {"write 0 8k"}));
  EXPECT_THAT(output_of({kProstore, "top", "--count", "1", "--interval", "100ms"}),
              AllOf(HasSubstr("cheetah-10k7  1 LUN(s)  fifo"), HasSubstr("lateness p50")));
  EXPECT_THAT(ctl({"metrics"}), HasSubstr("\nprostore_store_allocated_bytes 8192\n"));
}

TEST_F(WatchingLive, ATimelineIsWholeWhenItOrItsServerStops) {
  const auto slices_in = [this](const std::string& file) {
    return std::ranges::count_if(Json::parse(read_file(folder / file)),
                                 [](const Json& event) { return event["name"] == "transfer"; });
  };
  ctl({"record", "run.blktrace"});
  ASSERT_TRUE(qemu_io(url, {"write 0 4k"}));
  EXPECT_THAT(shell({kProstore, "ctl", "timeline", "other.json"}).errors, HasSubstr("already"));
  ctl({"timeline"});
  EXPECT_GT(slices_in("run.json"), 0);
  EXPECT_EQ(shell({kProstore, "ctl", "timeline", "run.json"}).status, 2);
  ctl({"timeline", "next.json"});
  ASSERT_TRUE(qemu_io(url, {"write 1M 4k"}));
  EXPECT_GT(stats()["record"]["requests"], 1);
  server->stop();
  EXPECT_GT(slices_in("next.json"), 0);
}

TEST_F(WatchingLive, AnEmptyFileNameIsRefusedAndStopsNothing) {
  ctl({"record", "run.blktrace"});
  for (const char* method : {"record", "timeline"}) {
    EXPECT_EQ(shell({kProstore, "ctl", method, ""}).status, 2);
    EXPECT_EQ(stats()[method]["recording"], true);
  }
}

struct SimTimeline : LiveTest {};

TEST_F(SimTimeline, IsTheSameEachTimeAndChangesNoResult) {
  const std::string scenario =
      write_file(folder / "s.xml", R"(<scenario><client requests="50"/></scenario>)");
  const Words sim = {kProstore, "sim", scenario};
  EXPECT_EQ(output_of(sim + Words{"--timeline", "a.json"}), output_of(sim));
  output_of(sim + Words{"--timeline", "b.json"});
  EXPECT_EQ(read_file(folder / "a.json"), read_file(folder / "b.json"));
  EXPECT_GT(Json::parse(read_file(folder / "a.json")).size(), 200U);
  EXPECT_THAT(shell(sim + Words{"--timeline", scenario}).errors, HasSubstr("is an input"));
}

TEST_F(SimTimeline, DoesNotReplaceTheProfileOfAReplaysOriginal) {
  const std::string profile = read_file(fixture("profile-v1.xml"));
  write_file(folder / "old.xml", profile);
  write_file(folder / "s.xml",
             R"(<scenario><client requests="5"/><replay original.disk="old.xml"/></scenario>)");
  EXPECT_THAT(shell({kProstore, "sim", "s.xml", "--timeline", "old.xml"}).errors,
              HasSubstr("is an input"));
  EXPECT_EQ(read_file(folder / "old.xml"), profile);
}

}  // namespace
}  // namespace prostore
