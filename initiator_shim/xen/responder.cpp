#include "initiator_shim/xen/responder.h"

namespace prostore::xen {

Responder::Responder(Clock& clock, ClientCache& cache, std::string_view leftover, Write write)
    : write_(std::move(write)),
      handler_(clock, cache, *this, Bytes{}),
      latest_(decode_signal(leftover).value_or(Signal{}).id) {
  handler_.on_report_wanted();
}

void Responder::on_signal(std::string_view text) {
  const std::optional<Signal> signal = decode_signal(text);
  if (!signal) {
    shim_ = text.empty() ? Shim::kAbsent : Shim::kUnreadable;
    return;
  }
  if (signal->id == latest_) {
    return;
  }
  shim_ = Shim::kPresent;
  latest_ = signal->id;
  if (signal->length > Sectors{}) {
    handler_.on_signal(*signal);
  } else {
    answer_ = {.id = latest_};
    handler_.on_report_wanted();
  }
}

// If a newer signal has replaced the one that `report` answers, only its dirty amount is passed on.
void Responder::send(const Report& report) {
  if (report.id != SignalId::kNone && report.id == latest_) {
    answer_ = report;
  }
  answer_.dirty = report.dirty;
  write_(encode(answer_));
}

}  // namespace prostore::xen
