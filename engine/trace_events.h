#pragma once

#include <map>

#include "engine/engine.h"

namespace prostore {

// Writes what an engine does as a timeline for Perfetto, in the JSON array form of the Trace Event
// Format. It watches from its construction to its destruction, and holds no event back.
class TraceEvents final : private EngineWatcher {
 public:
  using Sink = std::function<void(std::string_view text)>;

  TraceEvents(Engine& engine, Sink sink);
  TraceEvents(const TraceEvents&) = delete;
  TraceEvents& operator=(const TraceEvents&) = delete;
  ~TraceEvents() override;

 private:
  void on_answer(const Request& request) override;
  void on_head_work(const HeadWork& work) override;
  void on_slice_end(const Stream& owner, Instant start) override;
  void on_signal(const SignalEvent& event) override;

  // These give the id of a track or a process, and write its name when it is first used.
  int track_of_disk(int number, const std::string& name);
  int process_of(ClientId client);

  // `arguments` is the text of a JSON object's members, without the braces.
  void add_slice(int track, std::string_view name, Instant start, Instant end,
                 std::string_view arguments);
  void add_span(ClientId client, std::string_view name, Instant start, std::string_view arguments);
  void add(const std::string& event);
  std::string time_of(Instant time) const;

  Engine& engine_;
  Sink sink_;
  Instant start_;
  std::map<int, Instant> track_ends_;
  std::vector<bool> named_clients_;
  std::map<SignalId, Instant> sent_;
  std::uint64_t spans_ = 0;
};

}  // namespace prostore
