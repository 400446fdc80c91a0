#include "initiator_shim/iscsi/session.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/socket.h>

#include "core/error.h"
#include "initiator_shim/iscsi/libiscsi.h"
#include "os/signals.h"

namespace prostore {
namespace {

constexpr std::size_t kMaxInFlight = 128;
constexpr Duration kLoginTimeout = 10s;
// As open-iscsi's noop_out_interval and noop_out_timeout.
constexpr int kSecondsBeforePing = 5;
constexpr int kSecondsForAnswer = 5;
constexpr int kMaxAttentions = 8;
constexpr Duration kBusyDelay = 10ms;
constexpr int kSpaceAllocationFailed = 0x2707;
constexpr int kPowerOnOccurred = 0x2901;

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

int error_of_socket(int fd) {
  int error = 0;
  socklen_t size = sizeof error;
  getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &size);
  return error;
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

IscsiSession::IscsiSession(EventLoop& loop, const IscsiLogin& login)
    : IscsiSession(loop, login, {[] {}, [] {}}) {
  await_login();
}

IscsiSession::IscsiSession(EventLoop& loop, const IscsiLogin& login, Hooks hooks)
    : loop_(loop),
      hooks_(std::move(hooks)),
      context_(iscsi_create_context(login.initiator.c_str()), iscsi_destroy_context),
      silence_timer_(loop.clock(), [this] { on_silent_second(); }),
      login_timer_(loop.clock(),
                   [this] {
                     cause_ = "no answer";
                     disconnect();
                     collect();
                   }),
      collect_timer_(loop.clock(), [this] { collect(); }),
      retry_timer_(loop.clock(), [this] {
        waiting_.splice(waiting_.begin(), refused_);
        send_waiting();
      }) {
  if (!context_) {
    throw InputError("the initiator's name is empty; give one like iqn.2026-12.local.prostore:a");
  }
  survive_broken_pipes();  // libiscsi sends data with writev.
  start_login(login);
}

IscsiSession::~IscsiSession() = default;

void IscsiSession::start_login(const IscsiLogin& login) {
  iscsi_context* context = context_.get();
  const std::unique_ptr<iscsi_url, void (*)(iscsi_url*)> parts(
      iscsi_parse_full_url(context, login.url.c_str()), iscsi_destroy_url);
  if (!parts) {
    throw InputError(
        "the URL is not iscsi://HOST:PORT/IQN/LUN; copy the one that `prostore serve` prints");
  }
  lun_ = parts->lun;
  place_ = fmt::format("LUN {} of {} at {}", lun_, parts->target, parts->portal);
  iscsi_set_targetname(context, parts->target);
  iscsi_set_session_type(context, ISCSI_SESSION_NORMAL);
  iscsi_set_noautoreconnect(context, 1);
  if (login.account) {
    iscsi_set_initiator_username_pwd(context, login.account->user.c_str(),
                                     login.account->secret.c_str());
  } else if (login.negotiates_security && parts->user[0] == 0) {
    // With any account, libiscsi offers the methods CHAP and None, and an open target takes None.
    iscsi_set_initiator_username_pwd(context, "prostore-no-account", "prostore-no-secret");
  }
  if (login.session_id) {
    iscsi_set_isid_random(context, *login.session_id >> 8, *login.session_id & 0xff);
  }
  const auto on_status = [](iscsi_context* source, int status, void* /*data*/, void* self) {
    auto& session = *static_cast<IscsiSession*>(self);
    if (!session.login_status_) {
      session.login_status_ = status;
      session.cause_ = iscsi_get_error(source);
    }
  };
  if (iscsi_full_connect_async(context, parts->portal, lun_, on_status, this) != 0) {
    cause_ = iscsi_get_error(context);
    disconnect();
    collect_timer_.start_after(0s);
    return;
  }
  watch_socket();
  login_timer_.start_at(loop_.wall_time() + kLoginTimeout);
}

void IscsiSession::watch_socket() {
  const int fd = iscsi_get_fd(context_.get());
  if (fd < 0) {
    disconnect();
    return;
  }
  checked(fcntl(fd, F_SETFD, FD_CLOEXEC), "cannot keep the connection from children");
  watch_.emplace(loop_, fd, iscsi_which_events(context_.get()),
                 [this](std::uint32_t events) { on_ready(events); });
}

void IscsiSession::end_login() {
  if (login_status_ == SCSI_STATUS_GOOD) {
    state_ = State::kLoggedIn;
    login_timer_.cancel();
    silence_timer_.start_at(loop_.wall_time() + 1s);
  } else if (login_status_) {
    disconnect();
  }
}

// Counts timer ticks instead of measuring time, so that a pause of this process is not mistaken for
// a silent target.
void IscsiSession::on_silent_second() {
  silence_timer_.start_at(loop_.wall_time() + 1s);
  if (++silent_seconds_ == kSecondsBeforePing) {
    const auto ignore = [](iscsi_context* /*context*/, int /*status*/, void* /*data*/,
                           void* /*self*/) {};
    iscsi_nop_out_async(context_.get(), ignore, nullptr, 0, nullptr);
    send_waiting();
  } else if (silent_seconds_ == kSecondsBeforePing + kSecondsForAnswer) {
    close();
  }
}

bool IscsiSession::account_refused() const {
  return cause_.find("Authentication") != std::string::npos ||
         cause_.find("Authorization") != std::string::npos;
}

void IscsiSession::await_login() const {
  loop_.run_until([this] { return announced_ != State::kLoggingIn; });
  if (!connected()) {
    throw Failure(fmt::format(
        "cannot log in to {}: {}; {}", place_, cause_.empty() ? "no connection" : cause_,
        account_refused()
            ? "check --chap-file"
            : "check that the server runs, the URL it printed, and that it admits this initiator"));
  }
}

void IscsiSession::submit(ScsiCommand command, Reply reply) {
  waiting_.push_back({std::move(command), std::move(reply), {nullptr, scsi_free_scsi_task}});
  send_waiting();
}

void IscsiSession::send_waiting() {
  const auto on_status = [](iscsi_context* /*context*/, int status, void* /*task*/, void* job) {
    static_cast<Job*>(job)->status = status;
  };
  while (state_ != State::kLoggingIn && !waiting_.empty() &&
         (sent_.size() < kMaxInFlight || !connected())) {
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
  // libiscsi would replace the socket's error with a note about reconnecting.
  const bool broken = state_ == State::kLoggingIn && (events & EPOLLERR) != 0;
  const int error = broken ? error_of_socket(iscsi_get_fd(context_.get())) : 0;
  if ((events & EPOLLIN) != 0) {
    silent_seconds_ = 0;
  }
  // On a redirection libiscsi closes the socket and opens another, perhaps with the same number.
  if (state_ == State::kLoggingIn) {
    watch_.reset();
  }
  if (iscsi_service(context_.get(), static_cast<int>(events)) < 0 || broken) {
    cause_ = broken ? std::generic_category().message(error) : cause_;
    disconnect(error == ECONNREFUSED ? State::kNobodyListens : State::kEnded);
  } else if (state_ == State::kLoggingIn) {
    watch_socket();
    end_login();
  }
  collect();
}

void IscsiSession::close() {
  disconnect();
  collect_timer_.start_after(0s);
}

void IscsiSession::disconnect(State state) {
  state_ = state;
  login_status_ = SCSI_STATUS_ERROR;
  login_timer_.cancel();
  silence_timer_.cancel();
  watch_.reset();
  context_.reset();
  waiting_.splice(waiting_.begin(), refused_);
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
  bool power_lost = false;
  for (auto next = sent_.begin(); next != sent_.end();) {
    const auto job = next++;
    if (connected() && is_one_of(job->status, {SCSI_STATUS_BUSY, SCSI_STATUS_TASK_SET_FULL})) {
      refused_.splice(refused_.end(), sent_, job);
    } else if (job->status == SCSI_STATUS_CHECK_CONDITION &&
               job->task->sense.key == SCSI_SENSE_UNIT_ATTENTION &&
               ++job->attentions <= kMaxAttentions) {
      power_lost = power_lost || job->task->sense.ascq == kPowerOnOccurred;
      waiting_.splice(waiting_.begin(), sent_, job);
    } else if (job->status) {
      finished.splice(finished.end(), sent_, job);
    }
  }
  if (!refused_.empty() && !retry_timer_.running()) {
    retry_timer_.start_after(kBusyDelay);
  }
  send_waiting();
  if (std::exchange(announced_, state_) != state_) {
    hooks_.on_state();
  }
  if (power_lost) {
    hooks_.on_power_loss();
  }
  for (const Job& job : finished) {
    const bool is_short = job.task->residual_status == SCSI_RESIDUAL_UNDERFLOW;
    job.reply(
        error_of(*job.status, job.task.get()),
        std::max(size_of(job.command.in) - Bytes(is_short ? job.task->residual : 0), Bytes{}));
  }
  // Report the power loss again, because the replies above may have acknowledged writes that were
  // lost. The first report keeps a flush among those replies from counting as a success.
  if (power_lost) {
    hooks_.on_power_loss();
  }
}

}  // namespace prostore
