// The eight access patterns of the thesis's Table 2 (3.2.5.2), run by IOzone or else by fio.
#pragma once

#include <array>
#include <string_view>

#include "lab/programs/job.h"

namespace prostore {

// In the order in which IOzone runs and prints them.
inline constexpr std::array<std::string_view, 8> kIozonePatterns{
    "write",       "rewrite",      "read",          "reread",
    "random_read", "random_write", "backward_read", "strided_read"};
// The throughput of each pattern, in KiB per second.
using IozoneRates = std::array<double, kIozonePatterns.size()>;

// Returns a job that runs IOzone or, if that is not installed, fio. If neither is, the job's
// `missing` says so.
Job iozone_job(const ProgramConfig& config);

// Both extract the rates from the tool's output. They throw Failure if any rate is missing.
IozoneRates parse_iozone(const std::string& output);
IozoneRates parse_fio(const std::string& output);

}  // namespace prostore
