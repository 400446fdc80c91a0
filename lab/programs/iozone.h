// The eight patterns of the thesis's Table 2 (3.2.5.2), by IOzone or else by fio.
#pragma once

#include <array>
#include <string_view>

#include "lab/programs/job.h"

namespace prostore {

// In the order in which IOzone runs and prints them.
inline constexpr std::array<std::string_view, 8> kIozonePatterns{
    "write",       "rewrite",      "read",          "reread",
    "random_read", "random_write", "backward_read", "strided_read"};
// In KiB a second.
using IozoneRates = std::array<double, kIozonePatterns.size()>;

Job iozone_job(const ProgramConfig& config);

// These throw Failure.
IozoneRates parse_iozone(const std::string& output);
IozoneRates parse_fio(const std::string& output);

}  // namespace prostore
