#pragma once

#include <list>

#include "engine/engine.h"
#include "initiator_shim/signal_handler.h"
#include "tests/support/helpers.h"

namespace prostore {

// The real cache and signal handler, joined to an engine on the virtual clock. It moves no data.
class SimulatedClient final : private BlockLink {
 public:
  static constexpr Duration kSignalDelay = 100us;

  SimulatedClient(Clock& clock, Engine& engine, const std::string& name, int lun = 1,
                  CacheConfig config = {})
      : engine_(engine),
        id_(engine.identify(name)),
        volume_(engine.volume(lun)),
        lun_{.size = engine.lun_size()},
        cache_(clock, config, *this),
        handler_(clock, cache_,
                 [this](const Report& report) { engine_.actuator().on_report(shim_, report); }),
        delivery_(clock, [this] {
          for (const Signal& signal : std::exchange(in_transit_, {})) {
            handler_.on_signal(signal);
          }
        }) {
    shim_ = engine.actuator().connect({id_, lun, volume_, [this](const Signal& signal) {
                                         received.push_back(signal);
                                         if (!frozen) {
                                           in_transit_.push_back(signal);
                                           delivery_.start_after(kSignalDelay);
                                         }
                                       }});
  }

  Cache& cache() { return cache_; }
  ShimId shim() const { return shim_; }

  // Pages that are far enough apart to need a write each.
  void dirty_scattered_pages(int count) {
    for (int page = 0; page < count; ++page) {
      cache_.write(1_MiB * (37 * next_page_++ % 1009), page_, [](std::error_code /*error*/) {});
    }
  }

  std::vector<Signal> received;
  bool frozen = false;

 private:
  const LunInfo& lun() const override { return lun_; }
  void read(Lba start, std::span<std::byte> data, Cause cause, Done done) override {
    submit(Op::kRead, {start, to_sectors(size_of(data))}, cause, std::move(done));
  }
  void write(Lba start, std::span<const std::byte> data, Cause cause, Done done) override {
    submit(Op::kWrite, {start, to_sectors(size_of(data))}, cause, std::move(done));
  }
  void flush(Done done) override { submit(Op::kFlush, {}, Cause::kDemand, std::move(done)); }
  void discard(Extent extent, Done done) override {
    submit(Op::kDiscard, extent, Cause::kDemand, std::move(done));
  }

  void submit(Op op, Extent extent, Cause cause, Done done) {
    extent.start = volume_.start + (extent.start - Lba{});
    const auto request = requests_.insert(requests_.end(), {op, extent, id_, cause});
    request->on_done = [this, request, done = std::move(done)] {
      requests_.erase(request);
      done({});
    };
    engine_.submit(*request);
  }

  Engine& engine_;
  ClientId id_;
  Extent volume_;
  LunInfo lun_;
  Cache cache_;
  SignalHandler handler_;
  ShimId shim_{};
  std::vector<Signal> in_transit_;
  Timer delivery_;
  std::list<Request> requests_;
  Buffer page_ = filled(kPageSize, 1);
  int next_page_ = 0;
};

}  // namespace prostore
