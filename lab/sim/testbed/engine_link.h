#pragma once

#include <list>
#include <map>

#include "core/payload.h"
#include "engine/engine.h"
#include "initiator_shim/block_link.h"

namespace prostore {

// Executes a request of a simulated client, which cannot be told that another has its LUN's lease
// and so gets an InputError. Gives false if the data of a read is not there yet.
bool execute_simulated(Engine& engine, Request& request);

// One client's link to one LUN of an engine, in place of iSCSI. Block commands take no time on it,
// and it moves data only if the engine has a store.
class EngineLink final : public BlockLink {
 public:
  static constexpr Duration kRoundTrip = 100us;

  EngineLink(Engine& engine, std::string_view client, int lun);

  // Makes it the link of a shim, without which no check succeeds.
  void set_shim(ShimId shim) { shim_ = shim; }

  ClientId client() const { return client_; }

  const LunInfo& lun() const override { return lun_; }
  void read(Lba start, std::span<std::byte> data, Cause cause, Done done) override;
  void write(Lba start, std::span<const std::byte> data, Cause cause, Done done) override;
  void flush(Done done) override;
  void discard(Extent extent, Done done) override;
  void check(std::span<const PushedExtent> extents, Done done) override;

  // For a command that does not involve the drive: calls `done` after a round trip.
  void answer(bool good, Done done);

 private:
  struct Command {
    Request request;
    std::optional<SimplePayload> payload;
  };

  Lba on_disk(Lba lba) const { return first_sector_ + (lba - Lba{}); }
  Command& add(Op op, Extent extent, Cause cause, Done done);
  void run(Command& command, const SimplePayload& payload);
  void execute(Request& request);
  void after(Duration delay, std::function<void()> action);
  void run_first();

  Engine& engine_;
  ClientId client_;
  int lun_number_;
  Lba first_sector_;
  LunInfo lun_;
  ShimId shim_{};
  std::list<Command> commands_;
  std::multimap<Instant, std::function<void()>> later_;
  Timer timer_;
};

}  // namespace prostore
