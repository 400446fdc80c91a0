#pragma once

#include <list>
#include <memory>
#include <optional>
#include <string>

#include "initiator_shim/scsi/transport.h"
#include "os/event_loop.h"

struct iscsi_context;
struct scsi_task;

namespace prostore {

// A login to one LUN through libiscsi, with many commands in flight.
class IscsiSession final : public ScsiTransport {
 public:
  // Blocks until it is logged in. Throws InputError or Failure.
  IscsiSession(EventLoop& loop, const std::string& url, const std::string& initiator);
  IscsiSession(const IscsiSession&) = delete;
  IscsiSession& operator=(const IscsiSession&) = delete;
  // Commands still in flight get no reply, and their buffers are left alone.
  ~IscsiSession() override;

  void submit(ScsiCommand command, Reply reply) override;

  // Once the connection is lost, every command fails.
  bool connected() const { return watch_.has_value(); }

 private:
  struct Job {
    ScsiCommand command;
    Reply reply;
    std::unique_ptr<scsi_task, void (*)(scsi_task*)> task;
    std::optional<int> status;
    int attentions = 0;
  };
  using Jobs = std::list<Job>;

  void log_in(const std::string& url);
  void send_waiting();
  void on_ready(std::uint32_t events);
  void collect();
  void disconnect();

  Jobs waiting_;
  Jobs sent_;
  Jobs refused_;  // The target was busy; they wait for `retry_timer_`.
  std::unique_ptr<iscsi_context, int (*)(iscsi_context*)> context_;
  int lun_ = 0;
  std::optional<Watch> watch_;
  Timer collect_timer_;
  Timer retry_timer_;
};

}  // namespace prostore
