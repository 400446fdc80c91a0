#pragma once

#include <map>
#include <optional>

#include "apps/app.h"
#include "apps/flush/backlog.h"

namespace prostore {

// The nearer dirty data is to its expiry, the more a pull of it may cost other clients.
enum class Urgency {
  kNone,
  kRipe,     // Little is gained by waiting, so it is pulled when that costs next to nothing.
  kDue,      // It is pulled in any pause.
  kOverdue,  // It is pulled however busy the disk is.
};

// Compares the disk time that each shim's dirty data needs with the time that is left for it, and
// says whose data to pull next.
class Schedule {
 public:
  struct Client {
    Backlog backlog;
    Urgency urgency = Urgency::kNone;
    std::optional<SignalId> pull;  // The one that it has yet to answer.
  };

  // Pulls fill no more of a drive's write cache than this.
  static constexpr double kMostCacheFill = 0.5;

  explicit Schedule(const AppContext& context)
      : clock_(context.clock), disk_(context.disk), actuator_(context.actuator) {}

  void declare(Settings& settings, const std::string& prefix);

  // Brings the urgencies up to date, and forgets the shims that have left.
  void rate();
  // Gives the most urgent shim that is at least this urgent and may use `period`, or null. Equals
  // take turns, and with kNone all are equal. One that is clean, or still owes an answer, is
  // skipped (thesis 5.5.1).
  const Shim* next(Urgency least, const IdlePeriod* period = nullptr);
  void end_turn_of(ShimId shim) { last_pulled_ = shim; }

  std::map<ShimId, Client>& clients() { return clients_; }
  Backlog& backlog_of(const Shim& shim) { return clients_[shim.id].backlog; }
  // The time that the head needs for all dirty data, as of the last `rate`.
  Duration media_time() const { return all_work_.media; }
  // The age at which data is ripe even if it gains by waiting.
  Duration longest_wait() const;
  // The share of the drive's write cache that the shim's dirty data would fill. It must have one.
  double cache_fill_by(const Shim& shim, const Backlog& backlog) const;

 private:
  // The disk time that dirty data needs.
  struct Work {
    Duration media{};      // Until it is in its place.
    Duration accepting{};  // Until the disk has acknowledged it, which a write cache makes shorter.
  };

  Work work_in(const Shim& shim, const Backlog& backlog) const;
  Urgency urgency_of(const Shim& shim, const Client& client) const;

  const Clock& clock_;
  const DiskStateMonitor& disk_;
  const Actuator& actuator_;
  Duration min_age_ = 1s;
  std::map<ShimId, Client> clients_;
  Work all_work_;
  ShimId last_pulled_{};
};

}  // namespace prostore
