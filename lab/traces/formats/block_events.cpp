// Events are sorted in one window. Requests then wait in a second one for their completions, which
// have no tag and are matched by device, direction and address.

#include "lab/traces/formats/block_events.h"

#include <map>
#include <set>

#include <fmt/ranges.h>
#include "core/error.h"
#include "lab/traces/notes.h"
#include "lab/traces/time_sorter.h"

namespace prostore {
namespace {

using Kind = BlockEvent::Kind;

// Linux's default for a disk's commands. An older request has most likely lost its completion.
constexpr Duration kCommandTimeout = 30s;
constexpr std::size_t kMostDevices = 65'536;
constexpr std::size_t kMostDevicesNamed = 8;

class Requests final : public TraceReader {
 public:
  explicit Requests(std::unique_ptr<BlockEvents> events) : events_(std::move(events)) {}

  std::optional<TraceRecord> next() override {
    while ((waiting_.empty() || waiting_.front().open) && waiting_.size() < kTraceWindow &&
           take_event()) {
    }
    if (waiting_.empty()) {
      return std::nullopt;
    }
    Waiting first = waiting_.front();
    // Linux gives no block device the major number 0, which prostore's recordings use.
    first.record.device_is_lun = first.record.device > 0 && first.record.device >> kMinorBits == 0;
    if (first.open) {
      open_.erase(*first.open);
      ++unfinished_;
    }
    waiting_.pop_front();
    return first.record;
  }

  std::vector<std::string> notes() const override {
    std::vector<std::string> notes = events_->notes();
    note_count(notes, from_queue_,
               "took {0} request{1} from Q events, as the device has no D events");
    note_count(notes, from_completions_,
               "took {0} request{1} from C events, as there are no others, so the times are those "
               "of completions; record issue events for arrivals and latencies");
    note_count(notes, without_data_,
               "left out {0} command{1} without a read, write, flush or trim");
    note_count(notes, reissued_, "counted {0} requeued request{1} only at the first issue");
    note_count(notes, unfinished_, "found no completion for {0} request{1}");
    note_count(notes, unmatched_, "left out {0} completion{1} without a request");
    if (devices_.size() > 1 && *devices_.rbegin() >> kMinorBits != 0) {
      notes.push_back(name_devices());
    }
    return notes;
  }

 private:
  struct Waiting;
  using Key = std::tuple<int, Op, Bytes, Bytes>;
  using OpenRequests = std::multimap<Key, Waiting*>;  // Equal keys stay oldest first.
  struct Waiting {
    TraceRecord record;
    std::optional<OpenRequests::iterator> open;  // Set until the request completes.
  };

  static Key key_of(const BlockEvent& event) {
    return event.op ? Key{event.device, *event.op, event.offset, event.size}
                    : Key{event.device, Op::kFlush, {}, {}};
  }

  void read_ahead() {
    while (!ended_ && sorter_.size() < kTraceWindow) {
      const std::optional<BlockEvent> event = events_->next();
      ended_ = !event;
      if (ended_ || (event->kind == Kind::kQueue && issuing_.contains(event->device))) {
        continue;
      }
      if (devices_.insert(event->device).second && devices_.size() > kMostDevices) {
        throw InputError(fmt::format("the trace has over {} devices; check that it is not corrupt",
                                     kMostDevices));
      }
      if (event->kind == Kind::kIssue && (event->op || event->flushes)) {
        issuing_.insert(event->device);
      }
      has_starts_ =
          has_starts_ || ((event->op || event->flushes) && event->kind != Kind::kComplete);
      sorter_.push(*event);
    }
  }

  bool take_event() {
    read_ahead();
    if (sorter_.size() == 0) {
      return false;
    }
    const BlockEvent event = sorter_.pop();
    if (!event.op && !event.flushes) {
      without_data_ += event.kind == Kind::kIssue ? 1 : 0;
    } else if (event.kind == Kind::kComplete && !has_starts_) {
      take_completion_as_request(event);
    } else if (event.kind == Kind::kComplete) {
      complete(event);
    } else if (event.kind == Kind::kRequeue) {
      requeue(event);
    } else if (event.kind == Kind::kIssue) {
      issue(event);
    } else if (!issuing_.contains(event.device)) {  // Device mapper and md never issue.
      ++from_queue_;
      issue(event);
    }
    return true;
  }

  void issue(const BlockEvent& event) {
    const Key key = key_of(event);
    if (const auto again = requeued_.find(key); again != requeued_.end()) {
      requeued_.erase(again);
      if (open_.contains(key)) {
        ++reissued_;
        return;
      }
    }
    if (event.flushes && event.op) {
      waiting_.push_back({{.op = Op::kFlush, .device = event.device, .time = event.time}});
    }
    const auto [device, op, offset, size] = key;
    waiting_.push_back({{op, offset, size, device, event.time}});
    waiting_.back().open = open_.emplace(key, &waiting_.back());
  }

  void take_completion_as_request(const BlockEvent& event) {
    const auto [device, op, offset, size] = key_of(event);
    waiting_.push_back({{op, offset, size, device, event.time}});
    ++from_completions_;
  }

  void requeue(const BlockEvent& event) {
    if (open_.contains(key_of(event)) && requeued_.size() < kTraceWindow) {
      requeued_.insert(key_of(event));
    }
  }

  void complete(const BlockEvent& event) {
    const Key key = key_of(event);
    for (auto match = open_.lower_bound(key); match != open_.end() && match->first == key;) {
      Waiting& request = *match->second;
      const Duration latency = event.time - request.record.time;
      if (latency < Duration{}) {
        break;
      }
      request.open.reset();
      match = open_.erase(match);
      // Pass over a timed-out request if a newer one matches. Otherwise one lost completion would
      // pair every later request for these sectors with the wrong completion.
      if (latency <= kCommandTimeout || match == open_.end() || match->first != key) {
        request.record.measured = latency;
        return;
      }
      ++unfinished_;
    }
    // The kernel completes a flush once for the drive, and again for each caller that waited on it.
    unmatched_ += event.op ? 1 : 0;
  }

  std::string name_devices() const {
    std::vector<std::string> names;
    for (const int device : devices_) {
      if (names.size() == kMostDevicesNamed) {
        break;
      }
      names.push_back(fmt::format("{},{} is device {}", device >> kMinorBits,
                                  device % (1 << kMinorBits), device));
    }
    return fmt::format("{}{}", fmt::join(names, "; "),
                       devices_.size() > names.size() ? "; and so on" : "");
  }

  std::unique_ptr<BlockEvents> events_;
  TimeSorter<BlockEvent> sorter_;
  bool ended_ = false;
  std::set<int> devices_;
  std::set<int> issuing_;    // The devices that have had a D event.
  bool has_starts_ = false;  // Whether any request has been queued or issued.
  std::deque<Waiting> waiting_;
  OpenRequests open_;
  std::multiset<Key> requeued_;
  std::int64_t from_queue_ = 0;
  std::int64_t from_completions_ = 0;
  std::int64_t without_data_ = 0;
  std::int64_t reissued_ = 0;
  std::int64_t unfinished_ = 0;
  std::int64_t unmatched_ = 0;
};

}  // namespace

std::unique_ptr<TraceReader> requests_of(std::unique_ptr<BlockEvents> events) {
  return std::make_unique<Requests>(std::move(events));
}

}  // namespace prostore
