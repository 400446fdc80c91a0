#pragma once

#include <deque>

#include "initiator_shim/iscsi/disk.h"
#include "initiator_shim/iscsi/shim.h"
#include "initiator_shim/join.h"
#include "lab/sim/testbed/testbed.h"
#include "os/signals.h"
#include "os/temporary_directory.h"
#include "target/control/control_client.h"
#include "target/supervisor/server.h"

namespace prostore {

// A private server on loopback, reached over iSCSI on the wall clock. After SIGINT or SIGTERM,
// running it throws Failure, so that everything is taken down in order.
class LiveTestbed final : public Testbed {
 public:
  // Says whether the control socket is where `prostore ctl` looks by default, or in a private
  // folder.
  enum class Control { kUsualPath, kHidden };

  // Without a `store`, the disk is blank. Throws InputError or Failure.
  LiveTestbed(const EngineConfig& config, Control control, const std::string& store = "");

  static std::string initiator_for(const std::string& client);

  Clock& clock() override { return loop_.clock(); }
  const DiskShape& shape() const override { return shape_; }
  BlockLink& link(const std::string& client, int lun) override;
  Cache& shim(const std::string& client, int lun, const CacheConfig& config) override;
  // The clients of a LUN share one login.
  Ports ports() override;
  std::unique_ptr<replay::Target> replay_target(const std::string& client, int lun) override;
  void run_until(const std::function<bool()>& done) override;
  void set(const Assignment& assignment) override;
  nlohmann::ordered_json statistics() override;

  ControlClient& control() { return control_; }
  EventLoop& loop() { return loop_; }
  const std::string& url(int lun) const { return server_.urls().at(lun - 1); }

 private:
  void submit(BlockLink& link, Request& request);
  void transfer(BlockLink& link, const Request& request, const Join& join);

  DiskShape shape_;
  EventLoop loop_;
  StopRequests stop_{loop_};
  TemporaryDirectory folder_;
  Server server_;
  ControlClient control_;
  // The data of a port's requests is never examined, so all requests share these buffers.
  std::vector<std::byte> incoming_;
  std::vector<std::byte> outgoing_;
  std::deque<IscsiDisk> disks_;
  std::deque<IscsiShim> shims_;
};

}  // namespace prostore
