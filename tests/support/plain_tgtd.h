#pragma once

#include "tests/support/live.h"

namespace prostore {

// An image in memory: synced writes to a slow disk would stall it, and every other test with it.
class MemoryImage {
 public:
  explicit MemoryImage(Bytes size)
      : file_(checked(open("/dev/shm", O_TMPFILE | O_RDWR | O_CLOEXEC, 0600), "/dev/shm")) {
    checked(ftruncate(file_.get(), size.count()), "ftruncate");
  }

  std::string path() const {
    return "/proc/" + std::to_string(getpid()) + "/fd/" + std::to_string(file_.get());
  }

 private:
  FileDescriptor file_;
};

// A target that is not prostore: tgtd with one LUN of 64 MiB on its own `rdwr` store.
class PlainTgtd {
 public:
  static constexpr const char* kName = "iqn.2026-12.local.prostore:rdwr";

  PlainTgtd() {
    const Words show = {"-m", "portal", "-o", "show"};
    std::string portals;
    EXPECT_TRUE(eventually([&] { return !(portals = attempt(show).output).empty(); }));
    portal_ = portals.substr(8, portals.find(',') - 8);
    tgtadm({"-m", "target", "-o", "new", "-t", "1", "-T", kName});
    tgtadm({"-m", "target", "-o", "bind", "-t", "1", "-I", "127.0.0.1"});
    tgtadm({"-m", "logicalunit", "-o", "new", "-t", "1", "-l", "1", "-b", image_.path()});
  }

  const std::string& portal() const { return portal_; }
  std::string url() const { return "iscsi://" + portal_ + "/" + kName + "/1"; }
  void tgtadm(const Words& words) const {
    const Outcome outcome = attempt(words);
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
  }

 private:
  Command with_own_socket(Words words) const {
    words[0] = find_program(words[0]).value_or(words[0]);
    return {.arguments = std::move(words),
            .environment = {"TGT_IPC_SOCKET=tgtd"},
            .directory = folder_.path()};
  }
  Outcome attempt(const Words& words) const {
    return run(with_own_socket(Words{"tgtadm", "--lld", "iscsi"} + words), kPatience);
  }

  TemporaryDirectory folder_;
  MemoryImage image_{64_MiB};
  Background tgtd_{with_own_socket({"tgtd", "-f", "--iscsi", "portal=127.0.0.1:0"})};
  std::string portal_;
};

}  // namespace prostore
