#include "initiator_shim/page_cache/umount_watch.h"

#include <poll.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "os/process.h"

namespace prostore {
namespace {

// `umount` makes its system call soon after it starts. It may then run for long, writing back, but
// there is no need to wait for that.
constexpr Duration kLongestUnmount = 250ms;

}  // namespace

UmountWatch::UmountWatch() : events_(inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) {
  std::error_code error;
  const auto program = canonical(find_program("umount").value_or("/bin/umount"), error);
  // If `umount` is a link to BusyBox, every other command would trigger the watch too.
  if (program.filename() == "umount") {
    inotify_add_watch(events_.get(), program.c_str(), IN_OPEN | IN_CLOSE_NOWRITE);
  }
}

void UmountWatch::wait_for_umount() {
  const auto deadline = std::chrono::steady_clock::now() + kLongestUnmount;
  pollfd news{.fd = events_.get(), .events = POLLIN};
  bool running = false;
  Duration left;
  do {
    for (inotify_event event{}; read(events_.get(), &event, sizeof event) > 0;) {
      running = (event.mask & IN_OPEN) != 0;
    }
    left = deadline - std::chrono::steady_clock::now();
  } while (running && left > 0s && poll(&news, 1, static_cast<int>(left / 1ms)) > 0);
}

}  // namespace prostore
