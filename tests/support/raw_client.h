#pragma once

#include <poll.h>

#include <list>

#include "core/big_endian.h"
#include "core/signal_wire.h"
#include "initiator_shim/iscsi/libiscsi.h"
#include "tests/support/live.h"

namespace prostore {

// libiscsi with nothing on top: it shows sense data, manages tasks, and sends what no shim would.
class RawClient {
 public:
  struct Task {
    std::unique_ptr<scsi_task, void (*)(scsi_task*)> task;
    Buffer data;
    std::optional<int> status;

    // The key, ASC and ASCQ, as in 0x031100. Zero for success, and -1 for another status.
    int sense() const {
      if (status == SCSI_STATUS_CHECK_CONDITION) {
        return task->sense.key << 16 | task->sense.ascq;
      }
      return status == SCSI_STATUS_GOOD ? 0 : -1;
    }
  };

  explicit RawClient(const std::string& url, const char* name = "iqn.2026-12.local.prostore:raw")
      : context_(iscsi_create_context(name), iscsi_destroy_context) {
    const std::unique_ptr<iscsi_url, void (*)(iscsi_url*)> parts(
        iscsi_parse_full_url(context(), url.c_str()), iscsi_destroy_url);
    lun_ = parts->lun;
    iscsi_set_targetname(context(), parts->target);
    iscsi_set_session_type(context(), ISCSI_SESSION_NORMAL);
    iscsi_set_noautoreconnect(context(), 1);
    EXPECT_EQ(iscsi_full_connect_sync(context(), parts->portal, lun_), 0);
  }

  Task& start(Buffer cdb, int direction, Buffer data) {
    const auto raw = [](Buffer& bytes) { return reinterpret_cast<unsigned char*>(bytes.data()); };
    const auto size = static_cast<int>(data.size());
    Task& task = tasks_.emplace_back(
        Task{{scsi_create_task(int(cdb.size()), raw(cdb), direction, size), scsi_free_scsi_task},
             std::move(data)});
    if (size > 0) {
      (direction == SCSI_XFER_READ ? scsi_task_add_data_in_buffer : scsi_task_add_data_out_buffer)(
          task.task.get(), size, raw(task.data));
    }
    iscsi_scsi_command_async(context(), lun_, task.task.get(), on_status, nullptr, &task.status);
    return task;
  }
  Task& start_read(Bytes offset, Bytes size = 4_KiB) {
    return start(block_cdb(0x88, offset, size), SCSI_XFER_READ, filled(size, 0xee));
  }
  Task& start_write(Bytes offset, int value, Bytes size = 4_KiB) {
    return start(block_cdb(0x8a, offset, size), SCSI_XFER_WRITE, filled(size, value));
  }
  Task& start_poll() {
    return start(wire::make_cdb(wire::kReadBuffer, {wire::kMaxMessageSize}), SCSI_XFER_READ,
                 filled(wire::kMaxMessageSize, 0));
  }

  Task& await(Task& task) {
    EXPECT_TRUE(run_until([&task] { return task.status.has_value(); }));
    return task;
  }
  Task& read(Bytes offset, Bytes size = 4_KiB) { return await(start_read(offset, size)); }
  // These give the sense.
  int write(Bytes offset, int value, Bytes size = 4_KiB) {
    return await(start_write(offset, value, size)).sense();
  }
  int flush() { return await(start(block_cdb(0x91, {}, {}), SCSI_XFER_NONE, {})).sense(); }
  int verify(Bytes offset, Bytes size) {
    return await(start(block_cdb(0x8f, offset, size), SCSI_XFER_NONE, {})).sense();
  }
  int send_buffer(wire::Transfer::Content content, int slot, const Buffer& data) {
    return await(start(wire::make_cdb(wire::kWriteBuffer, {size_of(data), content, slot}),
                       SCSI_XFER_WRITE, data))
        .sense();
  }

  // Whether the target answers.
  bool abort(const Task& task) {
    return manage(ISCSI_TM_ABORT_TASK, task.task->itt, task.task->cmdsn);
  }
  bool reset_lun() { return manage(ISCSI_TM_LUN_RESET, 0xffffffff, 0); }

  bool run_until(const std::function<bool()>& done) {
    const auto deadline = std::chrono::steady_clock::now() + kPatience;
    while (!done()) {
      pollfd socket{iscsi_get_fd(context()), static_cast<short>(iscsi_which_events(context())), 0};
      if (poll(&socket, 1, 10) < 0 || iscsi_service(context(), socket.revents) < 0 ||
          std::chrono::steady_clock::now() > deadline) {
        return false;
      }
    }
    return true;
  }

 private:
  iscsi_context* context() const { return context_.get(); }

  static void on_status(iscsi_context* /*context*/, int status, void* /*data*/, void* result) {
    *static_cast<std::optional<int>*>(result) = status;
  }
  static Buffer block_cdb(std::uint8_t opcode, Bytes offset, Bytes size) {
    Buffer cdb(16);
    cdb[0] = std::byte{opcode};
    Field{2, 8}.store(cdb, offset / kSectorSize);
    Field{10, 4}.store(cdb, size / kSectorSize);
    return cdb;
  }
  bool manage(iscsi_task_mgmt_funcs function, std::uint32_t task, std::uint32_t number) {
    managed_.reset();
    iscsi_task_mgmt_async(context(), lun_, function, task, number, on_status, &managed_);
    return run_until([this] { return managed_.has_value(); }) && managed_ == SCSI_STATUS_GOOD;
  }

  std::list<Task> tasks_;
  std::optional<int> managed_;
  std::unique_ptr<iscsi_context, int (*)(iscsi_context*)> context_;
  int lun_ = 0;
};

}  // namespace prostore
