#pragma once

#include "tests/support/live.h"

namespace prostore {

// A test with one `attach`.
struct Attach : LiveTest {
  void SetUp() override {
    if (access("/dev/fuse", W_OK) != 0) {
      GTEST_SKIP() << "needs /dev/fuse";
    }
  }
  void TearDown() override {
    file.close();
    unmount_files();
    if (client) {
      client->stop();
    }
  }

  // Nothing expires during a test, so whatever reaches the target was pulled or synced.
  std::string attach(const Words& flags = {}) {
    client.emplace(command(Words{kProstore, "attach", url, mount, "--expiry", "1h"} + flags));
    return client->await_ready();
  }
  void attach_and_open(const Words& flags = {}) {
    ASSERT_EQ(attach(flags), mount / "disk");
    file = FileDescriptor(open((mount / "disk").c_str(), O_RDWR | O_CLOEXEC));
  }
  ssize_t write_at(Bytes offset, Bytes size, int value) const {
    return pwrite(file.get(), filled(size, value).data(), size.count(), offset.count());
  }
  Buffer read_at(Bytes offset, Bytes size) const {
    Buffer data(size.count());
    data.resize(checked(pread(file.get(), data.data(), data.size(), offset.count()), "read"));
    return data;
  }
  // A pull that has a file open at that instant makes one attempt fail.
  bool unmount_files() const {
    return eventually([this] {
      return !exists(files / "lost+found") || shell({"umount", files}).status == 0;
    });
  }
  bool is_mounted() const { return read_file("/proc/mounts").find(mount) != std::string::npos; }
  bool target_knows_of(Bytes dirty) const {
    return eventually([&] { return stats()["shims"][0]["dirty_bytes"] == dirty.count(); });
  }

  std::filesystem::path mount = folder / "mount";
  std::filesystem::path files = folder / "files";
  std::optional<Background> client;
  FileDescriptor file;
};

}  // namespace prostore
