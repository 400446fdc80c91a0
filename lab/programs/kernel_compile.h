#pragma once

#include "lab/programs/job.h"

namespace prostore {

// The thesis's kernel compile (3.1.5.2): a minimal configuration, on one thread. Throws InputError.
Job kernel_compile_job(const ProgramConfig& config);

}  // namespace prostore
