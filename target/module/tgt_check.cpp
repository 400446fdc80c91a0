#include "target/module/tgt_check.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <link.h>
#include <malloc.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <memory>
#include <string_view>

#include "core/error.h"
#include "os/file_descriptor.h"

namespace prostore::tgt {
namespace {

void require(bool holds, std::string_view what) {
  if (!holds) {
    throw Failure(fmt::format(
        "this tgtd's layout differs from the one that prostore knows ({}); use Debian 12's tgt "
        "package, 1.0.85 on x86-64, and name its tgtd with --tgtd if there are several",
        what));
  }
}

void require_symbols(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    require(dlsym(RTLD_DEFAULT, name) != nullptr, fmt::format("it lacks {}", name));
  }
}

// A structure with room after it, for a tgtd that takes it to be larger.
template <class T>
struct Padded {
  T value;
  Padding<sizeof(T) + 4096> room;
};

void check_device_type() {
  Dl_info place{};
  void* entry = nullptr;
  dladdr1(&smc_template, &place, &entry, RTLD_DL_SYMENT);
  require(entry != nullptr && static_cast<const ElfW(Sym)*>(entry)->st_size == sizeof(DeviceType),
          "device_type_template");
}

// Has tgtd work on a made-up command. Every word of it points at zeros, so tgtd finds a valid
// pointer wherever it looks, and gives the expected answer only if it looks where we do.
void check_command() {
  const auto zeros = std::make_unique<Padded<Unit>>();
  const auto probe = std::make_unique<Padded<Command>>();
  std::fill_n(reinterpret_cast<void**>(probe.get()), sizeof(*probe) / sizeof(void*), zeros.get());
  Command& command = probe->value;

  const std::array<std::byte, 16> read_16{std::byte{0x88}};
  command.cdb = read_16.data();
  require(get_scsi_cdb_size(&command) == std::ssize(read_16), "the CDB in scsi_cmd");

  constexpr std::uint8_t kDescriptorFormat = 0x72;
  constexpr int kDescriptorLength = 8;
  const auto unit = std::make_unique<Padded<Unit>>();
  unit->value.attributes.descriptor_sense = 1;
  command.unit = &unit->value;
  sense_data_build(&command, 0, 0);
  require(command.sense[0] == kDescriptorFormat && command.sense_length == kDescriptorLength,
          "the sense data in scsi_cmd, or the attributes in scsi_lu");
}

void check_backing_store() {
  constexpr int kLastOpcode = 255;
  const auto probe = std::make_unique<Padded<BackingStore>>();
  BackingStore& store = probe->value;
  store.opcodes.front() = 1;
  store.opcodes.back() = std::uint64_t{1} << 63;
  require(is_bs_support_opcode(&store, 1) == 0 && is_bs_support_opcode(&store, kLastOpcode) != 0,
          "backingstore_template");
}

// tgtd does not export its list of transports, but adds to it whatever it is given.
Transport* find_tcp_transport() {
  Transport probe{};
  iscsi_transport_register(&probe);
  Link& head = *probe.siblings.next;
  head.previous = probe.siblings.previous;
  head.previous->next = &head;
  for (Link* link = head.next; link != &head; link = link->next) {
    if (auto& transport = owner_of<Transport>(link, 0);
        transport.name == std::string_view("iscsi")) {
      return &transport;
    }
  }
  return nullptr;
}

// Has tgtd set up a made-up connection, and read from a descriptor that we give it.
void check_connection(const Transport& transport) {
  constexpr unsigned kDefaultFirstBurst = 65536;
  const auto probe = std::make_unique<Padded<TcpConnection>>();
  Connection& connection = probe->value.connection;
  require(conn_init(&connection) == 0, "conn_init");
  conn_read_pdu(&connection);
  const bool as_declared =
      connection.references == 1 && connection.in_session.empty() &&
      connection.parameters[Connection::kFirstBurstLength].value == kDefaultFirstBurst &&
      connection.next_read == connection.request.header.data();
  conn_exit(&connection);
  require(as_declared, "iscsi_connection");

  std::uint64_t count = 0;
  const FileDescriptor readable(checked(eventfd(1, EFD_CLOEXEC), "cannot make an eventfd"));
  probe->value.unused_1.fill(std::byte{0xff});
  probe->value.socket = readable.get();
  require(transport.read(&connection, &count, sizeof count) == sizeof count,
          "iscsi_tcp_connection");

  Task* const task = transport.allocate_task(&connection, 0);
  const std::size_t size = malloc_usable_size(task);
  transport.free_task(task);
  require(size >= sizeof(Task), "iscsi_task");
}

}  // namespace

void check_daemon() {
  require_symbols({"bst_list", "smc_template", "register_backingstore_template",
                   "get_backingstore_template", "is_bs_support_opcode", "tgt_event_add",
                   "tgt_init_sched_event", "tgt_add_sched_event", "target_cmd_perform",
                   "target_cmd_io_done", "get_scsi_cdb_size", "sense_data_build", "spc_inquiry",
                   "find_mode_page", "iscsi_transportid", "log_error"});
  check_device_type();
  check_command();
  check_backing_store();
}

void check_unit(const Unit& unit, const BackingStore& store) {
  constexpr int kInquiry = 0x12;
  require(unit.backing_store == &store && unit.perform == &target_cmd_perform &&
              unit.nexuses.empty() && unit.blocked_commands.empty() &&
              unit.device_type.operations[kInquiry].handler == &spc_inquiry &&
              std::string_view(unit.attributes.vendor.data(), 3) == "IET",
          "scsi_lu");
  require_symbols({"ua_sense_add_other_it_nexus", "ua_sense_clear"});
}

Transport& checked_tcp_transport() {
  require_symbols({"iscsi_transport_register", "conn_init", "conn_exit", "conn_read_pdu",
                   "conn_close", "session_find_name", "session_lookup_by_tsih", "iqn_acl_get"});
  Transport* const transport = find_tcp_transport();
  require(transport != nullptr && transport->is_rdma == 0 && transport->data_padding == 4,
          "iscsi_transport");
  check_connection(*transport);
  return *transport;
}

}  // namespace prostore::tgt
