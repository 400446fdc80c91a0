#include "lab/traces/formats/msr_writer.h"

#include <ostream>

#include "core/error.h"
#include "lab/traces/formats/msr.h"
#include "lab/traces/notes.h"

namespace prostore {

void MsrWriter::write(const TraceRecord& record) {
  if (record.op != Op::kRead && record.op != Op::kWrite) {
    throw InputError("the msr format has no flushes or trims; write fio's iolog to keep them");
  }
  time_ = std::max(time_, record.time);
  unmeasured_ += record.measured ? 0 : 1;
  has_hosts_ = has_hosts_ || record.device >= kDisksOfAHost;
  out_ << fmt::format("{},host{},{},{},{},{},{}\n", round<MsrTicks>(time_).count(),
                      record.device / kDisksOfAHost, record.device % kDisksOfAHost,
                      record.op == Op::kRead ? "Read" : "Write", record.offset.count(),
                      record.size.count(),
                      round<MsrTicks>(record.measured.value_or(Duration{})).count());
}

std::vector<std::string> MsrWriter::finish() {
  std::vector<std::string> notes;
  note_count(notes, unmeasured_,
             "wrote a response of 0 for {0} request{1} without a measured time");
  if (has_hosts_) {
    notes.push_back(fmt::format(
        "a device's number of {} or more became a host and a disk; --luns renumbers from 1",
        kDisksOfAHost));
  }
  return notes;
}

}  // namespace prostore
