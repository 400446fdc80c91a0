#include "target/control/control_path.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>

#include "os/unix_socket.h"

namespace prostore {

std::filesystem::path default_control_path() {
  if (const char* chosen = std::getenv("PROSTORE_CONTROL"); chosen != nullptr && *chosen != '\0') {
    return std::filesystem::absolute(chosen);
  }
  // Root's is the same under systemd, sudo and a login, which differ in XDG_RUNTIME_DIR.
  const char* folder = geteuid() == 0 ? "/run" : std::getenv("XDG_RUNTIME_DIR");
  if (folder != nullptr && access(folder, W_OK) == 0) {
    return std::filesystem::absolute(folder) / "prostore.sock";
  }
  return fmt::format("/tmp/prostore-{}.sock", geteuid());
}

std::filesystem::path free_control_path() {
  const std::filesystem::path first = default_control_path();
  std::filesystem::path path = first;
  for (int number = 2; connect_unix(path); ++number) {
    path = fmt::format("{}.{}", first.string(), number);
  }
  return path;
}

}  // namespace prostore
