#pragma once

#include <map>

#include "tests/guests/rig/shell.h"
#include "tests/guests/rig/target.h"

namespace prostore {

// Bytes of I/O by cause: "read" and "written" on demand, and "pushed" and "pulled" for signals.
// Those that are zero are left out.
using Traffic = std::map<std::string, std::int64_t>;

// Works `prostore agent` in a guest, and watches what comes of it at the target.
class AgentProbe {
 public:
  // The target should be kPatient, since I/O for a signal that has expired counts as demand.
  AgentProbe(const Target& target, Shell& guest) : target_(target), guest_(guest) {}

  // Returns when the target has its poll. Its process is $agent, and its log /tmp/agent.log.
  void start(const std::string& device);
  int stop();  // Its exit status.
  void await_poll() const;

  // Dirties the guest's page cache with bytes of one value.
  void fill(const std::string& path, int value, Bytes size, Bytes offset = {});
  // The value of the last of the bytes, which are read through the guest's page cache.
  int read(const std::string& path, Bytes size, Bytes offset = {});
  Bytes cached(const std::string& path);
  Bytes dirty_in_kernel();
  // Where a file's first extent is on its partition.
  Bytes place_of(const std::string& path);

  // Waits until the target has been told of exactly this much dirty data.
  void await_dirty(Bytes amount) const;
  // Runs `action`, and gives what it caused.
  Traffic traffic_of(const std::function<void()>& action) const;
  // Sends one signal with `prostore ctl`, and waits for the answer.
  Traffic signal(const Words& words) const;
  // Has the flush app pull until nothing is dirty.
  Traffic flush() const;

 private:
  void await(const std::string& what, const std::function<bool(const Json&)>& holds) const;
  Traffic traffic() const;

  const Target& target_;
  Shell& guest_;
};

inline Traffic only(const std::string& cause, Bytes amount) { return {{cause, amount.count()}}; }

}  // namespace prostore
