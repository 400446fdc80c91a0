#pragma once

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include "core/big_endian.h"
#include "tests/support/live.h"

namespace prostore {

// An initiator on loopback that sends and receives one PDU at a time (RFC 7143, section 11), so
// that a test decides when each goes and what is in it. Like libiscsi without CHAP, it skips the
// security stage.
class PduClient {
 public:
  struct Pdu {
    Buffer header = Buffer(48);
    Buffer data;

    std::uint64_t opcode() const { return kOpcode.load(header); }
    // The status, sense key, ASC and ASCQ of a SCSI Response, as in 0x02052400.
    std::uint64_t outcome() const {
      const std::uint64_t sense =
          data.empty() ? 0 : Field{4, 1}.load(data) << 16 | Field{14, 2}.load(data);
      return kStatus.load(header) << 24 | sense;
    }
  };

  static constexpr std::uint64_t kScsiResponse = 0x21;
  static constexpr std::uint64_t kReadyToTransfer = 0x31;
  static constexpr Field kOpcode{0, 1};
  static constexpr Field kFlags{1, 1};
  static constexpr Field kStatus{3, 1};
  static constexpr Field kTaskTag{16, 4};
  static constexpr Field kTransferLength{20, 4};

  // Logs in to the LUN's target, and takes the unit attention that greets a session.
  explicit PduClient(const std::string& url, const std::string& name = "pdu", int isid = 1)
      : lun_(std::stoi(url.substr(url.rfind('/') + 1))) {
    const std::size_t path = url.find('/', 8);
    connect_to(static_cast<std::uint16_t>(std::stoi(url.substr(url.rfind(':', path) + 1))));
    Pdu login;
    Field{0, 2}.store(login.header, 0x4387);  // From the operational stage to the last.
    Field{8, 6}.store(login.header, 0x8000'0000'0000 + isid);
    for (const std::string& pair :
         Words{"InitiatorName=iqn.2026-12.local.prostore:" + name,
               "TargetName=" + url.substr(path + 1, url.rfind('/') - path - 1),
               "MaxRecvDataSegmentLength=8388608", "FirstBurstLength=65536",
               "MaxBurstLength=262144"}) {
      const auto bytes = std::as_bytes(std::span(pair.c_str(), pair.size() + 1));
      login.data.insert(login.data.end(), bytes.begin(), bytes.end());
    }
    // The target may make offers of its own before it ends the stage.
    for (Pdu answer; (kFlags.load(answer.header) & 0x80) == 0; login.data.clear()) {
      answer = exchange(login).value();
      if (Field{36, 2}.load(answer.header) != 0) {
        throw Failure("the login was refused");
      }
    }
    send(command(0x00, 0, {}, {}));
    receive();
  }

  Pdu read(Bytes offset, Bytes size) { return command(0x88, 0x40, offset, size); }
  // The target asks for the data that is not `immediate`.
  Pdu write(Bytes offset, Bytes size, Buffer immediate = {}) {
    Pdu pdu = command(0x8a, 0x20, offset, size);
    pdu.data = std::move(immediate);
    return pdu;
  }
  // The last Data-Out in answer to an R2T.
  static Pdu data_out(const Pdu& request, Bytes offset, Buffer data) {
    Pdu pdu{.data = std::move(data)};
    Field{0, 2}.store(pdu.header, 0x0580);
    Field{16, 8}.store(pdu.header, Field{16, 8}.load(request.header));  // Both tags.
    Field{40, 4}.store(pdu.header, offset.count());
    return pdu;
  }

  // The target may have closed the connection, which `receive` shows.
  void send(Pdu pdu) {
    kDataLength.store(pdu.header, pdu.data.size());
    pdu.data.resize(padded(pdu.data.size()));
    pdu.header.insert(pdu.header.end(), pdu.data.begin(), pdu.data.end());
    ::send(socket_.get(), pdu.header.data(), pdu.header.size(), MSG_NOSIGNAL);
  }
  // None if the target has closed the connection.
  std::optional<Pdu> receive() {
    Pdu pdu;
    if (!fill(pdu.header)) {
      return std::nullopt;
    }
    pdu.data.resize(padded(kDataLength.load(pdu.header)));
    return pdu.data.empty() || fill(pdu.data) ? std::optional(pdu) : std::nullopt;
  }
  std::optional<Pdu> exchange(const Pdu& pdu) {
    send(pdu);
    return receive();
  }
  // Returns when the target has begun to send something.
  void await_data() {
    std::byte first{};
    EXPECT_EQ(recv(socket_.get(), &first, 1, MSG_PEEK), 1);
  }

 private:
  static constexpr Field kDataLength{5, 3};

  static std::size_t padded(std::size_t size) { return (size + 3) / 4 * 4; }

  void connect_to(std::uint16_t port) {
    const timeval patience{.tv_sec = kPatience / 1s};
    const int on = 1;
    const int room = 65536;
    setsockopt(socket_.get(), SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(socket_.get(), SOL_SOCKET, SO_RCVBUF, &room, sizeof room);
    setsockopt(socket_.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    checked(connect(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address),
            "cannot connect");
  }

  // A final, simple task with a CDB of 16 bytes.
  Pdu command(std::uint8_t operation, std::uint8_t direction, Bytes offset, Bytes size) {
    Pdu pdu;
    kOpcode.store(pdu.header, 0x01);
    kFlags.store(pdu.header, 0x81 | direction);
    Field{9, 1}.store(pdu.header, lun_);
    kTaskTag.store(pdu.header, next_number_ + 1);
    kTransferLength.store(pdu.header, size.count());
    Field{24, 4}.store(pdu.header, next_number_++);
    Field{32, 1}.store(pdu.header, operation);
    Field{34, 8}.store(pdu.header, offset / kSectorSize);
    Field{42, 4}.store(pdu.header, size / kSectorSize);
    return pdu;
  }

  bool fill(Buffer& buffer) {
    const ssize_t size = recv(socket_.get(), buffer.data(), buffer.size(), MSG_WAITALL);
    if (size < 0 && errno == EAGAIN) {
      throw Failure("the target does not answer");
    }
    return size == std::ssize(buffer);
  }

  FileDescriptor socket_{socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)};
  int lun_;
  std::uint32_t next_number_ = 0;
};

}  // namespace prostore
