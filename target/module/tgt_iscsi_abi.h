// The part of tgtd's iSCSI driver that the module uses. As in tgt_abi.h, the layouts are those of
// tgt 1.0.85 on x86-64, and tgt_check.h verifies them against the running tgtd.
#pragma once

#include <sys/types.h>

#include "target/module/tgt_abi.h"

namespace prostore::tgt {

struct Connection;

// The basic header segment with which every PDU starts (RFC 7143, 11.2.1).
using PduHeader = std::array<std::byte, 48>;

// tgt's iscsi_pdu.
struct Pdu {
  PduHeader header;
  Padding<16> unused_1;
  char* data;
  unsigned data_size;
};

// tgt's iscsi_session, as far as the module reads it.
struct Session {
  Padding<72> unused_1;
  Link connections;
  Padding<8> unused_2;
  Link commands;  // The newest first.
};

// tgt's iscsi_task.
struct Task {
  static constexpr std::uint64_t kAwaitsItsTurn = 1 << 0;  // By its command sequence number.
  static constexpr std::uint64_t kExecuting = 1 << 1;

  PduHeader header;
  Padding<48> unused_1;
  std::uint64_t tag;  // In the byte order of the header.
  Connection* connection;
  Link in_session;
  Link in_queue;  // Empty or null unless it waits for its turn, or to send a PDU.
  Padding<16> unused_2;
  std::uint64_t flags;
  Padding<8> unused_3;
  int bytes_received;
  int bytes_missing;
  Padding<24> unused_4;
  Command command;
};
static_assert(sizeof(Task) == 688 && offsetof(Task, in_session) == 112 &&
              offsetof(Task, bytes_received) == 176);

// tgt's iscsi_transport: the functions through which tgtd uses all connections of one kind.
struct Transport {
  Link siblings;
  const char* name;
  int is_rdma;
  int data_padding;
  Padding<16> unused_1;
  int (*complete_login)(Connection*);  // Before tgtd creates the session. Zero for success.
  Task* (*allocate_task)(Connection*, std::size_t extra);
  void (*free_task)(Task*);
  ssize_t (*read)(Connection*, void* buffer, std::size_t size);
  ssize_t (*write)(Connection*, void* buffer, std::size_t size);
  Padding<24> unused_2;
  std::size_t (*close)(Connection*);
  void (*force_close)(Connection*);  // For tgtadm. It takes effect at the socket's next event.
  void (*release)(Connection*);      // After `close`, once its last command has ended.
  int (*describe_peer)(Connection*, char* buffer, int size);
  void (*watch)(Connection*, int epoll_events);
  void* (*allocate_buffer)(Connection*, std::size_t size);
  void (*free_buffer)(Connection*, void* buffer);
  Padding<24> unused_3;
};
static_assert(sizeof(Transport) == 192 && offsetof(Transport, read) == 72);

// tgt's iscsi_connection.
struct Connection {
  static constexpr int kAwaitsLogin = 0;
  static constexpr int kTakesCommands = 12;

  // Places in `parameters`.
  static constexpr std::size_t kFirstBurstLength = 6;
  static constexpr std::size_t kDataPduInOrder = 8;
  static constexpr std::size_t kDataSequenceInOrder = 9;

  struct Parameter {
    int state;
    unsigned value;
  };

  int state;
  int closed;
  Padding<8> unused_1;
  int references;  // Is one more than the number of its tasks.
  Link in_session;
  Session* session;  // Null until the login is complete, and for discovery.
  int target;        // Zero until the login has named one that exists.
  std::array<Parameter, 24> parameters;
  const char* initiator;
  Padding<8> unused_2;
  std::array<std::uint8_t, 6> isid;
  std::uint16_t nexus;
  Padding<32> unused_3;
  Pdu request;
  Padding<8> unused_4;
  Pdu response;
  Padding<16> unused_5;
  void* next_read;
  Padding<120> unused_6;
  Transport* transport;
  Padding<96> unused_7;
};
static_assert(sizeof(Connection) == 720 && offsetof(Connection, initiator) == 248 &&
              offsetof(Connection, request) == 304 && offsetof(Connection, response) == 392 &&
              offsetof(Connection, next_read) == 488 && offsetof(Connection, transport) == 616);

// tgt's iscsi_tcp_connection.
struct TcpConnection {
  int socket;
  Padding<44> unused_1;
  Connection connection;
};

inline int socket_of(Connection& connection) {
  return owner_of<TcpConnection>(&connection, offsetof(TcpConnection, connection)).socket;
}

extern "C" {
[[gnu::weak]] int iscsi_transport_register(Transport* transport);
[[gnu::weak]] int conn_init(Connection* connection);
[[gnu::weak]] void conn_exit(Connection* connection);
[[gnu::weak]] void conn_read_pdu(Connection* connection);
[[gnu::weak]] void conn_close(Connection* connection);
[[gnu::weak]] Session* session_find_name(int target, const char* initiator, std::uint8_t* isid);
[[gnu::weak]] Session* session_lookup_by_tsih(std::uint16_t nexus);
// Null past the end of the target's list of initiator names.
[[gnu::weak]] const char* iqn_acl_get(int target, int index);
}

}  // namespace prostore::tgt
