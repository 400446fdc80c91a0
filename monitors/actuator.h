#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/clock.h"
#include "core/settings.h"
#include "monitors/shim.h"

namespace prostore {

struct SignalEvent {
  enum class Type { kSent, kAnswered, kExpired, kBecameDirty, kReturned, kLent };

  Type type;
  const Shim& shim;
  Signal signal;  // Empty for kBecameDirty. For kReturned, a RETURN that need not have been sent.
  Sectors done;
  Copy copy;                           // For kReturned and kLent.
  std::span<const Extent> dirty_runs;  // In the answer to a LIST; in the shim's addresses.

  bool ends_signal() const { return type == Type::kAnswered || type == Type::kExpired; }
};

struct SignalCounters {
  std::int64_t pushes = 0;  // With KEEPs.
  std::int64_t pulls = 0;   // With RETURNs and LENDs.
  std::int64_t lists = 0;
  std::int64_t drops = 0;
  std::int64_t prices = 0;
  std::int64_t answered = 0;
  std::int64_t expired = 0;
  std::int64_t checks = 0;
  std::int64_t failed_checks = 0;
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

  // Each gives the signal's id. None if nothing was sent: the shim is gone, has too many signals to
  // answer, or has none of these sectors in its LUN. `max_writes` is as in Signal.
  std::optional<SignalId> pull_any(ShimId shim, Sectors length, int max_writes);
  std::optional<SignalId> pull(ShimId shim, Extent extent);
  std::optional<SignalId> push(ShimId shim, Extent extent);
  std::optional<SignalId> keep(ShimId shim, int slot, Copy copy);
  std::optional<SignalId> recall(ShimId shim, int slot, Sectors length);
  // These two only if the shim's traits allow them.
  std::optional<SignalId> borrow(ShimId shim, Extent extent);
  std::optional<SignalId> list(ShimId shim);
  // To every shim. Listeners do not hear of it, since it asks for no work.
  void advertise(const Prices& prices);

  // The rest is for the engine and the transport.
  void count_stamps_from(Stamp stamp) { last_stamp_ = static_cast<std::uint64_t>(stamp); }
  ShimId connect(Shim shim);
  void disconnect(ShimId shim);
  void on_report(ShimId shim, const Report& report);
  bool awaits_answer_from(ClientId client) const;
  // What a request that claims a cause, or cannot claim one, is taken for.
  Cause cause_of(const Request& request) const;

  // Pushed data is current until anyone writes it. `check` takes addresses of the shim's LUN.
  void on_write(ClientId writer, Extent extent);
  bool check(ShimId shim, std::span<const PushedExtent> extents);

  // False unless the slot has an unanswered KEEP of just that size.
  bool fetch_copy(ShimId shim, int slot, std::span<std::byte> data);
  // False for an unknown shim, or a size that no slot has.
  bool return_copy(ShimId shim, int slot, std::span<const std::byte> data);

  // False unless that loan is unanswered, and of just that size.
  bool lend_copy(ShimId shim, int loan, std::span<const std::byte> data);

  // A listener must not call back into the actuator.
  void add_listener(Listener listener) { listeners_.push_back(std::move(listener)); }
  void declare(Settings& settings);
  const SignalCounters& counters() const { return counters_; }

 private:
  Shim* find(ShimId shim);
  std::optional<SignalId> send(Shim* shim, Signal signal, Copy copy = nullptr);
  void deliver(const Shim& shim, const Signal& signal);
  SignalId next_id();
  void expire(Shim& shim, Instant sent_by);
  void expire_overdue();
  void publish(const SignalEvent& event) const;

  Clock& clock_;
  Duration timeout_ = 2s;
  std::map<ShimId, Shim> shims_;
  std::uint64_t last_shim_ = 0;
  std::uint32_t last_signal_ = 0;
  std::uint64_t last_stamp_ = 0;
  std::uint16_t last_loan_ = 0;
  std::vector<Listener> listeners_;
  SignalCounters counters_;
  Timer expiry_;
};

}  // namespace prostore
