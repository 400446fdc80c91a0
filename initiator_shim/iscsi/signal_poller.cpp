#include "initiator_shim/iscsi/signal_poller.h"

#include "core/signal_wire.h"

namespace prostore {
namespace {

constexpr Duration kRetryDelay = 1s;

std::vector<std::byte> cdb_for(std::uint8_t opcode, Bytes size) {
  const wire::Cdb cdb = wire::make_cdb(opcode, size);
  return {cdb.begin(), cdb.end()};
}

}  // namespace

SignalPoller::SignalPoller(Clock& clock, IscsiSession& session, Cache& cache)
    : session_(session),
      handler_(clock, cache, [this](const Report& report) { send(report); }),
      reply_(wire::kMaxMessageSize.count()),
      retry_timer_(clock, [this] { poll(); }) {
  poll();
}

void SignalPoller::poll() {
  session_.submit({.cdb = cdb_for(wire::kPollOpcode, size_of(reply_)), .in = reply_},
                  [this](std::error_code error, Bytes received) { on_reply(error, received); });
}

void SignalPoller::on_reply(std::error_code error, Bytes received) {
  const auto reply =
      error ? std::nullopt : wire::decode_poll_reply(std::span(reply_).first(received.count()));
  if (!reply) {
    if (state_ == State::kConnecting) {
      state_ = State::kUnsupported;
    } else {
      retry_timer_.start_after(kRetryDelay);
    }
    return;
  }
  state_ = State::kListening;
  if (reply->wants_report) {
    handler_.on_report_wanted();
  }
  for (const Signal& signal : reply->signals) {
    handler_.on_signal(signal);
  }
  poll();
}

// A report is advice too, so one that fails is not sent again.
void SignalPoller::send(const Report& report) {
  if (state_ != State::kListening) {
    return;
  }
  const auto message = std::make_shared<std::vector<std::byte>>(wire::encode({&report, 1}));
  session_.submit({.cdb = cdb_for(wire::kReportOpcode, size_of(*message)), .out = *message},
                  [message](std::error_code /*error*/, Bytes /*received*/) {});
}

}  // namespace prostore
