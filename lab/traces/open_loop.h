#pragma once

#include "core/error.h"
#include "lab/traces/formats/row.h"
#include "lab/traces/trace_reader.h"

namespace prostore {

// Gives the records of a closed loop the times at which the real device got them.
class OpenLoop {
 public:
  // Any other record stays as it is. Throws InputError.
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
