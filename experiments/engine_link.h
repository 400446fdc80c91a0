#pragma once

#include <list>

#include "engine/engine.h"
#include "initiator_shim/block_link.h"

namespace prostore {

// One client's link to one LUN of an engine, in place of iSCSI. It takes no time of its own, moves
// no data and never fails.
class EngineLink final : public BlockLink {
 public:
  EngineLink(Engine& engine, std::string_view client, int lun);

  ClientId client() const { return client_; }

  const LunInfo& lun() const override { return lun_; }
  void read(Lba start, std::span<std::byte> data, Cause cause, Done done) override;
  void write(Lba start, std::span<const std::byte> data, Cause cause, Done done) override;
  void flush(Done done) override;
  void discard(Extent extent, Done done) override;

 private:
  void submit(Op op, Extent extent, Cause cause, Done done);

  Engine& engine_;
  ClientId client_;
  Lba first_sector_;
  LunInfo lun_;
  std::list<Request> requests_;
};

}  // namespace prostore
