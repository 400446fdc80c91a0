#include "initiator_shim/agent/sg_transport.h"

#include <scsi/sg.h>

#include <cstring>
#include <latch>

#include "core/signal_wire.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

constexpr unsigned char kIllegalRequest = 5;
constexpr unsigned char kUnitAttention = 6;

int refuse(sg_io_hdr& command, unsigned char key) {
  command.status = 2;
  command.sbp[0] = 0x70;
  command.sbp[2] = key;
  return 0;
}

struct Sg : testing::Test {
  ScsiCommand poll() { return {.cdb = wire::make_cdb(wire::kReadBuffer, {4_KiB}), .in = room}; }

  std::error_code error_of_poll(const SgTransport::Ioctl& device) {
    SgTransport transport(loop, device);
    std::optional<std::error_code> result;
    transport.submit(poll(), [&](std::error_code error, Bytes size) {
      result = error;
      received = size;
    });
    loop.run_until([&] { return result.has_value(); });
    EXPECT_EQ(transport.poll_error(), *result);
    return *result;
  }

  EventLoop loop;
  Buffer room = filled(4_KiB, 0);
  Bytes received;
};

TEST_F(Sg, DeliversAShortReply) {
  EXPECT_FALSE(error_of_poll([](sg_io_hdr& command) {
    EXPECT_EQ(command.dxfer_direction, SG_DXFER_FROM_DEV);
    std::memset(command.dxferp, 7, 16);
    command.resid = static_cast<int>(command.dxfer_len) - 16;
    return 0;
  }));
  EXPECT_EQ(received, Bytes{16});
  EXPECT_EQ(room[15], std::byte{7});
}

TEST_F(Sg, SendsACommandAgainAfterAUnitAttentionButNotForEver) {
  int calls = 0;
  EXPECT_FALSE(error_of_poll(
      [&](sg_io_hdr& command) { return ++calls < 3 ? refuse(command, kUnitAttention) : 0; }));
  EXPECT_EQ(calls, 3);
  EXPECT_EQ(error_of_poll([](sg_io_hdr& command) { return refuse(command, kUnitAttention); }),
            std::errc::io_error);
}

TEST_F(Sg, TellsARefusalFromALostSessionAndALostDevice) {
  EXPECT_EQ(error_of_poll([](sg_io_hdr& command) { return refuse(command, kIllegalRequest); }),
            std::errc::operation_not_supported);
  EXPECT_EQ(error_of_poll([](sg_io_hdr& command) {
              command.host_status = 0x0f;  // DID_TRANSPORT_FAILFAST
              return 0;
            }),
            std::errc::io_error);
  EXPECT_EQ(error_of_poll([](sg_io_hdr& /*command*/) { return ENODEV; }),
            std::errc::no_such_device);
}

TEST_F(Sg, ReportsGoInOrderWhileAPollAndACopyAreHeld) {
  std::latch release(1);
  std::vector<int> sent;
  SgTransport transport(loop, [&](sg_io_hdr& command) {
    if (command.dxfer_len == 1) {
      sent.push_back(*static_cast<char*>(command.dxferp));
    } else {
      release.wait();
    }
    return 0;
  });
  int replies = 0;
  const auto count = [&](std::error_code /*error*/, Bytes /*received*/) { ++replies; };
  transport.submit(poll(), count);
  transport.submit(
      {.cdb = wire::make_cdb(wire::kWriteBuffer, {4_KiB, wire::Transfer::Content::kCopy}),
       .out = room},
      count);
  const Buffer reports{std::byte{1}, std::byte{2}, std::byte{3}};
  for (const std::byte& report : reports) {
    transport.submit({.cdb = wire::make_cdb(wire::kWriteBuffer, {Bytes{1}}), .out = {&report, 1}},
                     count);
  }
  loop.run_until([&] { return replies == 3; });
  EXPECT_THAT(sent, ElementsAre(1, 2, 3));
  release.count_down();
  loop.run_until([&] { return replies == 5; });
}

}  // namespace
}  // namespace prostore
