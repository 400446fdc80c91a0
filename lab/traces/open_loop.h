#pragma once

#include "core/error.h"
#include "lab/traces/formats/row.h"
#include "lab/traces/trace_reader.h"

namespace prostore {

// Converts a closed-loop trace, which has think times, to an open-loop one, which has arrival
// times. Each record gets the time at which the traced device received it.
class OpenLoop {
 public:
  // Sets the time of a record that has a think time, and leaves any other unchanged. Call it for
  // every record, in order. Throws InputError if the trace lasts over a century.
  void stamp(TraceRecord& record) {
    if (!record.think) {
      return;
    }
    record.time = next_;
    const Duration step = record.measured.value_or(Duration{}) + *record.think;
    if (step > Row::kLatestTime - next_) {
      throw InputError("it lasts over a century; check that its times are in microseconds");
    }
    next_ += step;
    was_closed_ = true;
  }

  bool was_closed() const { return was_closed_; }

 private:
  Duration next_{};
  bool was_closed_ = false;
};

}  // namespace prostore
