// blkparse's default output. A line is an event, and a summary follows the last:
//
//   8,16  3  9  0.000032064  4528  D   R 584808 + 936 [java]
//   8,16  3 10  0.000051200   211  D  FN [kworker/3:1H]

#include <absl/strings/ascii.h>

#include <charconv>

#include "traces/formats/block_events.h"
#include "traces/formats/readers.h"
#include "traces/formats/row.h"
#include "traces/notes.h"
#include "traces/text_body.h"

namespace prostore::blkparse {
namespace {

using Kind = BlockEvent::Kind;

constexpr Column kDevice{0, "device", "MAJOR,MINOR"};
constexpr Column kTime{3, "time", "seconds"};
constexpr Column kAction{5, "action", "a letter such as D or C"};
constexpr Column kFlags{6, "flags", "letters such as R, WS or FN"};
constexpr Column kSector{7, "sector", "SECTOR + COUNT"};
constexpr std::size_t kPlus = 8;
constexpr Column kCount{9, "count", "a number of 512-byte sectors"};

// An event from just before the first is printed as its unsigned distance, with the seconds cut to
// 32 bits. That puts zero at 2^64 ns less four times 2^32 s.
constexpr Duration kWrappedZero{1'266'874'889'709'551'616};
constexpr Duration kEarliestWrapped = kWrappedZero - 1h;

std::optional<int> device_of(std::string_view text) {
  unsigned major = 0;
  unsigned minor = 0;
  const auto [comma, no_major] = std::from_chars(text.begin(), text.end(), major);
  if (no_major != std::errc{} || comma == text.end() || *comma != ',') {
    return std::nullopt;
  }
  const auto [end, no_minor] = std::from_chars(comma + 1, text.end(), minor);
  const bool fits =
      minor >> kMinorBits == 0 && major <= std::numeric_limits<int>::max() >> kMinorBits;
  return no_minor == std::errc{} && end == text.end() && fits
             ? std::optional(static_cast<int>(major << kMinorBits | minor))
             : std::nullopt;
}

bool is_event(const Row& row) {
  return row.size() > kFlags.index && device_of(row[kDevice.index]) &&
         !row[kAction.index].empty() && absl::ascii_isalpha(row[kAction.index].front());
}

// "CPU0 (8,16):" or "Total (sda):".
bool starts_summary(const Row& row) {
  return row.size() == 2 && row[1].starts_with('(') && row[1].ends_with("):");
}

std::optional<Kind> kind_of(std::string_view action) {
  constexpr std::array<std::string_view, 4> kLetters{"q", "d", "r", "c"};  // In Kind's order.
  const auto* found = std::ranges::find_if(
      kLetters, [action](std::string_view letter) { return spells(action, letter); });
  return found == kLetters.end() ? std::nullopt
                                 : std::optional(static_cast<Kind>(found - kLetters.begin()));
}

// An F ahead of the direction is a flush, and one after it is FUA.
void read_flags(const Row& row, BlockEvent& event) {
  std::string flags(row[kFlags.index]);
  absl::AsciiStrToUpper(&flags);
  if (flags.empty() || flags.find_first_not_of("FDWRNBASMEU") != std::string::npos) {
    row.refuse(kFlags, "are unknown");
  }
  event.flushes = flags.front() == 'F';
  for (const auto& [letter, op] :
       {std::pair{'R', Op::kRead}, {'W', Op::kWrite}, {'D', Op::kDiscard}}) {
    event.op = flags.find(letter) != std::string::npos ? op : event.op;
  }
}

// Without "+ COUNT", brackets follow the flags or one number: a flush, or a command passed through.
void read_extent(const Row& row, BlockEvent& event) {
  const auto is_bracket = [&row](std::size_t index) {
    return index < row.size() && (row[index].starts_with('[') || row[index].starts_with('('));
  };
  if (row.size() > kCount.index && row[kPlus] == "+") {
    event.size = row.amount(kCount, kSectorSize);
  } else if (event.op && !event.flushes && !is_bracket(kSector.index) && !is_bracket(kPlus)) {
    throw InputError("the event has no SECTOR + COUNT; correct or remove it");
  }
  if (event.op && event.size > Bytes{}) {
    event.offset = row.amount(kSector, kSectorSize);
  } else {
    event.op.reset();
  }
}

class BlkparseEvents final : public BlockEvents {
 public:
  explicit BlkparseEvents(std::unique_ptr<TextBody> text) : text_(std::move(text)) {}

  std::optional<BlockEvent> next() override {
    while (const std::optional<std::string_view> line = text_->next()) {
      if (const auto event = text_->at_this_line([&] { return parse(*line); })) {
        return event;
      }
    }
    return std::nullopt;
  }

  std::vector<std::string> notes() const override {
    std::vector<std::string> notes = text_->notes();
    note_count(notes, summary_lines_, "skipped {0} line{1} of blkparse's summary");
    note_count(notes, wrapped_, "read {0} time{1} near 1266874889.7 s as just before zero");
    return notes;
  }

 private:
  std::optional<BlockEvent> parse(std::string_view line) {
    row_.split(line, Row::kBlanks);
    if (!is_event(row_)) {
      in_summary_ = (in_summary_ && !device_of(row_[0])) || starts_summary(row_);
      if (!in_summary_) {
        throw InputError(fmt::format(
            "{} is not an event; expected the fields of blkparse's default output (device, CPU, "
            "sequence, time, process, action, flags)",
            excerpt(line)));
      }
      ++summary_lines_;
      return std::nullopt;
    }
    in_summary_ = false;
    const std::optional<Kind> kind = kind_of(row_[kAction.index]);
    if (!kind) {
      return std::nullopt;
    }
    BlockEvent event{
        .kind = *kind, .device = *device_of(row_[kDevice.index]), .time = row_.time(kTime, 1s)};
    if (event.time > kEarliestWrapped && event.time < kWrappedZero) {
      event.time -= kWrappedZero;
      ++wrapped_;
    }
    read_flags(row_, event);
    read_extent(row_, event);
    return event;
  }

  std::unique_ptr<TextBody> text_;
  Row row_;
  bool in_summary_ = false;
  std::int64_t summary_lines_ = 0;
  std::int64_t wrapped_ = 0;
};

}  // namespace

bool recognises(std::string_view line) {
  Row row;
  row.split(line, Row::kBlanks);
  return is_event(row);
}

std::unique_ptr<TraceReader> read(std::unique_ptr<TextBody> text) {
  return requests_of(std::make_unique<BlkparseEvents>(std::move(text)));
}

}  // namespace prostore::blkparse
