#include "initiator_shim/iscsi/session.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <iscsi/iscsi.h>
#include <iscsi/scsi-lowlevel.h>
#include <poll.h>
#include <sys/epoll.h>

#include "core/error.h"
#include "os/signals.h"

namespace prostore {
namespace {

constexpr std::size_t kMaxInFlight = 128;
constexpr int kLoginTimeoutSeconds = 10;
constexpr int kMaxAttentions = 8;
constexpr Duration kBusyDelay = 10ms;
constexpr int kSpaceAllocationFailed = 0x2707;

static_assert(POLLIN == EPOLLIN && POLLOUT == EPOLLOUT && POLLERR == EPOLLERR &&
              POLLHUP == EPOLLHUP);

bool is_one_of(std::optional<int> status, std::initializer_list<int> statuses) {
  return std::ranges::find(statuses, status) != statuses.end();
}

std::error_code error_of(int status, const scsi_task* task) {
  if (status == SCSI_STATUS_GOOD) {
    return {};
  }
  std::errc error = std::errc::io_error;
  if (status == SCSI_STATUS_CHECK_CONDITION && task->sense.key == SCSI_SENSE_ILLEGAL_REQUEST) {
    error = std::errc::operation_not_supported;
  } else if (status == SCSI_STATUS_CHECK_CONDITION &&
             task->sense.key == SCSI_SENSE_DATA_PROTECTION) {
    error = task->sense.ascq == kSpaceAllocationFailed ? std::errc::no_space_on_device
                                                       : std::errc::read_only_file_system;
  }
  return std::make_error_code(error);
}

scsi_task* make_task(ScsiCommand& command) {
  const auto raw = [](const std::byte* bytes) {
    return reinterpret_cast<unsigned char*>(const_cast<std::byte*>(bytes));
  };
  const int direction = !command.in.empty()    ? SCSI_XFER_READ
                        : !command.out.empty() ? SCSI_XFER_WRITE
                                               : SCSI_XFER_NONE;
  const auto size = static_cast<int>(command.in.size() + command.out.size());
  scsi_task* task = scsi_create_task(static_cast<int>(command.cdb.size()), raw(command.cdb.data()),
                                     direction, size);
  if (task == nullptr ||
      (direction == SCSI_XFER_READ &&
       scsi_task_add_data_in_buffer(task, size, raw(command.in.data())) != 0) ||
      (direction == SCSI_XFER_WRITE &&
       scsi_task_add_data_out_buffer(task, size, raw(command.out.data())) != 0)) {
    throw std::bad_alloc();
  }
  return task;
}

}  // namespace

IscsiSession::IscsiSession(EventLoop& loop, const std::string& url, const std::string& initiator)
    : context_(iscsi_create_context(initiator.c_str()), iscsi_destroy_context),
      collect_timer_(loop.clock(), [this] { collect(); }),
      retry_timer_(loop.clock(), [this] {
        waiting_.splice(waiting_.begin(), refused_);
        send_waiting();
      }) {
  if (!context_) {
    throw InputError("the initiator's name is empty; give one like iqn.2026-12.local.prostore:a");
  }
  survive_broken_pipes();  // libiscsi sends data with writev.
  log_in(url);
  const int fd = iscsi_get_fd(context_.get());
  checked(fcntl(fd, F_SETFD, FD_CLOEXEC), "cannot keep the connection from children");
  watch_.emplace(loop, fd, EPOLLIN, [this](std::uint32_t events) { on_ready(events); });
}

IscsiSession::~IscsiSession() = default;

// Messages never repeat the URL, which may hold a password.
void IscsiSession::log_in(const std::string& url) {
  iscsi_context* context = context_.get();
  const std::unique_ptr<iscsi_url, void (*)(iscsi_url*)> parts(
      iscsi_parse_full_url(context, url.c_str()), iscsi_destroy_url);
  if (!parts) {
    throw InputError(
        "the URL is not iscsi://HOST:PORT/IQN/LUN; copy the one that `prostore serve` prints");
  }
  lun_ = parts->lun;
  iscsi_set_targetname(context, parts->target);
  iscsi_set_session_type(context, ISCSI_SESSION_NORMAL);
  iscsi_set_noautoreconnect(context, 1);
  iscsi_set_timeout(context, kLoginTimeoutSeconds);
  if (iscsi_full_connect_sync(context, parts->portal, lun_) != 0) {
    const std::string cause = iscsi_get_error(context);
    // libiscsi replaces the socket's error with a note about reconnecting.
    const bool unreachable = cause.find("reconnect") != std::string::npos;
    throw Failure(
        fmt::format("cannot log in to LUN {} of {} at {}: {}; check that the server runs, and the "
                    "URL it printed",
                    lun_, parts->target, parts->portal, unreachable ? "no connection" : cause));
  }
  iscsi_set_timeout(context, 0);
}

void IscsiSession::submit(ScsiCommand command, Reply reply) {
  waiting_.push_back({std::move(command), std::move(reply), {nullptr, scsi_free_scsi_task}});
  send_waiting();
}

void IscsiSession::send_waiting() {
  const auto on_status = [](iscsi_context* /*context*/, int status, void* /*task*/, void* job) {
    static_cast<Job*>(job)->status = status;
  };
  while (!waiting_.empty() && (sent_.size() < kMaxInFlight || !connected())) {
    sent_.splice(sent_.end(), waiting_, waiting_.begin());
    Job& job = sent_.back();
    job.status.reset();
    job.task.reset(make_task(job.command));
    if (!connected() || iscsi_scsi_command_async(context_.get(), lun_, job.task.get(), on_status,
                                                 nullptr, &job) != 0) {
      job.status = SCSI_STATUS_ERROR;
      collect_timer_.start_after(0s);
    }
  }
  if (watch_) {
    watch_->set_events(iscsi_which_events(context_.get()));
  }
}

void IscsiSession::on_ready(std::uint32_t events) {
  if (iscsi_service(context_.get(), static_cast<int>(events)) < 0) {
    disconnect();
  }
  collect();
}

void IscsiSession::disconnect() {
  watch_.reset();
  context_.reset();
  for (Job& job : sent_) {
    job.status = job.status.value_or(SCSI_STATUS_ERROR);
  }
}

// Replies run here, outside libiscsi, so they are free to submit and to throw.
void IscsiSession::collect() {
  if (connected() && std::ranges::any_of(sent_, [](const Job& job) {
        return is_one_of(job.status, {SCSI_STATUS_CANCELLED, SCSI_STATUS_ERROR});
      })) {
    disconnect();
  }
  Jobs finished;
  for (auto next = sent_.begin(); next != sent_.end();) {
    const auto job = next++;
    if (is_one_of(job->status, {SCSI_STATUS_BUSY, SCSI_STATUS_TASK_SET_FULL})) {
      refused_.splice(refused_.end(), sent_, job);
    } else if (job->status == SCSI_STATUS_CHECK_CONDITION &&
               job->task->sense.key == SCSI_SENSE_UNIT_ATTENTION &&
               ++job->attentions <= kMaxAttentions) {
      waiting_.splice(waiting_.begin(), sent_, job);
    } else if (job->status) {
      finished.splice(finished.end(), sent_, job);
    }
  }
  if (!refused_.empty() && !retry_timer_.running()) {
    retry_timer_.start_after(kBusyDelay);
  }
  send_waiting();
  for (const Job& job : finished) {
    const bool is_short = job.task->residual_status == SCSI_RESIDUAL_UNDERFLOW;
    job.reply(
        error_of(*job.status, job.task.get()),
        std::max(size_of(job.command.in) - Bytes(is_short ? job.task->residual : 0), Bytes{}));
  }
}

}  // namespace prostore
