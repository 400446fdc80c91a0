#include <sys/socket.h>

#include "os/unix_socket.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

struct Ctl : LiveTest {
  Ctl() { serve({"--disk", "none"}); }

  static void send_text(const FileDescriptor& socket, const std::string& text) {
    ASSERT_EQ(send(socket.get(), text.data(), text.size(), MSG_NOSIGNAL), std::ssize(text));
  }

  const std::string kStats = R"({"jsonrpc":"2.0","id":1,"method":"stats"})";
};

TEST_F(Ctl, OnlyItsOwnerCanOpenTheSocket) {
  using std::filesystem::perms;
  EXPECT_EQ(status(control).permissions(), perms::owner_read | perms::owner_write);
}

TEST_F(Ctl, TogglesAndTunesWhileIoRuns) {
  const Background client(command({"iscsi-perf", "-m", "4", "-r", url}));
  ASSERT_TRUE(eventually([this] { return stats()["demand"]["reads"] > 0; }));
  ctl({"enable", "flush"});
  ctl({"set", "flush.pull-size", "128K"});
  EXPECT_EQ(ctl({"get", "flush.pull-size"}), "128KiB\n");
  EXPECT_EQ(Json::parse(ctl({"--json", "get"}))["flush.enabled"], true);
  ctl({"disable", "flush"});
  const Json now = Json::parse(ctl({"stats", "--json"}));
  EXPECT_EQ(now["apps"]["flush"]["enabled"], false);
  EXPECT_TRUE(eventually([&] { return stats()["demand"]["reads"] > now["demand"]["reads"]; }));
}

TEST_F(Ctl, ItsConfigStartsTheSameDiskAgain) {
  ctl({"set", "idle.wait", "123ms"});
  write_file(folder / "saved.xml", ctl({"config"}));
  server->stop();
  serve({"saved.xml"});
  EXPECT_EQ(ctl({"get", "idle.wait"}), "123ms\n");
}

TEST_F(Ctl, AMistakeIsStatusTwoAndAnAbsentServerStatusOne) {
  for (const Words& words :
       {Words{"enable", "flash"}, Words{"set", "idle.wait", "-1s"}, Words{"get", "nothing"},
        Words{"set", "idle.wait"}, Words{"dance"}, Words{}}) {
    const Outcome outcome = shell(Words{kProstore, "ctl"} + words);
    EXPECT_EQ(outcome.status, 2) << outcome.errors;
    EXPECT_THAT(outcome.errors, HasSubstr("; "));
  }
  const Outcome absent = shell({kProstore, "ctl", "--control", "nobody.sock", "stats"});
  EXPECT_EQ(absent.status, 1);
  EXPECT_THAT(absent.errors, HasSubstr("start `prostore serve`"));
}

TEST_F(Ctl, AnswersLinesHoweverTheyAreCutUp) {
  const FileDescriptor socket = connect_unix(control);
  send_text(socket, kStats.substr(0, 9));
  send_text(socket, kStats.substr(9) + "\r\n\nnonsense\n" + kStats);
  shutdown(socket.get(), SHUT_WR);
  LineReader lines(socket.get());
  for (const char* member : {"result", "error", "result"}) {
    EXPECT_TRUE(Json::parse(lines.wait_for_line(kPatience).value()).contains(member));
  }
  EXPECT_FALSE(lines.wait_for_line(kPatience));
}

TEST_F(Ctl, RefusesAnEndlessLine) {
  const FileDescriptor socket = connect_unix(control);
  send_text(socket, std::string(66'000, 'x'));
  EXPECT_THAT(LineReader(socket.get()).wait_for_line(kPatience).value(),
              HasSubstr("at most 64KiB"));
}

TEST_F(Ctl, AClientThatNeverReadsStallsNobody) {
  const FileDescriptor socket = connect_unix(control);
  std::string requests;
  for (int count = 0; count < 2000; ++count) {
    requests += kStats + '\n';
  }
  send_text(socket, requests);
  EXPECT_TRUE(qemu_io(url, {"write -P 1 0 4k", "read -P 1 0 4k"}));
  EXPECT_EQ(stats()["demand"]["writes"], 1);
}

}  // namespace
}  // namespace prostore
