#pragma once

#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <system_error>
#include <vector>

#include "os/event_loop.h"

struct iscsi_context;
struct scsi_task;

namespace prostore {

struct ScsiCommand {
  std::vector<std::byte> cdb;
  std::span<std::byte> in;  // At most one of these has bytes.
  std::span<const std::byte> out;
};

// A login to one LUN through libiscsi, with many commands in flight.
class IscsiSession {
 public:
  // An illegal request is `operation_not_supported`; a full disk, `no_space_on_device`.
  using Reply = std::function<void(std::error_code error, Bytes received)>;

  // Blocks until it is logged in. Throws InputError or Failure.
  IscsiSession(EventLoop& loop, const std::string& url, const std::string& initiator);
  IscsiSession(const IscsiSession&) = delete;
  IscsiSession& operator=(const IscsiSession&) = delete;
  // Commands still in flight get no reply, and their buffers are left alone.
  ~IscsiSession();

  // `reply` runs from the loop. A command that the target asks to have again is sent again.
  void submit(ScsiCommand command, Reply reply);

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
