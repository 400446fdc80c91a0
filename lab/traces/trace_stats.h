#pragma once

#include <map>

#include "lab/traces/activity.h"
#include "lab/traces/working_set.h"

namespace prostore {

// Collects the statistics of a trace, in bounded memory. Here a "request" is a read or a write.
class TraceStats {
 public:
  struct Totals {
    std::int64_t reads = 0;
    std::int64_t writes = 0;
    std::int64_t flushes = 0;
    std::int64_t trims = 0;
    Bytes bytes_read;
    Bytes bytes_written;
    Bytes bytes_trimmed;
    // Requests that start where the one before on their device ended.
    std::int64_t sequential = 0;
    Bytes span;  // Where the highest request ends.

    std::int64_t requests() const { return reads + writes; }
  };
  struct Device {
    Totals totals;
    std::optional<Bytes> last_end;
  };

  // Add records in order of time. Throws InputError if the trace has impossibly many devices or
  // bytes.
  void add(const TraceRecord& record);

  const Totals& totals() const { return totals_; }
  const std::map<int, Device>& devices() const { return devices_; }
  // From the first request's arrival to the last one's.
  Duration duration() const { return totals_.requests() == 0 ? Duration{} : last_ - first_; }

  Bytes smallest() const { return totals_.requests() == 0 ? Bytes{} : smallest_; }
  Bytes largest() const { return largest_; }
  // The number of requests of each size, with sizes rounded up to a power of two.
  const std::map<Bytes, std::int64_t>& sizes() const { return sizes_; }

  const WorkingSet& working_set() const { return working_set_; }
  // Unlike the request counts, this includes flushes and trims, since they keep a device busy too.
  const Activity& activity() const { return activity_; }

 private:
  Totals totals_;
  std::map<int, Device> devices_;
  Duration first_ = Duration::max();
  Duration last_ = Duration::min();
  Bytes smallest_ = kLargestSize;
  Bytes largest_;
  std::map<Bytes, std::int64_t> sizes_;
  WorkingSet working_set_;
  Activity activity_;
};

}  // namespace prostore
