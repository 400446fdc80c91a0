#include "lab/sim/results/request_log.h"

#include <fcntl.h>
#include <fmt/compile.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "core/error.h"

namespace prostore {
namespace {

constexpr Bytes kWriteSize = 64_KiB;

// With three decimals, from integers, as a double would round a long run's nanoseconds.
char* print_microseconds(char* out, Instant time) {
  const Duration since_start = time.time_since_epoch();
  out = fmt::format_to(out, FMT_COMPILE(",{}"), since_start / 1us);
  char* const end = fmt::format_to(out, FMT_COMPILE("{}"), (since_start % 1us + 1us).count());
  *out = '.';  // In place of the 1 that kept the leading zeros.
  return end;
}

}  // namespace

RequestLog::RequestLog(const std::string& path)
    : path_(path),
      file_(::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)),
      text_("id,client,op,offset,bytes,arrival_us,complete_us\n") {
  if (!file_) {
    throw InputError(
        fmt::format("{}: {}; choose another place for the requests", path, std::strerror(errno)));
  }
}

void RequestLog::add(std::string_view client, const Access& access) {
  const auto place = static_cast<std::size_t>(access.id - first_waiting_);
  if (place >= waiting_.size()) {
    waiting_.resize(place + 1);
  }
  waiting_[place] = {client, access};
  for (; !waiting_.empty() && !waiting_.front().client.empty(); waiting_.pop_front()) {
    print(waiting_.front());
    ++first_waiting_;
  }
  if (size_of(text_) >= kWriteSize) {
    flush();
  }
}

void RequestLog::print(const Entry& entry) {
  const Access& access = entry.access;
  std::array<char, 128> numbers;
  text_.append(numbers.data(), fmt::format_to(numbers.data(), FMT_COMPILE("{},"), access.id));
  text_ += entry.client;
  text_ += access.op == Op::kRead ? ",read" : ",write";
  char* end = fmt::format_to(numbers.data(), FMT_COMPILE(",{},{}"), access.offset.count(),
                             access.size.count());
  end = print_microseconds(print_microseconds(end, access.arrival), access.completion);
  text_.append(numbers.data(), end);
  text_ += '\n';
}

void RequestLog::flush() {
  for (std::string_view rest = text_; !rest.empty();) {
    rest.remove_prefix(checked(TEMP_FAILURE_RETRY(::write(file_.get(), rest.data(), rest.size())),
                               "cannot write " + path_));
  }
  text_.clear();
}

}  // namespace prostore
