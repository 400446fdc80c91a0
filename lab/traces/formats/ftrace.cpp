// The block layer's events as ftrace, trace-cmd and perf script print them, among any others:
//
//   dd-900 [001] ..... 100.000100: block_rq_issue: 8,0 R 4096 () 2048 + 8 [dd]
//   swapper 0 [001] 100.004100: block:block_rq_complete: 8,0 R () 2048 + 8 be,0,4 [0]
//
// ftrace's own `blk` tracer has blkparse's letters in place of an event's name:
//
//   dd-900 [001] ..... 100.000100:   8,0    D   R 2048 + 8 [dd]

#include <set>

#include "lab/traces/formats/block_events.h"
#include "lab/traces/formats/device_numbers.h"
#include "lab/traces/formats/operation.h"
#include "lab/traces/formats/readers.h"
#include "lab/traces/formats/row.h"
#include "lab/traces/notes.h"
#include "lab/traces/text_body.h"

namespace prostore::ftrace {
namespace {

using Kind = BlockEvent::Kind;

constexpr std::string_view kDigits = "0123456789";
constexpr std::string_view kInsert = "block_rq_insert:";
constexpr std::string_view kBioQueue = "block_bio_queue:";
constexpr std::string_view kBioComplete = "block_bio_complete:";

constexpr auto kEvents =
    std::to_array<std::pair<std::string_view, Kind>>({{"block_rq_issue:", Kind::kIssue},
                                                      {"block_rq_complete:", Kind::kComplete},
                                                      {"block_rq_requeue:", Kind::kRequeue},
                                                      {kInsert, Kind::kQueue},
                                                      {kBioQueue, Kind::kQueue},
                                                      {kBioComplete, Kind::kComplete},
                                                      {"Q", Kind::kQueue},
                                                      {"D", Kind::kIssue},
                                                      {"R", Kind::kRequeue},
                                                      {"C", Kind::kComplete}});

// Matches a field such as "100.000100:".
bool is_timestamp(std::string_view field) {
  const std::size_t point = field.find_first_not_of(kDigits);
  return field.ends_with(':') && point > 0 && field[point] == '.' &&
         field.find_first_not_of(kDigits, point + 1) == field.size() - 1;
}

// The name of a task may have spaces, so the timestamp has no fixed place. The row must have two
// more fields after it.
std::optional<std::size_t> place_of_timestamp(const Row& row) {
  for (std::size_t index = 0; index + 2 < row.size(); ++index) {
    if (is_timestamp(row[index])) {
      return index;
    }
  }
  return std::nullopt;
}

class FtraceEvents final : public BlockEvents {
 public:
  explicit FtraceEvents(std::unique_ptr<TextBody> text) : text_(std::move(text)) {}

  std::optional<BlockEvent> next() override {
    return text_->next_parsed([this](std::string_view line) { return parse(line); });
  }

  std::vector<std::string> notes() const override {
    std::vector<std::string> notes = text_->notes();
    note_count(notes, other_lines_, "skipped {0} line{1} without a request's start or end");
    note_count(notes, losses_, "the kernel lost events in {0} place{1}; raise buffer_size_kb");
    return notes;
  }

 private:
  std::optional<BlockEvent> parse(std::string_view line) {
    row_.split(line, Row::kBlanks);
    const std::optional<std::size_t> time = place_of_timestamp(row_);
    if (!time) {
      const bool is_loss = line.find("[LOST ") != std::string_view::npos ||
                           line.find("EVENTS DROPPED]") != std::string_view::npos;
      ++(is_loss ? losses_ : other_lines_);
      return std::nullopt;
    }
    const bool device_first = kernel_device_in(row_[*time + 1]).has_value();
    std::string_view name = row_[*time + (device_first ? 2 : 1)];
    name.remove_prefix(name.starts_with("block:") ? std::string_view("block:").size() : 0);
    const auto* known =
        std::ranges::find(kEvents, name, [](const auto& entry) { return entry.first; });
    if (known == kEvents.end() || (name.size() == 1) != device_first) {
      ++other_lines_;
      return std::nullopt;
    }
    if (*time + 3 >= row_.size()) {
      throw InputError("the event ends early; correct or remove it");
    }
    const Column device{*time + (device_first ? 1 : 2), "device", "MAJOR,MINOR"};
    const std::optional<int> number = kernel_device_in(row_[device.index]);
    if (!number) {
      row_.refuse(device, "is unknown");
    }
    BlockEvent event{.kind = known->second, .device = *number, .time = time_at(*time)};
    read_request(*time + 3, event);
    return repeats_another(name, event) ? std::nullopt : std::optional(event);
  }

  Duration time_at(std::size_t index) {
    time_row_.split(row_[index], ':');
    return time_row_.time({0, "timestamp", "seconds"}, 1s);
  }

  // Kernels differ in what they print between the flags and "SECTOR + COUNT".
  void read_request(std::size_t flags, BlockEvent& event) const {
    const std::optional<Operation> operation = operation_of_rwbs(row_[flags]);
    if (!operation) {
      row_.refuse({flags, "flags", "letters such as R, WS or FF"}, "are unknown");
    }
    event.flushes = operation->flushes;
    for (std::size_t plus = flags + 2; plus + 1 < row_.size(); ++plus) {
      if (row_[plus] == "+") {
        event.size = row_.amount({plus + 1, "count", "a number of 512-byte sectors"}, kSectorSize);
        if (operation->op && event.size > Bytes{}) {
          event.op = operation->op;
          event.offset = row_.amount({plus - 1, "sector", "SECTOR + COUNT"}, kSectorSize);
        }
        return;
      }
    }
    if (operation->op && !operation->flushes && !row_[row_.size() - 1].ends_with(']')) {
      throw InputError("the event has no SECTOR + COUNT; correct or remove it");
    }
  }

  // The same I/O may be traced both as a bio and as a request. Returns true for such a duplicate.
  bool repeats_another(std::string_view name, const BlockEvent& event) {
    const auto remember = [&event](std::set<int>& devices) {
      constexpr std::size_t kMostRemembered = 65'536;
      if (devices.size() < kMostRemembered) {
        devices.insert(event.device);
      }
    };
    if (name == kBioQueue) {
      remember(with_bios_);
    } else if (event.kind == Kind::kIssue) {
      remember(with_requests_);
    }
    return (name == kInsert && with_bios_.contains(event.device)) ||
           (name == kBioComplete && with_requests_.contains(event.device));
  }

  std::unique_ptr<TextBody> text_;
  Row row_;
  Row time_row_;
  std::set<int> with_bios_;
  std::set<int> with_requests_;
  std::int64_t other_lines_ = 0;
  std::int64_t losses_ = 0;
};

}  // namespace

bool recognises(std::string_view line) {
  Row row;
  row.split(line, Row::kBlanks);
  const std::optional<std::size_t> time = place_of_timestamp(row);
  return time && (row[*time + 1].ends_with(':') || kernel_device_in(row[*time + 1]));
}

std::unique_ptr<TraceReader> read(std::unique_ptr<TextBody> text) {
  return requests_of(std::make_unique<FtraceEvents>(std::move(text)));
}

}  // namespace prostore::ftrace
