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

// What the actuator tells its listeners. `shim` and `dirty_runs` are valid only during the call.
struct SignalEvent {
  enum class Type { kSent, kAnswered, kExpired, kBecameDirty, kReturned, kLent };

  Type type;
  const Shim& shim;
  // It is empty for kBecameDirty. For kReturned it is a RETURN, even if the shim sent the copy
  // unasked.
  Signal signal;
  Sectors done;
  Copy copy;                           // For kReturned and kLent.
  std::span<const Extent> dirty_runs;  // In the answer to a LIST; in the shim's addresses.

  bool ends_signal() const { return type == Type::kAnswered || type == Type::kExpired; }
};

// Counts the signals to all shims, and their outcomes.
struct SignalCounters {
  std::int64_t pushes = 0;  // Includes KEEPs.
  std::int64_t pulls = 0;   // Includes RETURNs and LENDs.
  std::int64_t lists = 0;
  std::int64_t drops = 0;
  std::int64_t prices = 0;
  std::int64_t answered = 0;
  std::int64_t expired = 0;
  std::int64_t checks = 0;
  std::int64_t failed_checks = 0;
  Bytes pushed;  // These two are the amounts that the shims reported.
  Bytes pulled;
};

// Sends signals to shims, and tracks each until it is answered or expires (thesis 2.2). Apps give
// addresses on the disk. A shim is told only of the part that lies in its own LUN.
class Actuator {
 public:
  using Listener = std::function<void(const SignalEvent&)>;
  static constexpr std::size_t kMaxUnanswered = 64;

  explicit Actuator(Clock& clock);

  const std::map<ShimId, Shim>& shims() const { return shims_; }

  // Each of these sends one signal and gives its id. It sends nothing and gives no id if the shim
  // is gone, has kMaxUnanswered signals open, or has none of the sectors in its LUN. `pull_any`
  // and `pull_in_order` let the shim choose the dirty data, as Signal describes.
  std::optional<SignalId> pull_any(ShimId shim, Sectors length, int max_writes);
  std::optional<SignalId> pull_in_order(ShimId shim, Sectors length, int max_writes);
  std::optional<SignalId> pull(ShimId shim, Extent extent);
  std::optional<SignalId> push(ShimId shim, Extent extent);

  // These send a KEEP, which asks the shim to store `copy` in a slot, and a RETURN, which asks for
  // the copy back. They fail as the signals above do.
  std::optional<SignalId> keep(ShimId shim, int slot, Copy copy);
  std::optional<SignalId> recall(ShimId shim, int slot, Sectors length);
  // These send a LEND, which asks for the client's cached copy of `extent`, and a LIST, which asks
  // where its dirty data is. They also fail if the shim's traits do not offer the signal.
  std::optional<SignalId> borrow(ShimId shim, Extent extent);
  std::optional<SignalId> list(ShimId shim);
  // Sends the prices to every shim. No answer is expected, and listeners are not told.
  void advertise(const Prices& prices);

  // The remaining methods are for the engine and the transport, and not for apps.
  void count_stamps_from(Stamp stamp) { last_stamp_ = static_cast<std::uint64_t>(stamp); }

  // Registers a shim, and gives its new id.
  ShimId connect(Shim shim);

  // Forgets the shim. Its unanswered signals expire inside this call.
  void disconnect(ShimId shim);

  // Records the shim's state, and ends the signal that the report answers, if any. A report from an
  // unknown shim is ignored.
  void on_report(ShimId shim, const Report& report);
  bool awaits_answer_from(ClientId client) const;
  // Gives the cause that the request counts as. A claim to serve a signal holds only if the client
  // has a signal to answer. If a shim cannot tag its I/O, a request that matches one of its open
  // signals counts as serving that signal.
  Cause cause_of(const Request& request) const;

  // Marks pushed copies of `extent` as stale, and sends a DROP to other clients' shims that want
  // one.
  void on_write(ClientId writer, Extent extent);

  // Gives whether all of `extents`, in the addresses of the shim's LUN, are unwritten since they
  // were pushed. Gives false for an unknown shim.
  bool check(ShimId shim, std::span<const PushedExtent> extents);

  // Fills `data` with the copy that a KEEP offers. Gives false unless the slot has an unanswered
  // KEEP of exactly that size.
  bool fetch_copy(ShimId shim, int slot, std::span<std::byte> data);
  // Passes a copy that a shim hands back to the listeners. Gives false if the shim is unknown, or
  // the data is larger than a slot or is not whole sectors.
  bool return_copy(ShimId shim, int slot, std::span<const std::byte> data);

  // Passes the data for a LEND to the listeners. Gives false unless that loan is unanswered and of
  // exactly that size.
  bool lend_copy(ShimId shim, int loan, std::span<const std::byte> data);

  // A listener is called synchronously for each event, and cannot be removed. It must not call back
  // into the actuator.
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
