// Lets each client keep some dirty data, which may yet be overwritten, and pulls the excess while
// the disk is idle. The dirtiest client goes first.
#include <prostore/plugin.h>

#include <algorithm>

namespace {

using namespace prostore::plugin;

class Watermark final : public Plugin {
 public:
  void declare(Declarations& declare) override {
    declare.setting("level", level_, {Bytes{}, mebibytes(1024)}, "Dirty data that a client keeps");
    declare.setting("writes", writes_, {1, 256}, "Most separate writes that one pull asks for");
    declare.counter("pulls", pulls_);
    declare.counter("bytes_pulled", pulled_.count);
  }

  void on_idle(const IdlePeriod& idle, Host& host) override {
    if (idle.remaining < host.disk().positioning) {
      return;
    }
    std::optional<Shim> dirtiest;
    for (const Shim& shim : host.shims()) {
      const bool ready = shim.worth_pulling && shim.unanswered == 0 && idle.is_for(shim);
      if (ready && (!dirtiest || shim.dirty > dirtiest->dirty)) {
        dirtiest = shim;
      }
    }
    // A shim reports when it becomes dirty and when it answers, so it may be dirtier than it last
    // said. One that seems to be below the level is asked for a page now and then, to find out.
    if (dirtiest && (dirtiest->dirty > level_ || host.now() >= next_probe_)) {
      const Bytes excess = std::max(dirtiest->dirty - level_, kibibytes(4));
      pulls_ += host.pull_any(dirtiest->id, excess, writes_) ? 1 : 0;
      next_probe_ = host.now() + std::chrono::seconds(1);
    }
  }

  void on_signal_end(const SignalEnd& end, Host& /*host*/) override {
    pulled_ = pulled_ + end.done;
  }

 private:
  Bytes level_ = kibibytes(256);
  int writes_ = 8;
  Duration next_probe_{};
  std::int64_t pulls_ = 0;
  Bytes pulled_;
};

}  // namespace

PROSTORE_PLUGIN("watermark", Watermark)
