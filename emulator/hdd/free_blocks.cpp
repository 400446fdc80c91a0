#include "emulator/hdd/free_blocks.h"

namespace prostore {
namespace {

// After this long without a command, free-block requests can queue normally without delaying
// anyone.
constexpr Duration kLull = 50ms;

}  // namespace

FreeBlocks::FreeBlocks(Clock& clock, Mechanics& mechanics, const Bus& bus, Duration handling,
                       std::function<void(Request&)> give_up)
    : clock_(clock),
      mechanics_(mechanics),
      bus_(bus),
      handling_(handling),
      give_up_(std::move(give_up)),
      timer_(clock, [this] { review(); }) {}

std::optional<Instant> FreeBlocks::add(Request& request, Instant ready) {
  if (booking_ && booking_->op == request.op && booking_->extent.contains(request.extent) &&
      ready <= booking_->first_sector) {
    return booking_->end;
  }
  waiting_.push_back({&request, ready});
  timer_.start_after(0s);
  return std::nullopt;
}

std::optional<FreeBlocks::Detour> FreeBlocks::take_detour(const HeadAccess& command,
                                                          DeviceObserver& observer) {
  command_ = &command;
  end_alone_.reset();
  chosen_.reset();
  const auto waiting = std::ranges::find_if(waiting_, [this](const Waiting& each) {
    return choose_if_free(each.request->op, each.request->extent, each.ready);
  });
  if (waiting == waiting_.end()) {
    observer.on_gap(*this);
  }
  if (!chosen_) {
    return std::nullopt;
  }
  Detour detour{chosen_->op, chosen_->extent, mechanics_.sweep(*chosen_)};
  if (waiting != waiting_.end()) {
    detour.request = waiting->request;
    waiting_.erase(waiting);
  } else {
    const Duration sector =
        mechanics_.sector_time(mechanics_.geometry().locate(detour.extent.start));
    booking_ = {chosen_->op, detour.extent, detour.sweep.first_done - sector, detour.sweep.end};
  }
  return detour;
}

bool FreeBlocks::book(Op op, Extent extent, Duration lead) {
  const Duration data = op == Op::kWrite ? bus_.time(op, extent.length) : 0s;
  return !chosen_ && choose_if_free(op, extent, clock_.now() + lead + handling_ + data);
}

bool FreeBlocks::choose_if_free(Op op, Extent extent, Instant earliest) {
  const Mechanics::Pose pose = mechanics_.pose();
  if (!end_alone_) {
    end_alone_ = mechanics_.sweep(*command_).end;
    mechanics_.restore(pose);
  }
  const HeadAccess detour{
      .extent = extent, .op = op, .start = command_->start, .earliest = earliest};
  HeadAccess afterwards = *command_;
  afterwards.start = mechanics_.sweep(detour).end;
  if (afterwards.start < *end_alone_ && mechanics_.sweep(afterwards).end <= *end_alone_) {
    chosen_ = detour;
  }
  mechanics_.restore(pose);
  return chosen_.has_value();
}

void FreeBlocks::review() {
  const auto due = [this](const Waiting& waiting) {
    return std::min(*waiting.request->free_block_until, last_command_ + kLull);
  };
  while (!waiting_.empty()) {
    const auto first = std::ranges::min_element(waiting_, {}, due);
    if (due(*first) > clock_.now()) {
      timer_.start_at(due(*first));
      return;
    }
    Request& request = *first->request;
    waiting_.erase(first);
    give_up_(request);
  }
}

}  // namespace prostore
