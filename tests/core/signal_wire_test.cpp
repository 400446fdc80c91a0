#include "core/signal_wire.h"

#include "core/disk_identity.h"
#include "tests/support/helpers.h"

namespace prostore::wire {
namespace {

Buffer from_hex(const std::string& hex) {
  Buffer bytes(hex.size() / 2);
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    bytes[index] = static_cast<std::byte>(std::stoi(hex.substr(index * 2, 2), nullptr, 16));
  }
  return bytes;
}

// These bytes are version 1 of the format. They must never change.
const Buffer kPollReply = from_hex(
    "50524f53010100020000000000000000"
    "0101000800000007000000000000000000000000000010000000000000000000"
    "0200000000000008000000012345678900000000000000100000000000000000");
const Buffer kReports = from_hex(
    "50524f53010000010000000000000000"
    "8000000000000007000000000000004000000000000001000000000000000000");

TEST(SignalWire, PollRepliesHaveTheBytesOfVersionOne) {
  const PollReply reply{
      .wants_report = true,
      .signals = {{SignalId{7}, SignalKind::kPull, std::nullopt, Sectors{4096}, 8},
                  {SignalId{8}, SignalKind::kPush, Lba{0x123456789}, Sectors{16}, 0}}};
  EXPECT_EQ(encode(reply), kPollReply);
  EXPECT_EQ(decode_poll_reply(kPollReply), reply);
}

TEST(SignalWire, ReportsHaveTheBytesOfVersionOne) {
  const std::vector<Report> reports = {{SignalId{7}, Sectors{64}, Sectors{256}}};
  EXPECT_EQ(encode(reports), kReports);
  EXPECT_EQ(decode_reports(kReports), reports);
}

TEST(SignalWire, StampsSlotsTraitsAndChecksHaveTheirBytes) {
  const PollReply reply{
      .signals = {
          {SignalId{1}, SignalKind::kPush, Lba{2}, Sectors{3}, 0, Stamp{4}},
          {.id = SignalId{5}, .kind = SignalKind::kKeep, .length = Sectors{6}, .slot = 7},
          {.id = SignalId{8}, .kind = SignalKind::kReturn, .length = Sectors{9}, .slot = 10},
          {SignalId{11}, SignalKind::kDrop, Lba{12}, Sectors{13}}}};
  const Buffer signals = from_hex(
      "50524f53010000040000000000000000"
      "0200000000000001000000000000000200000000000000030000000000000004"
      "0300000000000005000000000000000000000000000000060007000000000000"
      "040000000000000800000000000000000000000000000009000a000000000000"
      "050000000000000b000000000000000c000000000000000d0000000000000000");
  EXPECT_EQ(encode(reply), signals);
  EXPECT_EQ(decode_poll_reply(signals), reply);

  const std::vector<Report> reports = {{.traits = {true, false, true, 4_KiB}}};
  const Buffer traits = from_hex(
      "50524f53010000010000000000000000"
      "8005000000000000000000000000000000000000000000000000000000000008");
  EXPECT_EQ(encode(reports), traits);
  EXPECT_EQ(decode_reports(traits), reports);

  const std::vector<PushedExtent> extents = {{sectors(1, 2), Stamp{3}}};
  const Buffer check = from_hex(
      "50524f53010000010000000000000000"
      "8100000000000000000000000000000100000000000000020000000000000003");
  EXPECT_EQ(encode(extents), check);
  EXPECT_EQ(decode_check(check), extents);
  EXPECT_EQ(make_cdb(kWriteBuffer, {4_KiB, Transfer::Content::kCopy, 7}),
            from_hex("3b010102000700100000"));
}

TEST(SignalWire, LoansListsDirtyRunsAndExpiriesHaveTheirBytes) {
  const PollReply reply{
      .signals = {{.id = SignalId{1},
                   .kind = SignalKind::kLend,
                   .start = Lba{2},
                   .length = Sectors{3},
                   .slot = 4},
                  {.id = SignalId{5}, .kind = SignalKind::kList, .length = Sectors{6}}}};
  const Buffer signals = from_hex(
      "50524f53010000020000000000000000"
      "0700000000000001000000000000000200000000000000030004000000000000"
      "0800000000000005000000000000000000000000000000060000000000000000");
  EXPECT_EQ(encode(reply), signals);
  EXPECT_EQ(decode_poll_reply(signals), reply);

  const std::vector<Report> reports = {{.id = SignalId{5},
                                        .traits = {.lends = true, .lists_dirty = true},
                                        .expires_in = 29s,
                                        .dirty_runs = {sectors(7, 8)}}};
  const Buffer answer = from_hex(
      "50524f53010000020000000000000000"
      "8018001e00000005000000000000000000000000000000000000000000000000"
      "8200000000000000000000000000000700000000000000080000000000000000");
  EXPECT_EQ(encode(reports), answer);
  EXPECT_EQ(decode_reports(answer), reports);
  EXPECT_EQ(make_cdb(kWriteBuffer, {4_KiB, Transfer::Content::kLoan, 4}),
            from_hex("3b010103000400100000"));
}

TEST(SignalWire, APriceHasItsBytesAndCannotPassTheHighest) {
  const PollReply reply{.signals = {{.id = SignalId{3},
                                     .kind = SignalKind::kPrice,
                                     .prices = {kHighestPrice, Price{0x1234}, 500ms}}}};
  Buffer message = from_hex(
      "50524f53010000010000000000000000"
      "0600000000000003000f42400000123401f40000000000000000000000000000");
  EXPECT_EQ(encode(reply), message);
  EXPECT_EQ(decode_poll_reply(message), reply);
  message[24] = std::byte{0xff};
  EXPECT_EQ(decode_poll_reply(message), reply);
}

TEST(SignalWire, AReplyHoldsOnlyTheNewestPrice) {
  PollReply reply;
  add(reply, {SignalId{1}, SignalKind::kPrice});
  add(reply, {SignalId{2}, SignalKind::kPrice});
  EXPECT_THAT(reply.signals, ElementsAre(testing::Field(&Signal::id, SignalId{2})));
}

TEST(SignalWire, AFullReplyLosesAdviceButNoDrop) {
  PollReply reply;
  for (int index = 0; index < 200; ++index) {
    add(reply, {SignalId{1}, index % 2 == 0 ? SignalKind::kDrop : SignalKind::kPush, Lba{index * 8},
                Sectors{8}});
  }
  EXPECT_EQ(std::ssize(reply.signals), kMaxRecords);
  for (int index = 0; index < 200; index += 2) {
    EXPECT_TRUE(std::ranges::any_of(reply.signals, [index](const Signal& signal) {
      return signal.kind == SignalKind::kDrop &&
             Extent{*signal.start, signal.length}.contains(sectors(index * 8, 8));
    }));
  }
}

TEST(SignalWire, ThePollIsAVendorSpecificReadBuffer) {
  Buffer cdb = make_cdb(kReadBuffer, {kMaxMessageSize});
  EXPECT_EQ(cdb, from_hex("3c010100000000081000"));
  EXPECT_EQ(parse_cdb(cdb), Transfer{kMaxMessageSize});
  cdb[2] = std::byte{2};
  EXPECT_EQ(parse_cdb(cdb), std::nullopt);
}

TEST(SignalWire, RefusesEveryTruncationAndAnotherVersion) {
  for (std::size_t size = 0; size < kPollReply.size(); ++size) {
    EXPECT_FALSE(decode_poll_reply(std::span(kPollReply).first(size))) << size;
  }
  Buffer later = kReports;
  later[4] = std::byte{2};
  EXPECT_FALSE(decode_reports(later));
}

TEST(SignalWire, RefusesAMessageThatIsLongerThanAFullOne) {
  Buffer padded = kReports;
  padded.resize(kMaxMessageSize.count());
  EXPECT_EQ(decode_reports(padded), decode_reports(kReports));
  padded.emplace_back();
  EXPECT_FALSE(decode_reports(padded));
  EXPECT_FALSE(decode_check(padded));
  EXPECT_FALSE(decode_poll_reply(padded));
}

TEST(SignalWire, SkipsRecordsOfUnknownKinds) {
  Buffer message = kPollReply;
  message[16] = std::byte{9};
  EXPECT_THAT(decode_poll_reply(message).value().signals,
              ElementsAre(testing::Field(&Signal::id, SignalId{8})));
}

TEST(SignalWire, AbsurdLengthsCannotOverflow) {
  Buffer message = kReports;
  std::fill_n(message.begin() + 24, 16, std::byte{0xff});
  EXPECT_EQ(to_bytes(decode_reports(message).value().at(0).dirty), kLargestSize);
}

TEST(SignalWire, AnIdentityKeepsItsReleasedLayout) {
  const std::array<std::uint8_t, 24> released{'P', 'R', 'O', 'S', 0, 1, 0, 0, 0, 0, 0, 0,
                                              0,   0,   1,   2,   0, 0, 0, 0, 0, 0, 0, 3};
  const std::vector<std::byte> message = DiskIdentity{0x102, 3, true}.encode();
  EXPECT_TRUE(std::ranges::equal(message, std::as_bytes(std::span(released))));
  EXPECT_EQ(DiskIdentity::decode(message).value().encode(), message);
  EXPECT_FALSE(DiskIdentity::decode(std::span(message).first(23)));
}

}  // namespace
}  // namespace prostore::wire
