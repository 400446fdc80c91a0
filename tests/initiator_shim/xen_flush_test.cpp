// The engine with flushing on, Dom0's cache and policy, and the agents' ends, on the virtual clock.
#include "initiator_shim/xen/dom0_cache.h"
#include "initiator_shim/xen/responder.h"
#include "tests/support/app_test.h"

namespace prostore::xen {
namespace {

constexpr Bytes kDiskSize = 128_MiB;
constexpr Duration kXenstoreDelay = 1ms;
constexpr int kGuestPages = 100;

// Runs actions after a delay.
class Agenda {
 public:
  explicit Agenda(Clock& clock) : clock_(clock) {}
  void after(Duration delay, std::function<void()> action) {
    timers_.emplace_back(clock_, std::move(action)).start_after(delay);
  }

 private:
  Clock& clock_;
  std::deque<Timer> timers_;
};

// A DomU's page cache, whose dirty pages lie 1 MiB apart and hold the number of its domain.
struct GuestPages final : ClientCache {
  GuestPages(Cache& dom0, int domain)
      : below(dom0), start(kDiskSize * domain), page(filled(kPageSize, domain)) {}

  void pull(std::optional<Extent> /*range*/, Sectors /*limit*/, int max_writes,
            Handled done) override {
    const int count = std::min(left, max_writes);
    for (int each = 0; each < count; ++each) {
      below.write(start + 1_MiB * --left, page, [](std::error_code /*error*/) {});
    }
    written += kPageSectors * count;
    done(kPageSectors * count);
  }
  void prefetch(Extent /*extent*/, Stamp /*stamp*/, Handled done) override { done({}); }
  void drop(Extent /*extent*/) override {}
  void on_prices(const Prices& /*prices*/) override {}
  ShimTraits traits() const override { return {}; }
  Sectors dirty() const override { return kPageSectors * left; }
  void on_change(std::function<void()> listener) override { changed = std::move(listener); }

  Cache& below;
  Bytes start;
  Buffer page;
  int left = 0;
  Sectors written;  // Since the last signal.
  std::function<void()> changed;
};

struct XenFlush : AppTest, GuestLink, SignalLink {
  struct DomU {
    GuestPages pages;
    std::optional<Responder> agent;
    std::string signal;
    std::function<void()> on_signal = [this] { agent->on_signal(signal); };
    bool heard = true;
  };

  XenFlush() {
    engine.enable("flush", true);
    set("flush.predict", "off");
    set("flush.pull-writes", "8");
    handler.on_report_wanted();
    for (const int domain : {1, 2}) {
      start_agent(domain);
      plug(domain);
    }
    clock.advance_by(1s);
  }

  DomU& domu(int domain) { return domain == 1 ? first : second; }
  void plug(int domain) { guests.add({domain}, Extent::covering(kDiskSize * domain, kDiskSize)); }
  void start_agent(int domain) {
    domu(domain).agent.emplace(clock, domu(domain).pages, domu(domain).signal,
                               [this, domain](const std::string& text) { report(domain, text); });
  }
  void report(int domain, const std::string& text) {
    agenda.after(kXenstoreDelay, [this, domain, text] {
      if (domu(domain).heard) {
        guests.on_report({domain}, text, domu(domain).pages.written);
      }
    });
  }
  void dirty(int domain) {
    domu(domain).pages.left = kGuestPages;
    domu(domain).pages.changed();
  }
  // How long it takes until all that the DomU dirties now is on the media.
  Duration drain(int domain) {
    const Instant start = clock.now();
    const GuestPages& pages = domu(domain).pages;
    dirty(domain);
    while ((pages.left > 0 || cache.unwritten() > Bytes{}) && clock.now() < start + 20s) {
      clock.advance_by(1ms);
    }
    for (int page = 0; page < kGuestPages; ++page) {
      EXPECT_EQ(on_media(pages.start + 1_MiB * page), pages.page);
    }
    EXPECT_EQ(engine.actuator().counters().expired, 0);
    return clock.now() - start;
  }
  // The second drains beside the first, which has been made to misbehave, as fast as it did alone,
  // give or take one grace and the luck of the platter. So it does later, after a quiet time.
  void expect_no_delay() {
    const Duration alone = drain(2);
    dirty(1);
    EXPECT_LT(drain(2), alone + kGrace * 2);
    clock.advance_by(20s);
    EXPECT_LT(drain(2), alone + kGrace * 2);
  }
  std::string forged(std::int64_t done, std::int64_t dirty) const {
    return encode(Report{decode_signal(first.signal)->id, Sectors{done}, Sectors{dirty}});
  }

  void send(Vbd vbd, const std::string& signal) override {
    domu(vbd.domain).signal = signal;
    domu(vbd.domain).pages.written = {};
    agenda.after(kXenstoreDelay, domu(vbd.domain).on_signal);
  }
  void listen(Vbd vbd, bool on) override { domu(vbd.domain).heard = on; }
  void complain(Vbd vbd, const std::string& /*fault*/) override { blamed.insert(vbd.domain); }
  void send(const Report& report) override { engine.actuator().on_report(shim, report); }
  void lend_copy(int /*loan*/, std::span<const std::byte> /*data*/, Done /*done*/) override {}
  void fetch_copy(int /*slot*/, std::span<std::byte> /*data*/, Done /*done*/) override {}
  void return_copy(int /*slot*/, std::span<const std::byte> /*data*/, Done /*done*/) override {}

  Agenda agenda{clock};
  EngineLink link{engine, "dom0", 1};
  Cache cache{clock, {}, link};
  Forwarder guests{clock, *this, 0};
  Dom0Cache stack{guests, cache, to_sectors(64_MiB)};
  SignalHandler handler{clock, stack, *this, Bytes{}};
  ShimId shim = engine.actuator().connect(
      {link.client(), 1, engine.volume(1), [this](const Signal& signal) {
         agenda.after(100us, [this, signal] { handler.on_signal(signal); });
       }});
  DomU first{{cache, 1}};
  DomU second{{cache, 2}};
  std::set<int> blamed;
};

TEST_F(XenFlush, DrainsBothCountsItAsPulledAndThenSendsNothing) {
  dirty(1);
  EXPECT_LT(drain(2), 2s);
  clock.advance_by(1s);
  EXPECT_EQ(on_media(kDiskSize), filled(kPageSize, 1));
  EXPECT_EQ(engine.actuator().counters().pulled, kPageSize * 2 * kGuestPages);
  const std::int64_t pulls = engine.actuator().counters().pulls;
  clock.advance_by(1min);
  EXPECT_EQ(engine.actuator().counters().pulls, pulls);
  EXPECT_THAT(blamed, IsEmpty());
}

TEST_F(XenFlush, APausedDomUDelaysNoOtherAndIsDrainedWhenItGoesOn) {
  const auto obey = std::exchange(first.on_signal, [] {});
  expect_no_delay();
  EXPECT_THAT(blamed, ElementsAre(1));
  first.on_signal = obey;
  obey();
  clock.advance_by(2s);
  EXPECT_EQ(first.pages.left, 0);
}

TEST_F(XenFlush, ALiarDelaysNoOther) {
  first.on_signal = [this] { report(1, forged(1 << 30, std::int64_t{1} << 50)); };
  expect_no_delay();
  EXPECT_THAT(blamed, ElementsAre(1));
  clock.advance_by(1s);
  EXPECT_EQ(engine.actuator().counters().pulled, kPageSize * 3 * kGuestPages);
}

TEST_F(XenFlush, ALiarThatAnswersAtTheLastMomentDelaysNoOther) {
  first.on_signal = [this] {
    agenda.after(kPatience - 5ms, [this] { report(1, forged(8, 800)); });
  };
  expect_no_delay();
}

TEST_F(XenFlush, OneThatDropsEachTurnAndStartsAgainDelaysNoOther) {
  first.on_signal = [this] {
    const bool hello = decode_signal(first.signal)->length == Sectors{};
    agenda.after(hello ? 0ms : 100ms,
                 [=, this] { report(1, hello ? forged(0, 800) : "1 0 0 800"); });
  };
  expect_no_delay();
}

TEST_F(XenFlush, AFloodOfGarbageDelaysNoOther) {
  Timer flood(clock, [&] {
    report(1, "garbage");
    flood.start_after(1ms);
  });
  flood.start_after(0s);
  expect_no_delay();
  EXPECT_THAT(blamed, ElementsAre(1));
}

TEST_F(XenFlush, AnAgentOutlivesItsShimAndTakesNoLeftoverForOne) {
  guests.remove({1});
  start_agent(1);
  first.agent->on_signal(first.signal);
  EXPECT_EQ(first.agent->shim(), Responder::Shim::kAbsent);
  first.agent->on_signal("2 7 hello");
  EXPECT_EQ(first.agent->shim(), Responder::Shim::kUnreadable);
  plug(1);
  EXPECT_LT(drain(1), 2s);
  EXPECT_EQ(first.agent->shim(), Responder::Shim::kPresent);
  first.agent->on_signal("");
  EXPECT_EQ(first.agent->shim(), Responder::Shim::kAbsent);
}

TEST_F(XenFlush, AnAgentThatStartsAgainIsGreetedAndPulled) {
  start_agent(1);
  EXPECT_LT(drain(1), 2s);
}

}  // namespace
}  // namespace prostore::xen
