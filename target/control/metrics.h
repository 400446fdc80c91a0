#pragma once

#include <string>

#include "engine/statistics.h"

namespace prostore {

// The statistics in Prometheus's text format, version 0.0.4. A figure that is null has no sample.
std::string prometheus_text(const Json& statistics);

}  // namespace prostore
