#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "os/event_loop.h"
#include "target/supervisor/access.h"
#include "target/supervisor/portal.h"
#include "target/supervisor/private_tgtd.h"
#include "target/target_config.h"

namespace prostore {

// A disk served over iSCSI by a private tgtd, for as long as this object exists.
class Server {
 public:
  // Returns once the LUNs accept logins. Throws InputError or Failure. Later, if tgtd dies, running
  // `loop` throws Failure.
  Server(EventLoop& loop, TargetConfig config);

  // Gives the iSCSI URL of each LUN, in order.
  const std::vector<std::string>& urls() const { return urls_; }
  const std::filesystem::path& control_path() const { return control_.path; }
  pid_t tgtd_id() const { return tgtd_->id(); }

 private:
  // Removes the control socket that a tgtd leaves behind if it is killed.
  struct ControlSocket {
    std::filesystem::path path;
    ~ControlSocket();
  };

  Portal open_portal(const Portal& wanted, const AccessRules& access);

  ControlSocket control_;
  std::optional<PrivateTgtd> tgtd_;
  std::optional<Watch> log_watch_;
  std::vector<std::string> urls_;
};

}  // namespace prostore
