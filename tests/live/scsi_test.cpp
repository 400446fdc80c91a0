#include <deque>

#include "core/signal_wire.h"
#include "initiator_shim/iscsi/session.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

struct Scsi : LiveTest {
  struct Answer {
    std::error_code error;
    Buffer data;
  };

  // The answer is filled in as the loop runs.
  const std::optional<Answer>& start(const Buffer& cdb, Bytes in, const Buffer& out = {}) {
    if (!session) {
      session.emplace(loop, url, "iqn.2026-12.local.prostore:test");
    }
    auto& answer = answers.emplace_back();
    Buffer& data = buffers.emplace_back(filled(in, 0));
    session->submit({cdb, data, buffers.emplace_back(out)},
                    [&](std::error_code error, Bytes received) {
                      answer = {error, Buffer(data.begin(), data.begin() + received.count())};
                    });
    return answer;
  }
  Answer send(const Buffer& cdb, Bytes in, const Buffer& out = {}) {
    const auto& answer = start(cdb, in, out);
    loop.run_until([&] { return answer.has_value(); });
    return *answer;
  }

  static Buffer bytes(std::initializer_list<std::uint8_t> values) {
    const auto view = std::as_bytes(std::span(values));
    return {view.begin(), view.end()};
  }
  static Buffer signal_cdb(std::uint8_t opcode, Bytes size) {
    return wire::make_cdb(opcode, {size});
  }
  Answer poll() { return send(kPoll, wire::kMaxMessageSize); }

  const Buffer kPoll = signal_cdb(wire::kReadBuffer, wire::kMaxMessageSize);
  EventLoop loop;
  std::deque<Buffer> buffers;
  std::deque<std::optional<Answer>> answers;
  std::optional<IscsiSession> session;
};

TEST_F(Scsi, TheCachingPageAndTheTunableAreOneSetting) {
  serve({"--disk", "cheetah-10k7"});
  const auto caching_page = [this] {
    return send(bytes({0x1a, 0x08, 0x08, 0, 24, 0}), Bytes{24}).data;
  };
  const auto enabled = [](const Buffer& page) {
    return (page.at(6) & std::byte{4}) != std::byte{};
  };
  Buffer disabled = caching_page();
  EXPECT_FALSE(enabled(disabled));
  ctl({"set", "drive.write-cache.enabled", "on"});
  EXPECT_TRUE(enabled(caching_page()));

  std::fill_n(disabled.begin(), 4, std::byte{});
  EXPECT_FALSE(send(bytes({0x15, 0x10, 0, 0, 24, 0}), Bytes{}, disabled).error);
  EXPECT_EQ(ctl({"get", "drive.write-cache.enabled"}), "false\n");
}

TEST_F(Scsi, ACommandThatReturnsNoDataSendsNone) {
  serve({"--disk", "none"});
  const Answer prefetch = send(bytes({0x34, 0, 0, 0, 0, 0, 0, 0, 8, 0}), 4_KiB);
  EXPECT_FALSE(prefetch.error);
  EXPECT_THAT(prefetch.data, IsEmpty());
}

TEST_F(Scsi, APollIsHeldWhileOtherCommandsGoOnAndThenCarriesASignal) {
  serve({"--luns", "2"});
  EXPECT_TRUE(wire::decode_poll_reply(poll().data).value().wants_report);
  const auto& held = start(kPoll, wire::kMaxMessageSize);
  EXPECT_EQ(send(bytes({0x28, 0, 0, 0, 0, 0, 0, 0, 8, 0}), 4_KiB).data, filled(4_KiB, 0));

  EXPECT_EQ(ctl({"push", "8K", "4K", "--lun", "2"}), "sent  0\n");
  EXPECT_EQ(ctl({"push", "8K", "4K"}), "sent  1\n");
  loop.run_until([&] { return held.has_value(); });
  auto signals = wire::decode_poll_reply(held->data).value().signals;
  if (signals.empty()) {  // On a slow machine the poll has expired first.
    signals = wire::decode_poll_reply(poll().data).value().signals;
  }
  EXPECT_THAT(signals, ElementsAre(Signal{SignalId{1}, SignalKind::kPush, Lba{8}, Sectors{16}, 0,
                                          signals.at(0).stamp}));
  EXPECT_NE(signals[0].stamp, Stamp::kNone);
}

TEST_F(Scsi, APollExpiresAndASilentSessionIsForgotten) {
  serve({});
  poll();
  EXPECT_EQ(wire::decode_poll_reply(poll().data), wire::PollReply{});
  EXPECT_TRUE(eventually([this] { return stats()["shims"].empty(); }));
  EXPECT_TRUE(wire::decode_poll_reply(poll().data).value().wants_report);
}

TEST_F(Scsi, MalformedPollsAndReportsAreRefused) {
  serve({});
  const std::errc illegal = std::errc::operation_not_supported;
  EXPECT_EQ(send(kPoll, Bytes{16}).error, illegal);
  EXPECT_EQ(send(kPoll, Bytes{}, filled(wire::kMaxMessageSize, 0)).error, illegal);
  EXPECT_EQ(send(signal_cdb(wire::kWriteBuffer, Bytes{48}), Bytes{}, filled(Bytes{48}, 0xff)).error,
            illegal);
  EXPECT_EQ(send(signal_cdb(wire::kWriteBuffer, Bytes{48}), Bytes{48}).error, illegal);
  EXPECT_FALSE(poll().error);
}

}  // namespace
}  // namespace prostore
