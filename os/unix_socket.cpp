#include "os/unix_socket.h"

#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "core/error.h"

namespace prostore {
namespace {

sockaddr_un address_of(const std::filesystem::path& path) {
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.native().size() >= sizeof address.sun_path) {
    throw InputError(fmt::format("{}: a socket's path has at most {} bytes; choose a shorter one",
                                 path.string(), sizeof address.sun_path - 1));
  }
  path.native().copy(address.sun_path, sizeof address.sun_path);
  return address;
}

FileDescriptor make_socket(int flags) {
  return FileDescriptor(
      checked(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | flags, 0), "cannot make a socket"));
}

}  // namespace

FileDescriptor connect_unix(const std::filesystem::path& path) {
  const sockaddr_un address = address_of(path);
  FileDescriptor socket = make_socket(0);
  if (connect(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    return {};
  }
  return socket;
}

void notify_ready() {
  const char* name = std::getenv("NOTIFY_SOCKET");
  if (name == nullptr || name[0] != '/') {
    return;
  }
  constexpr std::string_view kMessage = "READY=1";
  const sockaddr_un address = address_of(name);
  const FileDescriptor manager(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  // If this fails, systemd's own time limit reports it.
  sendto(manager.get(), kMessage.data(), kMessage.size(), MSG_NOSIGNAL,
         reinterpret_cast<const sockaddr*>(&address), sizeof address);
}

void remove_stale_socket(const std::filesystem::path& path) {
  std::error_code ignored;
  if (is_socket(path, ignored) && !connect_unix(path) && errno == ECONNREFUSED) {
    remove(path, ignored);
  }
}

UnixListener::UnixListener(std::filesystem::path path)
    : path_(std::move(path)), socket_(make_socket(SOCK_NONBLOCK)) {
  const sockaddr_un address = address_of(path_);
  remove_stale_socket(path_);
  // The file takes the socket's mode, so there is no moment at which others could open it.
  checked(fchmod(fd(), S_IRUSR | S_IWUSR), "cannot make a socket private");
  if (bind(fd(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    const char* cause = errno != EADDRINUSE ? std::strerror(errno)
                        : is_socket(path_)  ? "another server listens there"
                                            : "a file is in the way";
    throw Failure(
        fmt::format("cannot make the socket {}: {}; choose another path", path_.string(), cause));
  }
  checked(listen(fd(), SOMAXCONN), "cannot listen on a socket");
}

UnixListener::~UnixListener() { unlink(path_.c_str()); }

}  // namespace prostore
