#include "lab/traces/formats/iolog_writer.h"

#include <absl/strings/str_replace.h>

#include <ostream>

#include "core/error.h"
#include "lab/traces/formats/row.h"
#include "lab/traces/notes.h"

namespace prostore {
namespace {

// fio takes a timestamp of zero to mean that there was none, and skips the gap that follows it.
constexpr std::chrono::microseconds kFirstStamp{1};
// The limits of fio's parser.
constexpr std::size_t kLongestName = 256;
constexpr Bytes kLongestLoggedRequest = 4_GiB - Bytes{1};

constexpr std::array kActions{"read", "write", "sync", "trim"};  // In Op's order.

}  // namespace

IologWriter::IologWriter(std::ostream& out, std::string target)
    : out_(out), target_(std::move(target)), stamp_(kFirstStamp) {
  if (target_.empty() || target_.size() > kLongestName ||
      target_.find_first_of(" \t\r\n") != std::string::npos) {
    throw InputError(fmt::format(
        "fio cannot read the path {} from a log; give --target one of 1 to {} bytes without spaces",
        excerpt(target_), kLongestName));
  }
  out_ << "fio version 3 iolog\n";
}

void IologWriter::write(const TraceRecord& record) {
  if (record.size > kLongestLoggedRequest) {
    throw InputError(fmt::format(
        "a request of {} bytes is too long for fio, whose limit is 4 GiB; split it in the trace",
        record.size.count()));
  }
  if (record.op != Op::kFlush && record.size == Bytes{}) {
    ++empty_;
    return;
  }
  trims_ += record.op == Op::kDiscard ? 1 : 0;
  const std::string& file = file_of(record.device);
  // Each time is rounded by itself, so the errors do not add up.
  stamp_ = std::max(stamp_, kFirstStamp + round<std::chrono::microseconds>(record.time));
  out_ << fmt::format("{} {} {} {} {}\n", stamp_.count(), file,
                      kActions[static_cast<std::size_t>(record.op)], record.offset.count(),
                      record.size.count());
}

std::vector<std::string> IologWriter::finish() {
  for (const auto& [device, file] : files_) {
    out_ << fmt::format("{} {} close\n", stamp_.count(), file);
  }
  std::vector<std::string> notes;
  note_count(notes, empty_, "left out {0} request{1} of no bytes, which fio cannot replay");
  note_count(notes, trims_, "wrote {0} trim{1}, which fio 3.33 skips with `bad ddir`");
  return notes;
}

const std::string& IologWriter::file_of(int device) {
  const auto [entry, is_new] = files_.try_emplace(device);
  if (!is_new) {
    return entry->second;
  }
  entry->second = absl::StrReplaceAll(target_, {{"{}", std::to_string(device)}});
  if (files_.size() > 1 && entry->second == target_) {
    throw InputError(fmt::format(
        "the trace has several devices, and {} is one file; put {{}} in --target for the device's "
        "number, choose one with --devices, or merge them with --luns 1",
        target_));
  }
  out_ << fmt::format("{0} {1} add\n{0} {1} open\n", stamp_.count(), entry->second);
  return entry->second;
}

}  // namespace prostore
