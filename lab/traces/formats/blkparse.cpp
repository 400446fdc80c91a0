// blkparse's default output. A line is an event, and a summary follows the last:
//
//   8,16  3  9  0.000032064  4528  D   R 584808 + 936 [java]
//   8,16  3 10  0.000051200   211  D  FN [kworker/3:1H]

#include <absl/strings/ascii.h>

#include <set>

#include "lab/traces/formats/block_events.h"
#include "lab/traces/formats/device_numbers.h"
#include "lab/traces/formats/operation.h"
#include "lab/traces/formats/readers.h"
#include "lab/traces/formats/row.h"
#include "lab/traces/formats/sample.h"
#include "lab/traces/notes.h"
#include "lab/traces/text_body.h"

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

bool is_event(const Row& row) {
  return row.size() > kFlags.index && kernel_device_in(row[kDevice.index]) &&
         !row[kAction.index].empty() && absl::ascii_isalpha(row[kAction.index].front());
}

// "CPU0 (8,16):" or "Total (sda):". With -s the programs come first, as "dd (700)" or, with -h as
// well, "dd (700, ...)".
bool starts_summary(const Row& row, std::string_view line) {
  const std::size_t bracket = line.rfind(" (");
  const bool names_program =
      bracket != std::string_view::npos && line.ends_with(')') &&
      line.find_first_not_of("0123456789, .", bracket + 2) == line.size() - 1 &&
      !kernel_device_in(row[0]);
  return names_program || (row.size() == 2 && row[1].starts_with('(') && row[1].ends_with("):"));
}

// blkparse writes its "Input file NAME added" remarks through one buffer, and its events through
// another. When the first buffer fills up, a remark is cut at any point and the first event follows
// on the same line. The rest of the remark comes after the last event. This returns the event of
// such a line, and any other line unchanged.
std::string_view without_torn_remark(std::string_view line) {
  constexpr std::size_t kMajorWidth = 3;  // The name before it may end in digits too.
  if (!line.starts_with('I')) {
    return line;
  }
  Row row;
  for (std::size_t comma = line.find(',', kMajorWidth + 1); comma != std::string_view::npos;
       comma = line.find(',', comma + 1)) {
    const std::string_view remark = line.substr(0, comma - kMajorWidth);
    const std::string_view event = line.substr(remark.size());
    row.split(event, Row::kBlanks);
    constexpr std::string_view kStart = "Input file ";
    if ((remark.starts_with(kStart) || kStart.starts_with(remark)) && is_event(row)) {
      return event;
    }
  }
  return line;
}

bool is_end_of_remark(std::string_view line) {
  constexpr std::string_view kEnd = " added";
  return line.ends_with(kEnd) || kEnd.ends_with(line);
}

std::optional<Kind> kind_of(std::string_view action) {
  constexpr std::array<std::string_view, 4> kLetters{"q", "d", "r", "c"};  // In Kind's order.
  const auto* found = std::ranges::find_if(
      kLetters, [action](std::string_view letter) { return spells(action, letter); });
  return found == kLetters.end() ? std::nullopt
                                 : std::optional(static_cast<Kind>(found - kLetters.begin()));
}

void read_flags(const Row& row, BlockEvent& event) {
  const std::optional<Operation> operation = operation_of_rwbs(row[kFlags.index]);
  if (!operation) {
    row.refuse(kFlags, "are unknown");
  }
  event.op = operation->op;
  event.flushes = operation->flushes;
}

// An event without "+ COUNT" is a flush or a pass-through command. It has brackets right after the
// flags, or after one number.
void read_extent(const Row& row, Bytes unit, BlockEvent& event) {
  const auto is_bracket = [&row](std::size_t index) {
    return index < row.size() && (row[index].starts_with('[') || row[index].starts_with('('));
  };
  if (row.size() > kCount.index && row[kPlus] == "+") {
    event.size = unit * row.integer(kCount, kLargestSize / kSectorSize);
  } else if (event.op && !event.flushes && !is_bracket(kSector.index) && !is_bracket(kPlus)) {
    throw InputError("the event has no SECTOR + COUNT; correct or remove it");
  }
  if (event.op && event.size > Bytes{}) {
    event.offset = row.amount(kSector, kSectorSize);
  } else {
    event.op.reset();
  }
}

// The unit of the counts, as judged from the first lines. They are bytes if blkparse -f was given
// %N in place of %n.
enum class Counts { kSectors, kPerhapsBytes, kBytes };

Counts counts_in(const std::vector<std::string_view>& lines) {
  constexpr std::int64_t kSectorBytes = kSectorSize.count();
  constexpr std::int64_t kSmallestUnusualCount = 4096;
  std::set<std::int64_t> ends_if_sectors;
  std::set<std::int64_t> ends_if_bytes;
  Counts counts = Counts::kSectors;
  Row row;
  for (const std::string_view line : lines) {
    row.split(line, Row::kBlanks);
    if (!is_event(row) || row.size() <= kCount.index || row[kPlus] != "+" ||
        row[kFlags.index].find('D') != std::string_view::npos) {
      continue;
    }
    const auto whole = [&row](std::size_t index) {
      return std::int64_t(std::clamp(number_in(row[index]).value_or(0), 0.0, 1e18));
    };
    const std::int64_t start = whole(kSector.index);
    const std::int64_t count = whole(kCount.index);
    if (count == 0) {
      continue;
    }
    if (count % kSectorBytes != 0 || ends_if_sectors.contains(start)) {
      return Counts::kSectors;
    }
    if (ends_if_bytes.contains(start)) {
      counts = Counts::kBytes;
    } else if (count >= kSmallestUnusualCount) {
      counts = std::max(counts, Counts::kPerhapsBytes);
    }
    ends_if_sectors.insert(start + count);
    ends_if_bytes.insert(start + count / kSectorBytes);
  }
  return counts;
}

class BlkparseEvents final : public BlockEvents {
 public:
  BlkparseEvents(std::unique_ptr<TextBody> text, bool as_default)
      : text_(std::move(text)),
        counts_(std::min(counts_in(text_->first_lines()),
                         as_default ? Counts::kPerhapsBytes : Counts::kBytes)) {}

  std::optional<BlockEvent> next() override {
    return text_->next_parsed([this](std::string_view line) { return parse(line); });
  }

  std::vector<std::string> notes() const override {
    std::vector<std::string> notes = text_->notes();
    note_count(notes, summary_lines_, "skipped {0} line{1} of blkparse's summary");
    note_count(notes, wrapped_, "read {0} time{1} near 1266874889.7 s as just before zero");
    if (counts_ == Counts::kBytes) {
      notes.emplace_back(
          "read its counts as bytes, as from blkparse -f with %N: all are multiples of 512, and as "
          "sectors neighbours would overlap; --format blkparse reads them as sectors");
    } else if (counts_ == Counts::kPerhapsBytes) {
      notes.emplace_back(
          "its counts are all multiples of 512, and were read as sectors; if they are bytes from "
          "blkparse -f with %N, run blkparse again without -f");
    }
    return notes;
  }

 private:
  std::optional<BlockEvent> parse(std::string_view line) {
    const std::string_view whole = without_torn_remark(line);
    is_torn_ = is_torn_ || whole.size() != line.size();
    row_.split(whole, Row::kBlanks);
    if (!is_event(row_)) {
      if (is_torn_ && is_end_of_remark(line)) {
        return std::nullopt;
      }
      in_summary_ = (in_summary_ && !kernel_device_in(row_[0])) || starts_summary(row_, line);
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
    BlockEvent event{.kind = *kind,
                     .device = *kernel_device_in(row_[kDevice.index]),
                     .time = row_.time(kTime, 1s)};
    if (event.time > kEarliestWrapped && event.time < kWrappedZero) {
      event.time -= kWrappedZero;
      ++wrapped_;
    }
    read_flags(row_, event);
    read_extent(row_, counts_ == Counts::kBytes ? Bytes{1} : kSectorSize, event);
    return event;
  }

  std::unique_ptr<TextBody> text_;
  Counts counts_;
  Row row_;
  bool is_torn_ = false;
  bool in_summary_ = false;
  std::int64_t summary_lines_ = 0;
  std::int64_t wrapped_ = 0;
};

}  // namespace

bool recognises(std::string_view line) {
  Row row;
  row.split(without_torn_remark(line), Row::kBlanks);
  return is_event(row);
}

std::unique_ptr<TraceReader> read(std::unique_ptr<TextBody> text, bool as_default) {
  return requests_of(std::make_unique<BlkparseEvents>(std::move(text), as_default));
}

}  // namespace prostore::blkparse
