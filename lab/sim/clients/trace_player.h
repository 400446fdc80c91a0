#pragma once

#include <deque>
#include <set>

#include "lab/sim/results/recorder.h"
#include "lab/sim/testbed/testbed.h"
#include "lab/traces/trace_config.h"

namespace prostore {

// Reads the whole trace, and gives the names of the clients that playing it makes. Throws
// InputError.
std::vector<std::string> clients_of(const TraceConfig& config, int luns);

// Gives a trace's requests straight to the disk, since they were recorded below any cache. Each
// device is a client.
//
// It reads one request ahead. When the disk falls behind, it keeps more outstanding than the
// drive can queue and leaves the rest in the file. Those keep their arrival times, so first come,
// first served gives what it would with all of them in memory.
class TracePlayer {
 public:
  // Starts the trace now. With a `duration`, only requests that arrive before it ends are played.
  // Players that run side by side share `luns`. A bad trace throws InputError, either here or while
  // the clock runs.
  TracePlayer(Testbed& testbed, Testbed::Ports ports, std::unique_ptr<TraceReader> reader,
              const TraceConfig& config, std::shared_ptr<LunChooser> luns, Recorder& recorder,
              std::optional<Duration> duration);

  // Leaves out the rest of the trace.
  void stop();
  bool finished() const { return !next_ && outstanding() == 0; }
  // Gives the LUNs that the trace's devices have used so far.
  std::set<int> luns() const;
  // Gives notes for the user on what was skipped or changed. Call it once the player has finished.
  std::vector<std::string> notes() const;

 private:
  struct Client {
    ClientResult* result = nullptr;
    Testbed::Port port;
  };
  struct Slot {
    Request request;
    Access access;
    ClientResult* client;
    std::optional<Duration> think;
  };

  std::size_t outstanding() const { return slots_.size() - free_slots_.size(); }
  void read_next();
  void arrive_at(Instant time);
  void issue_due();
  void issue();
  void on_done(Slot& slot);
  const Client& client_for(const Placement::Device& device);

  Clock& clock_;
  Testbed::Ports ports_;
  std::string name_;
  int number_;
  std::unique_ptr<TraceReader> reader_;
  Placement placement_;
  Recorder& recorder_;
  Instant start_;
  Instant end_;
  std::size_t window_;
  std::vector<Client> clients_;  // By the device's index.

  std::optional<TraceRecord> next_;
  const Placement::Device* next_device_ = nullptr;
  Instant next_arrival_;
  std::deque<Slot> slots_;
  std::vector<Slot*> free_slots_;
  Timer timer_;

  std::int64_t out_of_order_ = 0;
  bool cut_short_ = false;
  bool waited_for_log_ = false;
};

}  // namespace prostore
