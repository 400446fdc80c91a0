#pragma once

#include <iosfwd>
#include <map>

#include "lab/traces/trace_writer.h"

namespace prostore {

// Writes version 3 of fio's iolog, which fio 3.31 and later replay with --read_iolog.
class IologWriter final : public TraceWriter {
 public:
  // `target` is the path that fio will open; "{}" in it stands for the device's number, and a trace
  // of several devices needs that. `out` must outlive the writer. Throws InputError.
  IologWriter(std::ostream& out, std::string target);

  void write(const TraceRecord& record) override;
  std::vector<std::string> finish() override;

 private:
  const std::string& file_of(int device);

  std::ostream& out_;
  std::string target_;
  std::map<int, std::string> files_;
  std::chrono::microseconds stamp_;
  std::int64_t empty_ = 0;
  std::int64_t trims_ = 0;
};

}  // namespace prostore
