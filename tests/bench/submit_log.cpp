// Preloaded into a replayer, to note when it hands each request to libaio. So all rivals are timed
// by one clock at one place, and none by its own account.
#include <dlfcn.h>
#include <libaio.h>

#include <array>
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <fstream>

namespace {

class Log {
 public:
  Log() = default;
  Log(const Log&) = delete;
  Log& operator=(const Log&) = delete;
  // Nanoseconds, one on each line.
  ~Log() {
    std::ofstream file(std::getenv("PROSTORE_SUBMIT_LOG"), std::ios::app);
    for (std::size_t index = 0; index < std::min<std::size_t>(count_, times_.size()); ++index) {
      file << times_[index].time_since_epoch().count() << '\n';
    }
  }

  void add(std::chrono::steady_clock::time_point time) {
    if (const std::size_t index = count_++; index < times_.size()) {
      times_[index] = time;
    }
  }

 private:
  std::array<std::chrono::steady_clock::time_point, 1 << 16> times_{};
  std::atomic<std::size_t> count_ = 0;
};

Log the_log;

}  // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libaio's are cryptic.
extern "C" [[gnu::visibility("default")]] int io_submit(io_context_t context, long count,
                                                        iocb** blocks) {
  static const auto real = reinterpret_cast<decltype(&io_submit)>(dlsym(RTLD_NEXT, "io_submit"));
  const auto now = std::chrono::steady_clock::now();
  for (long index = 0; index < count; ++index) {
    if (blocks[index]->u.c.nbytes > 0) {
      the_log.add(now);
    }
  }
  return real(context, count, blocks);
}
