#include "target/module/connections.h"

#include <fmt/format.h>
#include <sys/socket.h>

#include <cerrno>

#include "target/module/login.h"
#include "target/module/pdu.h"
#include "target/module/tgt_check.h"
#include "target/module/tgt_loop.h"
#include "target/scsi/volume.h"

namespace prostore {
namespace {

constexpr Duration kStuckCheckInterval = 1s;

// Whether anything waits for one of the session's commands to end.
bool blocks_other_commands(const tgt::Session& session) {
  for (tgt::Link* link = session.commands.next; link != &session.commands; link = link->next) {
    const auto& task = tgt::owner_of<tgt::Task>(link, offsetof(tgt::Task, in_session));
    if ((task.flags & tgt::Task::kExecuting) != 0 &&
        (task.command.management_request != nullptr ||
         !task.command.unit->blocked_commands.empty())) {
      return true;
    }
  }
  return false;
}

}  // namespace

template <auto Method, class Result, class... Arguments>
Result Connections::enter(tgt::Connection* connection, Arguments... arguments) noexcept {
  try {
    return (instance_->*Method)(*connection, arguments...);
  } catch (const std::exception& error) {
    log_to_tgtd(error.what());
    shutdown(tgt::socket_of(*connection), SHUT_RDWR);
  }
  errno = EIO;
  if constexpr (std::is_integral_v<Result>) {
    return static_cast<Result>(-1);
  } else {
    return Result();
  }
}

Connections::Connections(EventLoop& loop, Hooks hooks)
    : loop_(loop), hooks_(std::move(hooks)), sweeper_(loop.clock(), [this] { sweep(); }) {
  tgt::Transport& transport = tgt::checked_tcp_transport();
  tcp_ = transport;
  instance_ = this;
  transport.read = enter<&Connections::read>;
  transport.write = enter<&Connections::write>;
  transport.watch = enter<&Connections::watch>;
  transport.complete_login = enter<&Connections::complete_login>;
  transport.allocate_buffer = enter<&Connections::allocate_buffer>;
  transport.free_buffer = enter<&Connections::free_buffer>;
  transport.force_close = enter<&Connections::force_close>;
  transport.close = enter<&Connections::close>;
  transport.release = enter<&Connections::release>;
  sweeper_.start_after(kStuckCheckInterval);
}

// A connection may be older than this object, so its state is made on first use.
Connections::State& Connections::state_of(tgt::Connection& connection) {
  std::unique_ptr<State>& state = states_[&connection];
  if (!state) {
    state = std::make_unique<State>(loop_, tcp_, connection);
  }
  return *state;
}

// tgtd reads each part of a PDU by itself, and acts on it as soon as it is complete.
ssize_t Connections::read(tgt::Connection& connection, void* buffer, std::size_t size) {
  State& state = state_of(connection);
  tgt::Pdu& request = connection.request;
  if (state.true_header) {
    request.header = *std::exchange(state.true_header, std::nullopt);
  }
  const ssize_t received = tcp_.read(&connection, buffer, size);
  if (std::cmp_not_equal(received, size)) {
    return received;
  }
  const void* const end = static_cast<std::byte*>(buffer) + size;
  if (end == request.header.data() + request.header.size()) {
    const bool goes_on =
        connection.state != tgt::Connection::kTakesCommands || admit(connection, state);
    return goes_on ? received : 0;
  }
  if (connection.state == tgt::Connection::kAwaitsLogin &&
      end >= request.data + request.data_size && hooks_.folds_names()) {
    tgt::fold_initiator_name(connection);
  }
  return received;
}

bool Connections::admit(tgt::Connection& connection, State& state) {
  const tgt::PduHeader& header = connection.request.header;
  const Bytes size = pdu::buffer_for(header);
  const bool too_long = size > scsi::Volume::kLongestTransfer;
  const bool fits = !too_long && has_room(state, size);
  const bool is_command = pdu::opcode_of(header) == pdu::Opcode::kCommand;

  std::optional<std::string_view> fault = pdu::find_fault(connection);
  if (connection.references > kMostTasksPerConnection ||
      state.buffered > kMostBytesPerConnection * 2) {
    const bool is_bounded = hooks_.is_bounded(connection.target, pdu::lun_of(header));
    fault = is_bounded ? "far more than its command window allows" : fault;
  }
  if (fault) {
    log_once(fmt::format("closed the connection of {}, which sent {}; check that initiator",
                         tgt::describe_initiator(connection), *fault));
    return false;
  }
  if (is_command && !fits && hooks_.is_bounded(connection.target, pdu::lun_of(header))) {
    state.true_header = header;
    pdu::replace_command(connection, too_long ? scsi::kInvalidCdbField : scsi::kQueueFull);
  }
  return true;
}

bool Connections::has_room(const State& state, Bytes size) const {
  return size == Bytes{} || state.buffered == Bytes{} ||
         (state.buffered + size <= kMostBytesPerConnection && buffered_ + size <= kMostBytesInAll);
}

ssize_t Connections::write(tgt::Connection& connection, void* buffer, std::size_t size) {
  if (connection.state != tgt::Connection::kTakesCommands &&
      buffer == connection.response.header.data()) {
    if (auto refusal = tgt::describe_refused_login(connection)) {
      log_once(*std::move(refusal));
    }
  }
  return state_of(connection).output.write({static_cast<std::byte*>(buffer), size});
}

void Connections::watch(tgt::Connection& connection, int events) {
  state_of(connection).output.watch(events);
}

int Connections::complete_login(tgt::Connection& connection) const {
  tgt::end_earlier_session(connection);
  return tcp_.complete_login(&connection);
}

// tgtd pads the data of a NOP-Out as it reads it, but not the buffer that it asks for.
void* Connections::allocate_buffer(tgt::Connection& connection, std::size_t size) {
  State& state = state_of(connection);
  const Bytes padded = Bytes(size).round_up(Bytes{tcp_.data_padding});
  void* const buffer = tcp_.allocate_buffer(&connection, padded.count());
  if (buffer != nullptr) {
    buffers_[buffer] = padded;
    state.buffered += padded;
    buffered_ += padded;
  }
  return buffer;
}

void Connections::free_buffer(tgt::Connection& connection, void* buffer) {
  if (const auto entry = buffers_.extract(buffer)) {
    state_of(connection).buffered -= entry.mapped();
    buffered_ -= entry.mapped();
  }
  tcp_.free_buffer(&connection, buffer);
}

// tgtd closes a connection at its socket's next event. A full socket with a silent client would
// have none, so the shutdown causes one.
void Connections::force_close(tgt::Connection& connection) const {
  tcp_.force_close(&connection);
  shutdown(tgt::socket_of(connection), SHUT_RDWR);
}

std::size_t Connections::close(tgt::Connection& connection) {
  const std::size_t result = tcp_.close(&connection);
  state_of(connection).output.clear();
  // tgtd keeps the socket open until the last command has ended, which the client need not await.
  shutdown(tgt::socket_of(connection), SHUT_RDWR);
  if (connection.session != nullptr && tgt::has_ended(connection.nexus)) {
    hooks_.on_session_end(connection.nexus);
  }
  return result;
}

void Connections::release(tgt::Connection& connection) {
  states_.erase(&connection);
  tcp_.release(&connection);
}

void Connections::sweep() {
  sweeper_.start_at(loop_.wall_time() + kStuckCheckInterval);
  for (auto& [connection, state] : states_) {
    const bool is_stuck =
        connection->closed == 0 && connection->session != nullptr && state->output.is_stuck();
    state->stuck_for = is_stuck ? state->stuck_for + kStuckCheckInterval : 0s;
    if (is_stuck && state->stuck_for >= kLongestObstruction &&
        blocks_other_commands(*connection->session)) {
      log_once(fmt::format(
          "closed the connection of {}, which has stopped reading while other commands wait for it",
          tgt::describe_initiator(*connection)));
      force_close(*connection);
    }
  }
}

// An initiator that is turned away tries again several times a second.
void Connections::log_once(std::string message) {
  if (message != last_message_) {
    log_to_tgtd(message);
    last_message_ = std::move(message);
  }
}

}  // namespace prostore
