#pragma once

#include <deque>
#include <map>

#include "core/payload.h"
#include "engine/engine.h"
#include "initiator_shim/block_link.h"

namespace prostore {

// Calls Engine::execute for a simulated client. Throws InputError if another client holds the LUN's
// lease. Gives false if the data of a read is not there yet.
bool execute_simulated(Engine& engine, Request& request);

// Connects one client to one LUN of an engine, in place of iSCSI. The link adds no delay to block
// commands, and moves data only if the engine has a store.
class EngineLink final : public BlockLink {
 public:
  static constexpr Duration kRoundTrip = 100us;

  EngineLink(Engine& engine, std::string_view client, int lun);

  // Says which shim the link belongs to. Until this is called, every `check` fails.
  void set_shim(ShimId shim) { shim_ = shim; }

  ClientId client() const { return client_; }

  const LunInfo& lun() const override { return lun_; }
  void read(Lba start, std::span<std::byte> data, Cause cause, Done done) override;
  void write(Lba start, std::span<const std::byte> data, Cause cause, Done done) override;
  void write_through(Lba start, std::span<const std::byte> data, Done done) override;
  void flush(Done done) override;
  void discard(Extent extent, Done done) override;
  void check(std::span<const PushedExtent> extents, Done done) override;

  // Ends a command that does not involve the drive: calls `done` after kRoundTrip, with an error
  // unless `good`.
  void answer(bool good, Done done);

 private:
  struct Command {
    Request request;
    std::optional<SimplePayload> payload;
    Done done;
  };

  Lba on_disk(Lba lba) const { return first_sector_ + (lba - Lba{}); }
  Command& add(Op op, Extent extent, Cause cause, Done done);
  void run(Command& command, const SimplePayload& payload);
  void execute(Request& request);
  void after(Duration delay, std::function<void()> action);
  void run_first();

  Engine& engine_;
  ClientId client_;
  Lba first_sector_;
  LunInfo lun_;
  ShimId shim_{};
  std::deque<Command> commands_;
  std::vector<Command*> spare_;
  std::multimap<Instant, std::function<void()>> later_;
  Timer timer_;
};

}  // namespace prostore
