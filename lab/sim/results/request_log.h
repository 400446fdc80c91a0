#pragma once

#include <deque>
#include <string>
#include <string_view>

#include "lab/sim/clients/access.h"
#include "os/file_descriptor.h"

namespace prostore {

// The CSV file of `sim --requests`. Rows go out in the order of their ids, so each waits for those
// before it.
class RequestLog {
 public:
  // Throws InputError.
  explicit RequestLog(const std::string& path);

  // Ids count from zero, without gaps. `client` must outlive the log. Both throw Failure.
  void add(std::string_view client, const Access& access);
  void flush();

  // Says whether so many rows are waiting for an earlier one that no more requests should start, to
  // keep memory bounded.
  bool crowded() const { return waiting_.size() >= kMostWaiting; }

 private:
  static constexpr std::size_t kMostWaiting = 1 << 19;

  struct Entry {
    std::string_view client;  // Empty until the request completes.
    Access access;
  };

  void print(const Entry& entry);

  std::string path_;
  FileDescriptor file_;
  std::string text_;
  std::deque<Entry> waiting_;
  std::int64_t first_waiting_ = 0;
};

}  // namespace prostore
