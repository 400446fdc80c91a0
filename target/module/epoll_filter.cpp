// Under load, tgtd tells epoll twice for each command to watch a socket as it already does: a fifth
// of its system calls. Where the module is preloaded, this stands in for libc's function and leaves
// those out.

#include <sys/epoll.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdint>
#include <optional>

namespace {

struct Change {
  int epoll;
  int fd;
  std::uint32_t events;
  std::uint64_t data;

  bool operator==(const Change&) const = default;
};

}  // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's are reserved names.
extern "C" [[gnu::visibility("default")]] int epoll_ctl(int epoll, int operation, int fd,
                                                        epoll_event* event) noexcept {
  thread_local std::optional<Change> last;
  std::optional<Change> change;
  // With either of these flags, a repeat arms the watch again.
  if (operation == EPOLL_CTL_MOD && (event->events & (EPOLLET | EPOLLONESHOT)) == 0) {
    change = {epoll, fd, event->events, event->data.u64};
    if (change == last) {
      return 0;
    }
  }
  const auto result = static_cast<int>(syscall(SYS_epoll_ctl, epoll, operation, fd, event));
  last = result == 0 ? change : std::nullopt;
  return result;
}
