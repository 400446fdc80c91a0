#pragma once

#include <iosfwd>

#include "lab/traces/trace_writer.h"

namespace prostore {

// Writes reads and writes in the form of the MSR Cambridge traces, with ticks that count from zero.
class MsrWriter final : public TraceWriter {
 public:
  // `out` must outlive the writer.
  explicit MsrWriter(std::ostream& out) : out_(out) {}

  void write(const TraceRecord& record) override;
  std::vector<std::string> finish() override;

 private:
  std::ostream& out_;
  Duration time_{};
  std::int64_t unmeasured_ = 0;
  bool has_hosts_ = false;
};

}  // namespace prostore
