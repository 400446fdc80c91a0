// What happens when a simulation needs more memory than there is.
#pragma once

#include <new>

#include "lab/sim/scenario.h"

namespace prostore {

// Makes allocations fail beyond the memory of the machine, or of this process's cgroup, where the
// kernel would otherwise kill the process without a message. Child processes inherit the limit.
void limit_own_memory();

// Throws InputError that names the scenario's settings that take memory.
[[noreturn]] void refuse_for_lack_of_memory(const Scenario& scenario);

// Calls `run`, and turns std::bad_alloc into an InputError. `run` must own the testbed, so that its
// memory is free again when the message is built.
template <class Run>
auto within_memory(const Scenario& scenario, const Run& run) {
  try {
    return run();
  } catch (const std::bad_alloc&) {
    refuse_for_lack_of_memory(scenario);
  }
}

}  // namespace prostore
