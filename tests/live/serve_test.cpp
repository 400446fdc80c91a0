#include "tests/support/live.h"

namespace prostore {
namespace {

struct Serve : LiveTest {
  void expect_refusal(const Words& flags, int status, const std::string& message) const {
    const Outcome outcome = shell(Words{kProstore, "serve", "--listen", "127.0.0.1:0"} + flags);
    EXPECT_EQ(outcome.status, status) << outcome.errors;
    EXPECT_THAT(outcome.errors, HasSubstr(message));
    EXPECT_EQ(outcome.output, "");
    EXPECT_TRUE(server || is_empty(scratch));
  }
};

TEST_F(Serve, DataReadsBackAtBothEndsOfTheDefaultDisk) {
  serve({});
  EXPECT_TRUE(qemu_io(url, {"write -P 1 0 1M", "write -P 2 7999999995904 4k", "flush"}));
  EXPECT_TRUE(qemu_io(url, {"read -P 1 0 1M", "read -P 2 7999999995904 4k", "read -P 0 4T 4k"}));
  EXPECT_FALSE(qemu_io(url, {"read -P 3 0 4k"}));
}

TEST_F(Serve, AnEmptyEightTerabyteLunTakesUnder64Megabytes) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "the sanitizer takes more than that";
#endif
  serve({});
  EXPECT_THAT(output_of({"iscsi-readcapacity16", url}), HasSubstr("Total size:8000000000000"));
  const Bytes memory = resident_memory(server->id()) + resident_memory(server->first_child());
  EXPECT_GT(memory, Bytes{});
  EXPECT_LT(memory, Bytes{64'000'000});
}

TEST_F(Serve, ReportsItselfAsRotational) {
  serve({"--disk", "cheetah-x15"});
  EXPECT_THAT(output_of({"iscsi-inq", "-e", "1", "-c", "177", url}), HasSubstr("15000RPM"));
}

TEST_F(Serve, NoReadIsAnsweredBeforeTheModelSays) {
  serve({"--disk", "cheetah-x15"});
  const auto start = std::chrono::steady_clock::now();
  output_of({"iscsi-perf", "-m", "1", "-b", "8", "-r", "-t", "2", url});
  const double elapsed = to_seconds(std::chrono::steady_clock::now() - start);
  const Json client = stats()["clients"][0];
  const double modelled_ms = client["read_latency_us"]["mean"].get<double>() / 1000;
  EXPECT_NEAR(modelled_ms, 3.9 + 2 + 0.2, 1.0);
  EXPECT_LE(client["reads"].get<double>() * modelled_ms / 1000, elapsed);
}

TEST_F(Serve, WarnsWhenItCannotKeepUp) {
  serve({});
  const Background client(command({"iscsi-perf", "-m", "8", "-r", url}));
  ASSERT_TRUE(eventually([&] { return stats()["demand"]["reads"] > 0; }));
  kill(server->first_child(), SIGSTOP);
  std::this_thread::sleep_for(300ms);
  kill(server->first_child(), SIGCONT);
  EXPECT_TRUE(
      eventually([&] { return server->errors().find("cannot keep up") != std::string::npos; }));
  EXPECT_THAT(shell({kProstore, "ctl", "stats"}).errors, HasSubstr("did not keep up"));
}

TEST_F(Serve, LunsHoldTheirOwnDataInOneSparseImageAcrossARestart) {
  serve({"--luns", "2", "--size", "1G", "--store", "disk.img"});
  EXPECT_TRUE(qemu_io(server->await_ready(), {"write -P 2 0 64k"}));
  EXPECT_EQ(server->stop(), 0);
  EXPECT_TRUE(qemu_io(folder / "disk.img", {"read -P 2 1G 64k"}));

  serve({"--luns", "2", "--store", "disk.img"});
  EXPECT_TRUE(qemu_io(url, {"read -P 0 0 64k"}));
  EXPECT_TRUE(qemu_io(server->await_ready(), {"read -P 2 0 64k"}));
  EXPECT_LT(stats()["store"].at("allocated_bytes"), 1 << 20);
}

TEST_F(Serve, AtTheMemoryLimitWritesFailUntilSomethingIsDiscarded) {
  serve({"--disk", "none", "--memory-limit", "1M"});
  EXPECT_TRUE(qemu_io(url, {"write -P 1 0 1M"}));
  EXPECT_FALSE(qemu_io(url, {"write 1M 4k"}));
  EXPECT_TRUE(qemu_io(url, {"read -P 1 0 1M", "discard 0 512k", "write 1M 4k"}));
}

TEST_F(Serve, ReadsItsConfigFile) {
  serve({fixture("config-v1.xml"), "--set", "idle.wait=1s"});
  EXPECT_THAT(url, testing::EndsWith("/iqn.2026-12.local.prostore:fixture/1"));
  EXPECT_EQ(ctl({"get", "flush.enabled"}), "true\n");
  EXPECT_EQ(ctl({"get", "idle.wait"}), "1s\n");
}

TEST_F(Serve, RunsAsAnOrdinaryUserFromAnAwkwardFolder) {
  const auto copy = folder / "a folder, with: marks";
  create_directory(copy);
  copy_file(kProstore, copy / "prostore");
  copy_file(PROSTORE_BINARY_DIR "/bs_prostore.so", copy / "bs_prostore.so");
  Words words = {copy / "prostore", "serve", "--listen", "127.0.0.1:0"};
  if (geteuid() == 0) {
    words = Words{"setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"} + words;
    output_of({"chown", "-R", "65534", folder});
  }
  Command start = command(words);
  start.environment.insert(start.environment.end(),
                           {"PATH=/usr/bin:/bin", "TMPDIR=" + copy.string()});
  server.emplace(start);
  EXPECT_TRUE(qemu_io(server->await_ready(), {"write -P 1 0 4k", "read -P 1 0 4k"}));
}

TEST_F(Serve, LeavesNothingBehindHoweverItEnds) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGKILL}) {
    serve({});
    const pid_t tgtd = server->first_child();
    ASSERT_TRUE(exists(control));
    server->send(signal);
    // A hang-up is ignored when the tests themselves run under nohup.
    EXPECT_EQ(signal == SIGHUP ? server->stop() : server->wait(),
              signal == SIGKILL ? 128 + SIGKILL : 0);
    EXPECT_TRUE(eventually([&] { return !is_running(tgtd); })) << signal;
    EXPECT_TRUE(is_empty(scratch)) << signal;
  }
}

TEST_F(Serve, LeavesNothingBehindWhenKilledWhileTgtdStarts) {
  const auto slow =
      write_file(folder / "slow-tgtd", "#!/bin/sh\ntouch started\nread -r _\nexec " +
                                           find_program("tgtd").value().string() + " \"$@\"\n");
  permissions(slow, std::filesystem::perms::owner_all);
  server.emplace(command({kProstore, "serve", "--listen", "127.0.0.1:0", "--tgtd", slow}));
  ASSERT_TRUE(eventually([this] {
    return !shell({"find", scratch, "-name", "started"}).output.empty();
  }));
  server->stop(SIGKILL);
  EXPECT_TRUE(eventually([this] { return is_empty(scratch); }));
}

TEST_F(Serve, SaysSoAndCleansUpWhenTgtdDies) {
  serve({});
  kill(server->first_child(), SIGKILL);
  EXPECT_EQ(server->wait(), 1);
  EXPECT_THAT(server->errors(), HasSubstr("tgtd stopped unexpectedly"));
  EXPECT_TRUE(is_empty(scratch));
}

TEST_F(Serve, RefusesWrongFlagsWithTheRemedy) {
  expect_refusal({"--sise", "1G"}, 2, "see `prostore serve --help`");
  expect_refusal({"--size", "big"}, 2, "--size: \"big\" is not a size");
  expect_refusal({"--size", "0"}, 2, "--size: 0 is out of range");
  expect_refusal({"--size", "9T"}, 2, "give a size up to 8TB");
  expect_refusal({"--disk", "floppy"}, 2, "choose from atlas-10k3");
  expect_refusal({"--enable", "flush,flash"}, 2, "unknown app \"flash\"; choose from flush");
  expect_refusal({"--listen", "3260"}, 2, "is not HOST:PORT");
  expect_refusal({"--listen", "0.0.0.0:0"}, 2, "--allow-remote");
  expect_refusal({"--store", "no/such/folder.img"}, 2, "cannot open the store");
}

TEST_F(Serve, RefusesBadXmlWithItsFileAndLine) {
  write_file(folder / "bad.xml", "<prostore>\n<luns>2</luns>\n<size 1G/>\n</prostore>");
  expect_refusal({"bad.xml"}, 2, "bad.xml:3: bad XML");
}

TEST_F(Serve, RefusesAPortOrSocketThatIsInUseAndLeavesTheirOwnerAlone) {
  serve({});
  expect_refusal({"--listen", portal()}, 1, "Address already in use; choose another with --listen");
  expect_refusal({"--control", control}, 1, "another server listens there");
  expect_refusal({"--control", write_file(folder / "notes", "mine")}, 1, "a file is in the way");
  EXPECT_EQ(read_file(folder / "notes"), "mine");
  EXPECT_EQ(stats()["disk"]["name"], "nearline-8t");
}

TEST_F(Serve, ASecondServerTakesAnotherControlSocket) {
  serve({});
  Background second(command({kProstore, "serve", "--listen", "127.0.0.1:0", "--disk", "none"}));
  second.await_ready();
  EXPECT_THAT(ctl({"--control", control.string() + ".2", "stats"}), HasSubstr("none"));
  EXPECT_EQ(second.stop(), 0);
}

TEST_F(Serve, RefusesATgtdThatIsMissingOrDifferent) {
  expect_refusal({"--tgtd", "./tgtd"}, 1, "apt-get install tgt");
  expect_refusal({"--tgtd", "/bin/false"}, 1, "did not start with the module");
  expect_refusal({"--tgtd", PROSTORE_BINARY_DIR "/tests/foreign_tgtd"}, 1,
                 "layout differs from the one that prostore knows (the sense data");
}

}  // namespace
}  // namespace prostore
