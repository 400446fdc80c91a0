#pragma once

#include <cstddef>
#include <functional>

namespace prostore::lab {

// Those that this process may use, which in a container are fewer than the machine's.
std::size_t cores();

// Calls `work` with each index below `count`, on up to `jobs` threads. After an exception no more
// calls start, and that of the lowest index is thrown, which is the same on any machine.
void run_in_parallel(std::size_t count, std::size_t jobs,
                     const std::function<void(std::size_t)>& work);

}  // namespace prostore::lab
