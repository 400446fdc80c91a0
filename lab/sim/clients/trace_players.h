#pragma once

#include "lab/sim/clients/trace_player.h"

namespace prostore {

// Plays a scenario's traces side by side, each from its own first request. There may be none.
class TracePlayers {
 public:
  // Opens the traces for a disk of that many LUNs. Throws InputError.
  TracePlayers(const std::vector<TraceConfig>& traces, int luns);

  bool empty() const { return traces_.empty(); }

  // Starts a TracePlayer for each trace. Call it once. A bad trace throws InputError, either here
  // or while the clock runs.
  void start(Testbed& testbed, const Testbed::Ports& ports, Recorder& recorder,
             std::optional<Duration> duration);
  void stop();
  bool finished() const;
  std::vector<std::string> notes() const;

 private:
  struct Opened {
    std::unique_ptr<TraceReader> reader;  // Until its player takes it.
    TraceConfig config;
  };

  std::vector<Opened> traces_;
  std::deque<TracePlayer> players_;
};

}  // namespace prostore
