#pragma once

#include <cstddef>
#include <functional>

namespace prostore::lab {

// Returns the number of cores that this process may use. In a container that can be fewer than the
// machine has.
std::size_t cores();

// Calls `work` with each index below `count`, on up to `jobs` threads including the caller's, and
// waits for all calls. Once a call throws, no more start. The exception of the lowest index is then
// rethrown, so that the error does not depend on the threads' timing.
void run_in_parallel(std::size_t count, std::size_t jobs,
                     const std::function<void(std::size_t)>& work);

}  // namespace prostore::lab
