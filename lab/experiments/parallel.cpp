#include "lab/experiments/parallel.h"

#include <sched.h>

#include <atomic>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

namespace prostore::lab {

std::size_t cores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

// Calls start in order of index and always run to their end, so the lowest failing index is always
// reached.
void run_in_parallel(std::size_t count, std::size_t jobs,
                     const std::function<void(std::size_t)>& work) {
  std::map<std::size_t, std::exception_ptr> errors;
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  const auto take_turns = [&] {
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        work(index);
      } catch (...) {
        const std::lock_guard lock(mutex);
        errors[index] = std::current_exception();
        next = count;
      }
    }
  };
  {
    std::vector<std::jthread> threads;
    while (threads.size() + 1 < std::min(jobs, count)) {
      threads.emplace_back(take_turns);
    }
    take_turns();
  }
  if (!errors.empty()) {
    std::rethrow_exception(errors.begin()->second);
  }
}

}  // namespace prostore::lab
