#include "engine/trace_events.h"

#include <fmt/format.h>

#include <array>
#include <nlohmann/json.hpp>

#include "engine/statistics.h"

namespace prostore {
namespace {

// The disk is process 1, with the scheduler's track and two for each drive. Clients follow.
constexpr int kDisk = 1;
constexpr int kSchedulerTrack = 1;

std::string in_quotes(const std::string& text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string in_text(Duration time) {
  return fmt::format("{}.{:03}", time / 1us, (time % 1us).count());
}

std::string place_of(Extent extent) {
  return fmt::format(R"("offset":{},"bytes":{})", extent.start.offset().count(),
                     extent.bytes().count());
}

std::string name_of_process(int process, const std::string& name) {
  return fmt::format(R"({{"ph":"M","name":"process_name","pid":{},"args":{{"name":{}}}}})", process,
                     in_quotes(name));
}

}  // namespace

TraceEvents::TraceEvents(Engine& engine, Sink sink)
    : engine_(engine), sink_(std::move(sink)), start_(engine.clock().now()) {
  sink_("[\n" + name_of_process(kDisk, engine.device().identity().name));
  engine_.watchers().timeline = this;
}

TraceEvents::~TraceEvents() {
  engine_.watchers().timeline = nullptr;
  sink_("\n]\n");
}

void TraceEvents::add(const std::string& event) { sink_(",\n" + event); }

std::string TraceEvents::time_of(Instant time) const {
  return in_text(std::max(time, start_) - start_);
}

int TraceEvents::track_of_disk(int number, const std::string& name) {
  if (track_ends_.try_emplace(number, start_).second) {
    add(fmt::format(R"({{"ph":"M","name":"thread_name","pid":{},"tid":{},"args":{{"name":{}}}}})",
                    kDisk, number, in_quotes(name)));
  }
  return number;
}

int TraceEvents::process_of(ClientId client) {
  const auto index = static_cast<std::size_t>(client);
  // Clients are numbered above the disk's tracks, since a process's number is also that of its
  // first thread.
  const int process = 1000 + static_cast<int>(index);
  named_clients_.resize(std::max(named_clients_.size(), index + 1));
  if (!named_clients_[index]) {
    named_clients_[index] = true;
    add(name_of_process(process, engine_.workload().client(client).name));
  }
  return process;
}

// Perfetto drops a slice that overlaps its neighbour, also by a rounding, so each ends 2 ns early.
void TraceEvents::add_slice(int track, std::string_view name, Instant start, Instant end,
                            std::string_view arguments) {
  start = std::max(start, track_ends_[track]);
  if (const Duration length = end - start - 2ns; length > 0s) {
    track_ends_[track] = end;
    add(fmt::format(R"({{"ph":"X","name":{},"pid":{},"tid":{},"ts":{},"dur":{},"args":{{{}}}}})",
                    in_quotes(std::string(name)), kDisk, track, time_of(start), in_text(length),
                    arguments));
  }
}

// Adds a span from `start` until now. Unlike slices, spans may overlap.
void TraceEvents::add_span(ClientId client, std::string_view name, Instant start,
                           std::string_view arguments) {
  const int process = process_of(client);
  const std::string common =
      fmt::format(R"("cat":"io","name":"{}","pid":{},"tid":{},"id2":{{"local":"{}"}})", name,
                  process, process, ++spans_);
  add(fmt::format(R"({{"ph":"b",{},"ts":{},"args":{{{}}}}})", common, time_of(start), arguments));
  add(fmt::format(R"({{"ph":"e",{},"ts":{}}})", common, time_of(engine_.clock().now())));
}

void TraceEvents::on_answer(const Request& request) {
  // In the order of Op, and of Cause.
  constexpr std::array kOps = {"read", "write", "flush", "discard"};
  constexpr std::array kCauses = {"demand", "signal", "upkeep"};
  add_span(request.client, kOps[static_cast<std::size_t>(request.op)], request.arrival,
           fmt::format(R"({},"cause":"{}","buffer_hit":{})", place_of(request.extent),
                       kCauses[static_cast<std::size_t>(request.cause)], request.buffer_hit));
}

void TraceEvents::on_head_work(const HeadWork& work) {
  using Kind = HeadWork::Kind;
  const bool ahead = work.kind == Kind::kReadAhead;
  const int track =
      track_of_disk(kSchedulerTrack + 1 + work.drive * 2 + (ahead ? 1 : 0),
                    fmt::format("drive {} {}", work.drive + 1, ahead ? "read-ahead" : "head"));
  if (work.kind == Kind::kSpinUp) {
    add_slice(track, "spin-up", work.start, work.end, "");
    return;
  }
  const std::string arguments =
      fmt::format(R"("op":"{}",{},"detour":{})", work.kind == Kind::kWrite ? "write" : "read",
                  place_of(work.extent), work.detour);
  const Instant landed = work.start + work.seek;
  add_slice(track, "seek", work.start, landed, arguments);
  add_slice(track, "rotation", landed, landed + work.rotation, arguments);
  add_slice(track, "transfer", landed + work.rotation, work.end, arguments);
}

void TraceEvents::on_slice_end(const Stream& owner, Instant start) {
  add_slice(track_of_disk(kSchedulerTrack, "quanta"), engine_.workload().client(owner.client).name,
            start, engine_.clock().now(), fmt::format(R"("lun":{})", owner.lun));
}

void TraceEvents::on_signal(const SignalEvent& event) {
  const Signal& signal = event.signal;
  const bool has_no_answer = signal.kind == SignalKind::kDrop;
  const Instant now = engine_.clock().now();
  if (event.type == SignalEvent::Type::kSent && !has_no_answer) {
    sent_[signal.id] = now;
  } else if (event.ends_signal() || event.type == SignalEvent::Type::kSent) {
    const auto sent = sent_.extract(signal.id);
    add_span(event.shim.client, name_of(signal.kind), sent ? sent.mapped() : now,
             fmt::format(R"("lun":{},"bytes":{},"done_bytes":{},"expired":{})", event.shim.lun,
                         to_bytes(signal.length).count(), to_bytes(event.done).count(),
                         event.type == SignalEvent::Type::kExpired));
  }
}

}  // namespace prostore
