#pragma once

#include <functional>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>

#include "core/clock.h"
#include "initiator_shim/cache.h"

namespace prostore {

namespace replay {
class Target;
}

class Engine;
struct EngineConfig;

struct DiskShape {
  static DiskShape of(const Engine& engine);
  // Throws InputError.
  static DiskShape of(const EngineConfig& config);

  int luns;
  Bytes lun_size;
  int queue_depth;
};

// A disk, a clock, and clients' connections to the disk. It hides all that differs between a
// simulated run and a live one. Make each connection before any client starts, because a login runs
// the clock. Connections last as long as the testbed. Every method may throw InputError or Failure.
class Testbed {
 public:
  // Takes requests that carry no data, in the addresses of one LUN.
  using Port = std::function<void(Request&)>;
  // Makes a port for a client. Unlike a connection, a port may be made while the clock runs.
  using Ports = std::function<Port(const std::string& client, int lun)>;

  virtual ~Testbed() = default;

  virtual Clock& clock() = 0;
  virtual const DiskShape& shape() const = 0;

  // Connects a client that has no cache and gets no signals.
  virtual BlockLink& link(const std::string& client, int lun) = 0;

  // Connects a client through a shim, which gets signals, and gives the shim's cache.
  virtual Cache& shim(const std::string& client, int lun, const CacheConfig& config) = 0;
  // Gives a maker of ports for a trace, whose clients are not known until they appear.
  virtual Ports ports() = 0;
  virtual std::unique_ptr<replay::Target> replay_target(const std::string& client, int lun) = 0;

  // Runs the clock until `done` gives true.
  virtual void run_until(const std::function<bool()>& done) = 0;
  void run_to(Instant time);

  // Changes a tunable of the disk.
  virtual void set(const Assignment& assignment) = 0;
  // Gives the disk's statistics, with the keys of `ctl stats`.
  virtual nlohmann::ordered_json statistics() = 0;
};

}  // namespace prostore
