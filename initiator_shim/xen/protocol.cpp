#include "initiator_shim/xen/protocol.h"

#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include <charconv>
#include <limits>

namespace prostore::xen {
namespace {

constexpr std::int64_t kMostSectors = to_sectors(kLargestSize).count();
constexpr std::int64_t kMostWrites = std::numeric_limits<std::uint16_t>::max();

// Reads a message's words in order. Extra words are ignored, so that a later release can add some.
class Words {
 public:
  explicit Words(std::string_view text) : words_(absl::StrSplit(std::string(text), ' ')) {
    good_ = take(std::to_string(kVersion));
  }

  // Whether the version, and every number so far, was as expected.
  bool good() const { return good_; }

  bool take(std::string_view word) {
    const bool found = next_ < words_.size() && words_[next_] == word;
    next_ += found ? 1 : 0;
    return found;
  }
  std::int64_t number(std::int64_t most) {
    const std::string word = next_ < words_.size() ? words_[next_++] : "";
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    good_ = good_ && error == std::errc{} && end == word.data() + word.size() && value >= 0 &&
            value <= most;
    return value;
  }
  SignalId id() { return static_cast<SignalId>(number(std::numeric_limits<std::uint32_t>::max())); }
  Sectors sectors() { return Sectors{number(kMostSectors)}; }

 private:
  std::vector<std::string> words_;
  std::size_t next_ = 0;
  bool good_ = false;
};

}  // namespace

std::string encode(const Signal& signal) {
  const auto id = static_cast<std::uint32_t>(signal.id);
  if (signal.length == Sectors{}) {
    return fmt::format("{} {} hello", kVersion, id);
  }
  return fmt::format("{} {} pull {} {} {}", kVersion, id,
                     signal.start ? std::to_string(signal.start->number()) : "any",
                     signal.length.count(), signal.max_writes);
}

std::string encode(const Report& report) {
  return fmt::format("{} {} {} {}", kVersion, static_cast<std::uint32_t>(report.id),
                     report.done.count(), report.dirty.count());
}

std::optional<Signal> decode_signal(std::string_view text) {
  Words words(text);
  Signal signal{.id = words.id()};
  if (words.take("pull")) {
    if (!words.take("any")) {
      signal.start = Lba{} + words.sectors();
    }
    signal.length = words.sectors();
    signal.max_writes = static_cast<int>(words.number(kMostWrites));
  }
  return words.good() && signal.id != SignalId::kNone ? std::optional(signal) : std::nullopt;
}

std::optional<Report> decode_report(std::string_view text) {
  Words words(text);
  const Report report{.id = words.id(), .done = words.sectors(), .dirty = words.sectors()};
  return words.good() ? std::optional(report) : std::nullopt;
}

}  // namespace prostore::xen
