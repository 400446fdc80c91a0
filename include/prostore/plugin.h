// The interface for your own opportunity: a use of PUSH and PULL that `prostore serve` and
// `prostore sim` load with --plugin. It needs C++20, and no library to link.
//
// Derive a class from Plugin, and name it with PROSTORE_PLUGIN. Each disk makes its own instance,
// and calls it from one thread at a time. A process can simulate several disks at once, so keep all
// state in the instance. Take time from the Host, and never block: the disk waits for each hook.
//
// A later version keeps every declaration here, and the layout of every struct. It may add types,
// hooks with a default at the end of Plugin, and methods at the end of Host and Declarations, which
// only prostore implements.
#pragma once

#include <chrono>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace prostore::plugin {

inline constexpr int kInterfaceVersion = 1;

using Duration = std::chrono::nanoseconds;

struct Bytes {
  std::int64_t count = 0;

  constexpr auto operator<=>(const Bytes&) const = default;
  constexpr Bytes operator+(Bytes other) const { return {count + other.count}; }
  constexpr Bytes operator-(Bytes other) const { return {count - other.count}; }
  constexpr Bytes operator*(std::int64_t factor) const { return {count * factor}; }
};

constexpr Bytes kibibytes(std::int64_t count) { return {count * 1024}; }
constexpr Bytes mebibytes(std::int64_t count) { return kibibytes(count * 1024); }

// Offsets count from the start of the disk, on which the LUNs lie one after another.
struct Extent {
  Bytes offset;
  Bytes size;

  constexpr Bytes end() const { return offset + size; }
};

// One initiator name.
enum class ClientId : std::uint32_t {};
// These grow, and are never used again.
enum class ShimId : std::uint64_t {};

// A client that listens for signals about one LUN, as of its last report.
struct Shim {
  ShimId id{};
  ClientId client{};
  int lun = 0;    // From 1.
  Extent volume;  // Where that LUN lies.
  Bytes dirty;
  bool worth_pulling = false;  // It is dirty, and neither ignored a signal nor failed to write.
  int unanswered = 0;          // Signals, of any app.
};

// A client's command. It carries no data.
struct Request {
  enum class Op { kRead, kWrite, kFlush, kDiscard };

  Op op = Op::kRead;
  Extent extent;
  ClientId client{};
  Duration arrival{};       // On the clock of Host::now.
  bool for_signal = false;  // A shim made it to obey a PUSH or PULL.
  bool buffer_hit = false;  // A read that needed no media; final once it has completed.
};

struct IdlePeriod {
  // A scheduler may hold the disk for a client that is not using its turn.
  struct Owner {
    ClientId client{};
    int lun = 0;
  };

  Duration elapsed{};
  Duration remaining{};  // A forecast, as likely to be too short as too long.
  Duration budget{};     // How long one piece of work should take at most.
  std::optional<Owner> owner;

  // Whether that shim's work may have this time.
  constexpr bool is_for(const Shim& shim) const {
    return !owner || (owner->client == shim.client && owner->lun == shim.lun);
  }
};

// What became of one of the plugin's own signals.
struct SignalEnd {
  enum class Kind { kPull, kPush };

  Kind kind = Kind::kPull;
  ShimId shim{};
  std::optional<Bytes> offset;  // None for `pull_any`.
  Bytes asked;
  Bytes done;
  bool answered = false;  // Otherwise it timed out, or the shim has gone.
};

struct DiskState {
  struct Mechanics {
    int cylinder = 0;
    int cached_writes = 0;  // Acknowledged, and not yet on the media.
    bool in_standby = false;
  };

  bool busy = false;
  Duration busy_time{};  // In all.
  int outstanding = 0;   // Requests that wait or are being served.
  // What one access, and each MiB of it, typically takes. For a real device they are estimates
  // from its completions, and for a disk without delay they are zero.
  Duration positioning{};
  Duration per_mebibyte{};
  std::optional<Mechanics> mechanics;  // None without a model, as on a real device.
};

// The disk, for the length of one hook. None of these calls a hook before it returns.
class Host {
 public:
  static constexpr int kTimers = 64;

  // Simulated or live, from an arbitrary start.
  virtual Duration now() const = 0;
  virtual DiskState disk() const = 0;
  // In the order of their ids.
  virtual std::vector<Shim> shims() const = 0;
  // The track that holds `offset`. None outside that shim's LUN, and without a model.
  virtual std::optional<Extent> track_at(ShimId shim, Bytes offset) const = 0;

  // Signals are advice. Extents are rounded out to sectors, and cut to the shim's LUN. False if
  // nothing was sent: nothing is left of the extent, or the shim has gone or has too many signals
  // to answer. Otherwise `on_signal_end` follows.
  //
  // Write back this much, oldest first, in at most `max_writes` writes: up to 256, or 0 for any.
  virtual bool pull_any(ShimId shim, Bytes size, int max_writes) = 0;
  // Write back what is dirty here.
  virtual bool pull(ShimId shim, Extent extent) = 0;
  // Read this into your cache.
  virtual bool push(ShimId shim, Extent extent) = 0;

  // Calls `on_timer` once, after at least a microsecond, in place of that timer's earlier deadline.
  // Both throw std::out_of_range unless `timer` is from 0 to kTimers - 1.
  virtual void start_timer(int timer, Duration delay) = 0;
  virtual void cancel_timer(int timer) = 0;

 protected:
  ~Host() = default;
};

template <class T>
struct Range {
  T min;
  T max;
};

// Binds members of the plugin to names. A setting's present value is its default, and the user's
// changes arrive between hooks. Names start with a letter, and have lower-case letters, digits and
// - (settings) or _ (counters). A mistake throws, and the plugin is refused.
class Declarations {
 public:
  using Text = std::string_view;

  virtual void setting(Text name, bool& value, Text help) = 0;
  virtual void setting(Text name, int& value, Range<int> range, Text help) = 0;
  virtual void setting(Text name, double& value, Range<double> range, Text help) = 0;
  virtual void setting(Text name, Bytes& value, Range<Bytes> range, Text help) = 0;
  virtual void setting(Text name, Duration& value, Range<Duration> range, Text help) = 0;
  virtual void setting(Text name, std::string& value, Text help) = 0;
  // The choices are spelled like the names of settings.
  virtual void choice(Text name, std::string& value, const std::vector<std::string>& choices,
                      Text help) = 0;
  virtual void counter(Text name, std::int64_t& value) = 0;

 protected:
  ~Declarations() = default;
};

// Hooks are called only while the plugin is enabled. Disabling it cancels its timers, and forgets
// its signals. An exception from a hook disables it in a server, and fails a simulation.
class Plugin {
 public:
  virtual ~Plugin() = default;

  // Once, before any hook.
  virtual void declare(Declarations& /*declarations*/) {}

  // The first hook after each time that it is enabled.
  virtual void on_enable(Host& /*host*/) {}
  // The disk is idle, and has finished the work of earlier calls. Start one small piece of work, or
  // none; the hook is called again when that is done, or the forecast has changed.
  virtual void on_idle(const IdlePeriod& /*idle*/, Host& /*host*/) {}
  virtual void on_arrival(const Request& /*request*/, Host& /*host*/) {}
  virtual void on_complete(const Request& /*request*/, Host& /*host*/) {}
  // A shim has said, unasked, that it has dirty data.
  virtual void on_dirty(ShimId /*shim*/, Host& /*host*/) {}
  virtual void on_signal_end(const SignalEnd& /*end*/, Host& /*host*/) {}
  virtual void on_timer(int /*timer*/, Host& /*host*/) {}
};

// What PROSTORE_PLUGIN exports.
struct Entry {
  int interface_version = kInterfaceVersion;
  // These tell standard libraries apart whose types cannot be passed to each other.
  std::size_t string_size = sizeof(std::string);
  std::size_t vector_size = sizeof(std::vector<Shim>);
  const char* name = nullptr;
  Plugin* (*make)() = nullptr;  // The caller owns the result.
};

}  // namespace prostore::plugin

// Once in a plugin, outside any namespace. `app_name` is what --enable takes, and starts the keys
// of its settings. It is spelled like a setting's name.
#define PROSTORE_PLUGIN(app_name, Class)                                                          \
  extern "C" [[gnu::visibility("default")]] const ::prostore::plugin::Entry* prostore_plugin() {  \
    static const ::prostore::plugin::Entry entry{                                                 \
        .name = (app_name), .make = []() -> ::prostore::plugin::Plugin* { return new (Class); }}; \
    return &entry;                                                                                \
  }
