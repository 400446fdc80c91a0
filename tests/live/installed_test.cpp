#include "tests/support/direct_io.h"
#include "tests/support/pdu_client.h"
#include "tests/support/raw_client.h"

namespace prostore {
namespace {

// A plain tgtd, which finds the installed module by itself. The install is staged, and laid over
// /usr/lib in a mount namespace that only that tgtd sees.
struct Installed : LiveTest {
  void SetUp() override {
    for (const char* component : {"Unspecified", "tgt"}) {
      output_of({"env", "DESTDIR=" + stage, "cmake", "--install", PROSTORE_BINARY_DIR, "--prefix",
                 "/usr", "--component", component});
    }
    if (shell(with_module({"true"})).status != 0) {
      GTEST_SKIP() << "needs root, to make a mount namespace";
    }
  }

  Words with_module(const Words& words) const {
    return Words{
               "unshare",
               "--mount",
               "sh",
               "-c",
               R"(mount -t overlay -o "lowerdir=$0/usr/lib:/usr/lib" overlay /usr/lib && exec "$@")",
               stage} +
           words;
  }
  static Words privately(const Words& words) { return Words{"env", "TGT_IPC_SOCKET=tgtd"} + words; }
  Outcome tgtadm(const Words& words) const {
    return shell(privately(Words{"tgtadm", "--lld", "iscsi"} + words));
  }

  void start_tgtd() {
    const std::string preload = "LD_PRELOAD=" PROSTORE_SANITIZER_RUNTIME;
    tgtd.emplace(
        command(with_module(privately({preload, "tgtd", "-f", "--iscsi", "portal=127.0.0.1:0"}))));
    std::string portals;
    ASSERT_TRUE(eventually([&] {
      return !(portals = tgtadm({"-m", "portal", "-o", "show"}).output).empty();
    }));
    url = "iscsi://" + portals.substr(8, portals.find(',') - 8) +
          "/iqn.2026-12.local.prostore:plain/";
  }
  void start_target() {
    start_tgtd();
    tgtadm({"-m", "target", "-o", "new", "-t", "1", "-T", "iqn.2026-12.local.prostore:plain"});
    tgtadm({"-m", "target", "-o", "bind", "-t", "1", "-I", "127.0.0.1"});
  }
  int add_lun(const std::string& lun, const Words& words) const {
    return tgtadm(Words{"-m", "logicalunit", "-o", "new", "-t", "1", "-l", lun} + words).status;
  }

  std::string stage = folder / "stage";
  std::optional<Background> tgtd;
};

TEST_F(Installed, WorksWithTgtadmAndGoesWithItsLastLun) {
  start_target();
  ASSERT_EQ(
      add_lun("1", {"--bstype", "prostore", "-b", "ram", "--bsopts", "disk=cheetah-x15;size=1G"}),
      0);
  EXPECT_TRUE(qemu_io(url + "1", {"write -P 1 0 64k", "read -P 1 0 64k"}));
  EXPECT_EQ(stats()["disk"]["name"], "cheetah-x15");
  EXPECT_EQ(tgtadm({"-m", "logicalunit", "-o", "delete", "-t", "1", "-l", "1"}).status, 0);
  EXPECT_TRUE(eventually([this] { return !exists(control); }));
}

TEST_F(Installed, ServesTheSameImageAsTgtsOwnStoreInFourKilobyteBlocks) {
  start_target();
  const std::string image = write_file(folder / "disk.img", std::string(1 << 20, 3));
  ASSERT_EQ(add_lun("1", {"--bstype", "prostore", "-b", image, "--blocksize", "4096"}), 0);
  ASSERT_EQ(add_lun("2", {"--bstype", "rdwr", "-b", image}), 0);
  Background ours(command({kProstore, "attach", url + "1", "ours"}));
  write_file(folder / ours.await_ready(), std::string(1000, 4));
  EXPECT_EQ(ours.stop(), 0);
  EXPECT_TRUE(qemu_io(url + "2", {"read -P 4 0 1000", "read -P 3 1000 10000"}));

  Background theirs(command({kProstore, "attach", url + "2", "theirs"}));
  EXPECT_EQ(read_file(folder / theirs.await_ready()), read_file(image));
  EXPECT_THAT(theirs.errors(), HasSubstr("no signals"));
  EXPECT_EQ(theirs.stop(), 0);
}

TEST_F(Installed, CutsARealDeviceIntoLuns) {
  if (!open_direct(filled_file(folder / "disk.img", 2_MiB, 3))) {
    GTEST_SKIP() << kNeedsDirectIo;
  }
  start_target();
  for (const char* lun : {"1", "2"}) {
    ASSERT_EQ(add_lun(lun, {"--bstype", "prostore", "-b", "device:disk.img", "--blocksize", "4096",
                            "--bsopts", "luns=2:scheduler=qbox"}),
              0);
  }
  EXPECT_TRUE(qemu_io(url + "2", {"write -P 4 0 4k", "read -P 3 4k 4k"}));
  EXPECT_EQ(bytes_in(folder / "disk.img", 1_MiB, 4_KiB), filled(4_KiB, 4));
  for (const char* lun : {"1", "2"}) {
    EXPECT_EQ(tgtadm({"-m", "logicalunit", "-o", "delete", "-t", "1", "-l", lun}).status, 0);
  }
  EXPECT_TRUE(eventually([this] { return !exists(control); }));
}

TEST_F(Installed, WorksFromTargetsConf) {
  start_tgtd();
  const std::string config =
      write_file(folder / "disk.xml", R"(<prostore size="1G" enable="flush"/>)");
  write_file(
      folder / "targets.conf",
      "<target iqn.2026-12.local.prostore:plain>\n  bs-type prostore\n  backing-store " + config +
          "\n  bsopts disk=atlas-10k3:idle.wait=1s\n  initiator-address 127.0.0.1\n</target>\n");
  output_of(privately({"tgt-admin", "--execute", "--conf", "targets.conf"}));
  EXPECT_TRUE(qemu_io(url + "1", {"write -P 1 0 64k", "read -P 1 0 64k"}));
  EXPECT_EQ(stats()["disk"]["name"], "atlas-10k3");
  EXPECT_EQ(ctl({"get", "idle.wait"}), "1s\n");
}

TEST_F(Installed, AForcedUpdateSucceedsWhileAPollIsHeldAndKeepsTheSerialNumber) {
  start_tgtd();
  write_file(folder / "targets.conf",
             "<target iqn.2026-12.local.prostore:plain>\n  bs-type prostore\n  backing-store " +
                 filled_file(folder / "disk.img", 1_MiB, 3).string() +
                 "\n  initiator-address 127.0.0.1\n</target>\n");
  output_of(privately({"tgt-admin", "--execute", "--conf", "targets.conf"}));
  const Words ask_for_serial = {"iscsi-inq", "-e", "1", "-c", "128", url + "1"};
  const std::string serial = output_of(ask_for_serial);
  Background shim(command({kProstore, "attach", url + "1", "lun"}));
  shim.await_ready();
  ASSERT_TRUE(eventually([this] { return !stats()["shims"].empty(); }));

  output_of(privately({"tgt-admin", "--update", "ALL", "--force", "--conf", "targets.conf"}));
  EXPECT_TRUE(qemu_io(url + "1", {"read -P 3 0 4k"}));
  EXPECT_THAT(output_of(ask_for_serial), AllOf(serial, testing::Not(HasSubstr("beaf11]"))));
  shim.stop();
}

TEST_F(Installed, GuardsItsConnectionsAndBoundsOnlyItsOwnLuns) {
  start_target();
  ASSERT_EQ(add_lun("1", {"--bstype", "prostore", "-b", "ram", "--bsopts", "disk=none"}), 0);
  resize_file(write_file(folder / "other.img", ""), (64_MiB).count());
  ASSERT_EQ(add_lun("2", {"--bstype", "rdwr", "-b", "other.img"}), 0);
  PduClient earlier(url + "1");
  const PduClient later(url + "1");
  EXPECT_FALSE(earlier.exchange(earlier.read(Bytes{}, 4_KiB)));

  // A refusal must also work with digests, and with data that comes unasked.
  for (const auto& [name, value] : {std::pair("HeaderDigest", "CRC32C"), {"InitialR2T", "No"}}) {
    ASSERT_EQ(tgtadm({"-m", "target", "-o", "update", "-t", "1", "-n", name, "-v", value}).status,
              0);
  }
  RawClient ours(url + "1?header_digest=crc32c");
  EXPECT_EQ(ours.write(Bytes{}, 1, 33_MiB), 0x052400);
  EXPECT_EQ(ours.write(Bytes{}, 2, 1_MiB), 0);
  EXPECT_EQ(ours.read(1_MiB - 4_KiB).data, filled(4_KiB, 2));
  EXPECT_EQ(RawClient(url + "2").read(Bytes{}, 33_MiB).sense(), 0);
}

TEST_F(Installed, LogsWhyItRefusesALunAndServesOn) {
  start_target();
  EXPECT_NE(add_lun("1", {"--bstype", "prostore", "-b", "ram", "--bsopts", "disk=floppy"}), 0);
  EXPECT_NE(add_lun("1", {"--bstype", "prostore", "-b", "/no/such"}), 0);
  EXPECT_EQ(add_lun("1", {"--bstype", "prostore", "-b", "ram"}), 0);
  EXPECT_NE(add_lun("2", {"--bstype", "prostore", "-b", "ram"}), 0);
  EXPECT_THAT(tgtd->errors(),
              AllOf(HasSubstr("unknown disk \"floppy\""), HasSubstr("/no/such does not exist"),
                    HasSubstr("raise its `luns` setting")));
}

TEST_F(Installed, PasswordsInAUrlLogInButLeaveTheProcessList) {
  start_target();
  ASSERT_EQ(add_lun("1", {"--bstype", "prostore", "-b", "ram"}), 0);
  tgtadm({"-m", "account", "-o", "new", "--user", "me", "--password", "secret/one"});
  tgtadm({"-m", "account", "-o", "new", "--user", "disk", "--password", "secret@two"});
  tgtadm({"-m", "account", "-o", "bind", "-t", "1", "--user", "me"});
  tgtadm({"-m", "account", "-o", "bind", "-t", "1", "--user", "disk", "--outgoing"});
  const std::string lun = url.substr(url.find("127.")) + "1";
  EXPECT_EQ(shell({kProstore, "attach", "iscsi://me%wrong@" + lun, "lun"}).status, 1);

  for (const auto& [given, listed] : std::vector<std::pair<std::string, std::string>>{
           {"me%secret/one@" + lun, "me%**********@" + lun},
           {"me:secret/one@" + lun + "?target_password=secret@two&target_user=disk",
            "me:**********@" + lun + "?target_password=**********&target_user=disk"}}) {
    Background attached(command({kProstore, "attach", "iscsi://" + given, "lun"}));
    attached.await_ready();
    EXPECT_THAT(read_file("/proc/" + std::to_string(attached.id()) + "/cmdline"),
                HasSubstr(listed));
    EXPECT_EQ(attached.stop(), 0);
  }
}

TEST_F(Installed, TheUnitsNameTheCommandByItsPrefixAndNotByTheStage) {
  for (const char* unit : {"prostore.service", "prostore-agent@.service"}) {
    EXPECT_THAT(read_file(stage + "/usr/lib/systemd/system/" + unit),
                HasSubstr(R"(ExecStart="/usr/bin/prostore" )"));
  }
}

TEST_F(Installed, TheInstalledCommandServesBesideTheInstalledModule) {
  server.emplace(
      command(with_module({stage + "/usr/bin/prostore", "serve", "--listen", "127.0.0.1:0"})));
  EXPECT_TRUE(qemu_io(server->await_ready(), {"write -P 1 0 4k", "read -P 1 0 4k"}));
  EXPECT_EQ(server->stop(), 0);
  EXPECT_THAT(server->errors(), testing::Not(HasSubstr("module started")));
}

}  // namespace
}  // namespace prostore
