#include "tests/support/attached.h"
#include "tests/support/raw_client.h"

namespace prostore {
namespace {

const std::string kSecret = "correct-horse,battery=staple";

struct AccessControl : Attach {
  std::string secrets(const std::string& name, const std::string& text) const {
    permissions(write_file(folder / name, text),
                std::filesystem::perms::owner_read | std::filesystem::perms::owner_write);
    return name;
  }
  bool admits(const std::string& initiator, const std::string& credentials = "") const {
    return shell({"iscsi-inq", "-i", "iqn.2026-12.local.prostore:" + initiator,
                  "iscsi://" + credentials + url.substr(8)})
               .status == 0;
  }
  std::string refusal(const Words& flags) const {
    const Outcome outcome = shell(Words{kProstore, "serve", "--listen", "127.0.0.1:0"} + flags);
    EXPECT_EQ(outcome.status, 2);
    return outcome.errors;
  }
};

TEST_F(AccessControl, ChapAdmitsOnlyThoseWhoKnowASecret) {
  serve({"--chap-file", secrets("all", "\xef\xbb\xbf" + read_file(fixture("accounts-v1")))});
  EXPECT_FALSE(admits("a"));
  EXPECT_FALSE(admits("a", "ann%bobs-own-secret@"));
  EXPECT_TRUE(admits("a", "bob%bobs-own-secret@"));
  EXPECT_THAT(shell({kProstore, "attach", url, mount}).errors, HasSubstr("check --chap-file"));

  write_file(folder / "trace.spc", "0,0,4096,R,0.0\n");
  output_of({kProstore, "replay", "trace.spc", url, "--chap-file", "all"});
  attach_and_open({"--chap-file", "all"});
  write_at(Bytes{}, 4_KiB, 7);
  EXPECT_EQ(fsync(file.get()), 0);
}

TEST_F(AccessControl, NoSecretShowsInALogAProcessListOrAFileLeftBehind) {
  const auto tgtadm = write_file(
      folder / "tgtadm", "#!/bin/sh\necho \"$@\" >>" + (folder / "calls").string() + "\nexec " +
                             find_program("tgtadm").value().string() + " \"$@\"\n");
  permissions(tgtadm, std::filesystem::perms::owner_all);
  create_symlink(find_program("tgtd").value(), folder / "tgtd");
  server.emplace(
      command({"env", "SPDLOG_LEVEL=debug", kProstore, "serve", "--listen", "127.0.0.1:0", "--tgtd",
               folder / "tgtd", "--chap-file", secrets("all", "ann " + kSecret)}));
  url = server->await_ready();
  attach({"--chap-file", "all"});
  std::string shown = server->errors() + client->errors() + ctl({"config"}) +
                      read_file(folder / "calls") + shell({"grep", "-r", "", scratch}).output;
  for (const pid_t process : {server->id(), server->first_child(), client->id()}) {
    shown += read_file("/proc/" + std::to_string(process) + "/cmdline") +
             read_file("/proc/" + std::to_string(process) + "/environ");
  }
  EXPECT_THAT(shown, AllOf(HasSubstr("--user ann"), testing::Not(HasSubstr("horse"))));
}

TEST_F(AccessControl, AListAdmitsByNameOrByAddress) {
  serve({"--initiators", "iqn.2026-12.local.prostore:a, 192.0.2.0/24"});
  EXPECT_TRUE(admits("a"));
  EXPECT_FALSE(admits("b"));
  server->stop();
  serve({"--initiators", "127.0.0.0/8", "--chap-file", secrets("all", "bob bobs-own-secret")});
  EXPECT_TRUE(admits("b", "bob%bobs-own-secret@"));
  EXPECT_FALSE(admits("b"));
}

TEST_F(AccessControl, ANetworkOfOneAddressAdmitsThatAddress) {
  serve({"--initiators", "127.0.0.1/32"});
  EXPECT_TRUE(admits("a"));
  server->stop();
  serve({"--initiators", "127.0.0.2/32"});
  EXPECT_FALSE(admits("a"));
}

TEST_F(AccessControl, LikewiseInVersionSix) {
  if (read_file("/proc/net/if_inet6").find(" lo\n") == std::string::npos) {
    GTEST_SKIP() << "needs IPv6 on loopback";
  }
  server.emplace(command({kProstore, "serve", "--listen", "[::1]:0", "--initiators", "::1/128"}));
  url = server->await_ready();
  EXPECT_TRUE(admits("a"));
}

TEST_F(AccessControl, NamesCompareWithoutCase) {
  serve({"--initiators", "iqn.2026-12.local.prostore:Ann,iqn.2026-12.local.prostore:bob"});
  for (const char* name : {"ann", "Ann", "BOB"}) {
    EXPECT_TRUE(admits(name)) << name;
  }
}

TEST_F(AccessControl, ARefusedLoginIsLoggedWithItsCause) {
  serve({"--initiators", "iqn.2026-12.local.prostore:a", "--chap-file",
         secrets("all", "bob bobs-own-secret")});
  EXPECT_FALSE(admits("b\x1b", "bob%bobs-own-secret@"));
  EXPECT_TRUE(
      server->says("login of iqn.2026-12.local.prostore:b? at 127.0.0.1: it is not on the"));
  EXPECT_FALSE(admits("a", "bob%another-secret@"));
  EXPECT_TRUE(server->says("prostore:a at 127.0.0.1: it gave no valid CHAP account"));
  url.insert(url.rfind('/'), "-mistyped");
  EXPECT_FALSE(admits("a", "bob%bobs-own-secret@"));
  EXPECT_TRUE(server->says("a target that is not here"));
}

// In a namespace without a network, and with a tgtd that ends at once, so that nothing ever
// listens.
TEST_F(AccessControl, BeyondLoopbackItNeedsChapAListOrTheFlag) {
  const Words alone = {"unshare", "--net", "--map-root-user"};
  if (shell(alone + Words{"true"}).status != 0) {
    GTEST_SKIP() << "needs a network namespace";
  }
  const Words remote =
      alone + Words{kProstore, "serve", "--listen", "0.0.0.0:0", "--tgtd", "/bin/false"};
  EXPECT_THAT(shell(remote).errors,
              HasSubstr("add --chap-file or --initiators, or --allow-remote"));
  for (const Words& flags : {Words{"--allow-remote"}, Words{"--initiators", "127.0.0.1"},
                             Words{"--chap-file", secrets("all", "ann " + kSecret)}}) {
    EXPECT_THAT(shell(remote + flags).errors, HasSubstr("did not start with the module"));
  }
}

TEST_F(AccessControl, ABadFileOrListIsRefusedWithoutItsSecrets) {
  const auto with = [this](const std::string& text) {
    return refusal({"--chap-file", secrets("bad", text)});
  };
  EXPECT_THAT(with("\n" + kSecret), AllOf(HasSubstr("bad:2: this line is not two words"),
                                          testing::Not(HasSubstr("horse"))));
  EXPECT_THAT(with("ann short"), HasSubstr("12 to 254 characters"));
  EXPECT_THAT(with("a,b " + kSecret), HasSubstr("without , or ="));
  EXPECT_THAT(with("ann " + kSecret + "\nann " + kSecret),
              HasSubstr("an earlier line has this user"));
  EXPECT_THAT(with("# Nobody"), HasSubstr("no account"));
  permissions(folder / secrets("open", "ann " + kSecret), std::filesystem::perms::all);
  EXPECT_THAT(refusal({"--chap-file", "open"}), HasSubstr("chmod 600"));
  EXPECT_THAT(refusal({"--chap-file", "missing"}), HasSubstr("missing"));
  EXPECT_THAT(refusal({"--initiators", "ALL"}), HasSubstr("neither an iSCSI name nor an address"));
  EXPECT_THAT(refusal({"--initiators", "127.0.0.9/8"}), HasSubstr("192.0.2.0/24"));
  EXPECT_THAT(refusal({"--initiators", ","}), HasSubstr("the list is empty"));
}

TEST_F(AccessControl, AShimNeitherHearsOfNorChangesAnotherLunsData) {
  using Content = wire::Transfer::Content;
  serve({"--luns", "2", "--size", "64M", "--enable", kAllApps, "--set",
         "read-after-write.drive-cache=512K", "--set", "idle.wait=1h"});
  RawClient neighbour(server->await_ready());
  neighbour.await(neighbour.start_poll());
  attach();
  const Report boast{
      .dirty = to_sectors(kLargestSize),
      .traits = {.wants_drops = true, .keep_room = 1_GiB, .lends = true, .lists_dirty = true},
      .dirty_runs = {sectors(0, 1 << 20), sectors(1L << 40, 8)}};
  ASSERT_EQ(neighbour.send_buffer(Content::kSignals, 0, wire::encode(std::span(&boast, 1))), 0);
  ctl({"fault", "lost-write"});
  ASSERT_TRUE(qemu_io(url, {"write -P 7 0 256k", "write -P 8 1M 2M"}));
  ASSERT_TRUE(eventually([this] { return stats()["signals"]["bytes_pushed"] >= 256 << 10; }));

  for (int slot = 0; slot < 16; ++slot) {
    const auto fetch = wire::make_cdb(wire::kReadBuffer, {kSlotSize, Content::kCopy, slot});
    EXPECT_EQ(neighbour.await(neighbour.start(fetch, SCSI_XFER_READ, filled(kSlotSize, 0))).data,
              filled(kSlotSize, 0));
    neighbour.send_buffer(Content::kCopy, slot, filled(kSlotSize, 9));
    EXPECT_NE(neighbour.send_buffer(Content::kLoan, slot, filled(4_KiB, 9)), 0);
  }
  for (int id = 1; id < 200; ++id) {
    const Report answer{.id = static_cast<SignalId>(id), .done = Sectors{512}};
    neighbour.send_buffer(Content::kSignals, 0, wire::encode(std::span(&answer, 1)));
  }
  const auto heard =
      wire::decode_poll_reply(neighbour.await(neighbour.start_poll()).data).value().signals;
  EXPECT_EQ(std::ranges::count(heard, SignalKind::kKeep, &Signal::kind), 0);
  EXPECT_TRUE(qemu_io(url, {"read -P 7 0 256k", "read -P 8 1M 2M"}));
  EXPECT_EQ(stats()["read_after_write"]["slots_lost"], 0);
}

}  // namespace
}  // namespace prostore
