#include "target/supervisor/server.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>
#include <sys/epoll.h>

#include <array>
#include <fstream>

#include "core/error.h"
#include "os/temporary_directory.h"
#include "os/unix_socket.h"
#include "target/control/control_path.h"
#include "target/foreign_image.h"
#include "target/served_disk.h"
#include "target/supervisor/contract.h"

namespace prostore {
namespace {

// tgtd's own limits cut a write into pieces of 8 KiB, which arrive more slowly than a drive writes.
constexpr std::array kBurstLimits{"MaxRecvDataSegmentLength", "FirstBurstLength", "MaxBurstLength"};
constexpr const char* kBurst = "1048576";
const std::string kTid = std::to_string(supervision::kTargetId);

}  // namespace

Server::Server(EventLoop& loop, TargetConfig config) {
  check_iqn(config.iqn);
  const AccessRules access(config);
  const Portal wanted = choose_portal(config.listen, config.allow_remote || access.restricts());
  if (config.control.empty()) {
    config.control = free_control_path();
  }
  // Fails now, before a store is made, if the module would fail later.
  control_.path = UnixListener(config.control).path();

  // Only set-up needs the folder. Removing it afterwards also shuts tgtd's management socket away.
  const TemporaryDirectory folder;
  // The module gives the secrets to tgtd, since tgtadm would show them in the process list.
  for (const ChapAccount& account : access.accounts) {
    std::ofstream(folder.path() / supervision::kAccountsFile, std::ios::app)
        << account.user << ' ' << account.secret << '\n';
  }
  tgtd_.emplace(config.tgtd, folder.path());

  if (const auto warning = foreign_image_warning(config.image())) {
    spdlog::warn("{}", *warning);
  }
  // Building the disk here first reports a mistake with the user's own file, line or flag.
  Bytes block_size;
  {
    const ServedDisk disk(loop, config);
    std::ofstream(folder.path() / "config.xml") << disk.config_xml();
    block_size = disk.block_size();
    config.engine.luns = disk.config().engine.luns;
  }

  tgtd_->administer({"--mode", "target", "--op", "new", "--tid", kTid, "--targetname", config.iqn});
  for (const char* limit : kBurstLimits) {
    tgtd_->administer(
        {"--mode", "target", "--op", "update", "--tid", kTid, "--name", limit, "--value", kBurst});
  }
  for (int lun = 1; lun <= config.engine.luns; ++lun) {
    tgtd_->administer({"--mode", "logicalunit", "--op", "new", "--tid", kTid, "--lun", to_text(lun),
                       "--bstype", supervision::kStoreName, "--backing-store", "config.xml",
                       "--blocksize", std::to_string(block_size.count())});
  }
  const Portal portal = open_portal(wanted, access).reachable();
  for (int lun = 1; lun <= config.engine.luns; ++lun) {
    urls_.push_back(fmt::format("iscsi://{}/{}/{}", portal.text(), config.iqn, lun));
  }
  log_watch_.emplace(loop, tgtd_->log_fd(), EPOLLIN,
                     [this](std::uint32_t /*events*/) { tgtd_->read_log(); });
  notify_ready();
}

Portal Server::open_portal(const Portal& wanted, const AccessRules& access) {
  const Portal first{"127.0.0.1", tgtd_->newest_port()};
  tgtd_->administer({"--mode", "portal", "--op", "delete", "--param", "portal=" + first.text()});
  const auto bind = [this](const char* mode, const char* flag, const std::string& value) {
    tgtd_->administer({"--mode", mode, "--op", "bind", "--tid", kTid, flag, value});
  };
  for (const ChapAccount& account : access.accounts) {
    bind("account", "--user", account.user);
  }
  for (const std::string& name : access.names) {
    bind("target", "--initiator-name", name);
  }
  for (const std::string& address : access.addresses) {
    bind("target", "--initiator-address", address);
  }
  if (access.names.empty() && access.addresses.empty()) {
    bind("target", "--initiator-address", "ALL");
  }
  tgtd_->administer({"--mode", "portal", "--op", "new", "--param", "portal=" + wanted.text()});
  return {wanted.address, tgtd_->newest_port()};
}

Server::ControlSocket::~ControlSocket() { remove_stale_socket(path); }

}  // namespace prostore
