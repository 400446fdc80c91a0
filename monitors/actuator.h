#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "core/clock.h"
#include "core/request.h"
#include "core/settings.h"
#include "core/signal.h"

namespace prostore {

// Ids grow, and are never used again.
enum class ShimId : std::uint64_t {};

// A client that listens for signals about one LUN.
struct Shim {
  struct OpenSignal {
    Signal signal;
    Instant sent;
  };

  ClientId client;
  int lun;
  Extent volume;
  std::function<void(const Signal&)> deliver;  // Must not call back into the actuator.

  bool worth_pulling = false;  // By its last report, which a silence voids.
  Sectors dirty;
  std::vector<OpenSignal> unanswered;  // Oldest first.
};

struct SignalEvent {
  enum class Type { kSent, kAnswered, kExpired, kBecameDirty };

  Type type;
  const Shim& shim;
  Signal signal;  // Empty for kBecameDirty.
  Sectors done;
};

struct SignalCounters {
  std::int64_t pushes = 0;
  std::int64_t pulls = 0;
  std::int64_t answered = 0;
  std::int64_t expired = 0;
  Bytes pushed;  // As the shims reported.
  Bytes pulled;
};

// Sends signals and follows what becomes of them (thesis 2.2). Apps give addresses on the disk;
// a shim hears only of the part that lies in its own LUN.
class Actuator {
 public:
  using Listener = std::function<void(const SignalEvent&)>;
  static constexpr std::size_t kMaxUnanswered = 64;

  explicit Actuator(Clock& clock);

  const std::map<ShimId, Shim>& shims() const { return shims_; }

  // False if nothing was sent: the shim is gone, has too many signals to answer, or has none of
  // these sectors in its LUN. `max_writes` is as in Signal.
  bool pull_any(ShimId shim, Sectors length, int max_writes);
  bool pull(ShimId shim, Extent extent);
  bool push(ShimId shim, Extent extent);

  // The rest is for the engine and the transport.
  ShimId connect(Shim shim);
  void disconnect(ShimId shim);
  void on_report(ShimId shim, const Report& report);
  bool awaits_answer_from(ClientId client) const;

  // A listener must not call back into the actuator.
  void add_listener(Listener listener) { listeners_.push_back(std::move(listener)); }
  void declare(Settings& settings);
  const SignalCounters& counters() const { return counters_; }

 private:
  bool send_about(ShimId id, SignalKind kind, Extent extent);
  bool send(Shim& shim, Signal signal);
  void expire(Shim& shim, Instant sent_by);
  void expire_overdue();
  void publish(const SignalEvent& event) const;

  Clock& clock_;
  Duration timeout_ = 2s;
  std::map<ShimId, Shim> shims_;
  std::uint64_t last_shim_ = 0;
  std::uint32_t last_signal_ = 0;
  std::vector<Listener> listeners_;
  SignalCounters counters_;
  Timer expiry_;
};

}  // namespace prostore
