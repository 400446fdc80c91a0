#include "initiator_shim/scsi/signal_poller.h"

namespace prostore {
namespace {

constexpr Duration kRetryDelay = 1s;

using Content = wire::Transfer::Content;

}  // namespace

SignalPoller::SignalPoller(Clock& clock, ScsiTransport& transport, ClientCache& cache,
                           Bytes keep_room)
    : transport_(transport),
      handler_(clock, cache, *this, keep_room),
      reply_(wire::kMaxMessageSize.count()),
      retry_timer_(clock, [this] { poll(); }) {
  poll();
}

void SignalPoller::poll() {
  transport_.submit({.cdb = wire::make_cdb(wire::kReadBuffer, {size_of(reply_)}), .in = reply_},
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

// Reports are only advice, like signals, so one that fails is not sent again.
void SignalPoller::send(const Report& report) {
  if (state_ != State::kListening) {
    return;
  }
  const auto message =
      std::make_shared<std::vector<std::byte>>(wire::encode(std::span(&report, 1)));
  transport_.submit(
      {.cdb = wire::make_cdb(wire::kWriteBuffer, {size_of(*message)}), .out = *message},
      [message](std::error_code /*error*/, Bytes /*received*/) {});
}

void SignalPoller::fetch_copy(int slot, std::span<std::byte> data, Done done) {
  transport_.submit(
      {.cdb = wire::make_cdb(wire::kReadBuffer, {size_of(data), Content::kCopy, slot}), .in = data},
      [done = std::move(done)](std::error_code error, Bytes /*received*/) { done(error); });
}

void SignalPoller::return_copy(int slot, std::span<const std::byte> data, Done done) {
  send_copy({size_of(data), Content::kCopy, slot}, data, std::move(done));
}

void SignalPoller::lend_copy(int loan, std::span<const std::byte> data, Done done) {
  send_copy({size_of(data), Content::kLoan, loan}, data, std::move(done));
}

void SignalPoller::send_copy(wire::Transfer transfer, std::span<const std::byte> data, Done done) {
  transport_.submit(
      {.cdb = wire::make_cdb(wire::kWriteBuffer, transfer), .out = data},
      [done = std::move(done)](std::error_code error, Bytes /*received*/) { done(error); });
}

}  // namespace prostore
