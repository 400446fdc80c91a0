#include "initiator_shim/xen/dom0.h"

#include <spdlog/spdlog.h>

#include <random>

#include "core/error.h"
#include "os/signals.h"

namespace prostore::xen {

Dom0::Dom0(EventLoop& loop) : guests_(loop.clock(), *this, std::random_device()()), inbox_(loop) {
  if (!store_.list("/local/domain/0")) {
    throw Failure("--xen is for Dom0, and this is another domain; leave it out");
  }
}

Dom0::~Dom0() {
  if (thread_.joinable()) {
    start_stopping();
    thread_.join();
  }
}

void Dom0::start(const BlockDevice& disk) {
  thread_ = start_quiet_thread([this, disk] { serve(disk); });
}

void Dom0::start_stopping() {
  thread_inbox_.post([this] { stopping_ = true; });
}

void Dom0::serve(const BlockDevice& disk) {
  const Backends::Listener listener{
      .on_add = [this](Vbd vbd,
                       Extent extent) { inbox_.post([=, this] { guests_.add(vbd, extent); }); },
      .on_remove = [this](Vbd vbd) { inbox_.post([=, this] { guests_.remove(vbd); }); },
      .on_report =
          [this](Vbd vbd, const std::string& text, Sectors written) {
            inbox_.post([=, this] { guests_.on_report(vbd, text, written); });
          }};
  try {
    backends_.emplace(thread_loop_, store_, disk, listener);
    thread_loop_.run_until([this] { return stopping_; });
  } catch (const std::exception& error) {
    spdlog::error("{}; DomUs get no more PULLs until this is started again", error.what());
  }
  backends_.reset();
}

void Dom0::send(Vbd vbd, const std::string& signal) {
  thread_inbox_.post([=, this] { backends_->send(vbd, signal); });
}

void Dom0::listen(Vbd vbd, bool on) {
  thread_inbox_.post([=, this] { backends_->listen(vbd, on); });
}

void Dom0::complain(Vbd vbd, const std::string& fault) {
  spdlog::warn("domain {}, disk {}: it {}", vbd.domain, vbd.device, fault);
}

}  // namespace prostore::xen
