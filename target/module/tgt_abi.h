// The part of tgtd's interface that the module uses. Debian ships no headers for it, so the layouts
// are declared here, by offset, and tgt_check.h verifies them against the running tgtd. They hold
// for tgt 1.0.85 on x86-64. Members that the module never touches are padding.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace prostore::tgt {

template <std::size_t Size>
using Padding = std::array<std::byte, Size>;

struct Command;
struct Unit;

// Both return zero for success.
using AdminStatus = int;
using Handler = int (*)(int host, Command*);
inline constexpr AdminStatus kAdminFailure = 1;

struct Link {
  Link* next;
  Link* previous;

  bool empty() const { return next == this; }
};

// The structure that has `member` at `offset`.
template <class Owner>
Owner& owner_of(void* member, std::size_t offset) {
  return *reinterpret_cast<Owner*>(static_cast<std::byte*>(member) - offset);
}

struct Target {
  const char* name;
  int id;
};

struct DataBuffer {
  std::byte* data;
  std::uint32_t length;  // As the initiator announced it.
  std::uint32_t transferred;
  std::int32_t residual;
};

// tgt's scsi_cmd.
struct Command {
  static constexpr std::uint64_t kAsynchronous = 1 << 2;
  static constexpr int kSimpleTask = 0x20;

  Target* target;
  Padding<40> unused_1;
  Unit* unit;
  std::uint64_t state;
  Padding<8> unused_2;
  DataBuffer in;
  DataBuffer out;
  std::uint64_t nexus;
  Padding<16> unused_3;
  const std::byte* cdb;  // At least 16 bytes.
  Padding<12> unused_4;
  int task_attribute;
  Padding<16> unused_5;
  void* management_request;  // Set while an abort or a reset waits for this command.
  std::array<std::uint8_t, 252> sense;
  int sense_length;
  Padding<32> unused_6;
};
static_assert(sizeof(Command) == 480 && offsetof(Command, unit) == 48 &&
              offsetof(Command, in) == 72 && offsetof(Command, nexus) == 120 &&
              offsetof(Command, cdb) == 144 && offsetof(Command, management_request) == 184);

struct ServiceAction {
  std::uint32_t code;
  Handler handler;  // Null ends a list.
};

struct Operation {
  Handler handler;
  ServiceAction* service_actions;
  std::uint8_t reservation_conflicts;
};

// tgt's device_type_template. Each unit has its own copy.
struct DeviceType {
  static constexpr std::uint8_t kDisk = 0;

  std::uint8_t type;
  Padding<16> unused_1;
  AdminStatus (*configure)(Unit*, char* parameters);
  Padding<24> unused_2;
  std::array<Operation, 256> operations;
  Link siblings;
};
static_assert(sizeof(DeviceType) == 6216 && offsetof(DeviceType, operations) == 56);

// tgt's backingstore_template.
struct BackingStore {
  const char* name;
  int private_size;
  int (*open)(Unit*, const char* path, int* fd, std::uint64_t* size);
  void (*close)(Unit*);
  AdminStatus (*init)(Unit*, const char* options);
  void (*exit)(Unit*);
  int (*submit)(Command*);
  int open_flags;
  std::array<std::uint64_t, 4> opcodes;  // One bit each.
  Link siblings;
};
static_assert(sizeof(BackingStore) == 112);

// Each is followed in memory by its page's bytes, and a mode page then by their changeable bits.
struct VitalProductPage {
  std::uint16_t size;
  void (*update)(Unit*, void*);
};
struct ModePage {
  static constexpr std::size_t kDataOffset = 20;

  Padding<18> unused_1;
  std::int16_t size;
};

// tgt's lu_phy_attr.
struct Attributes {
  Padding<80> unused_1;
  std::uint64_t numeric_id;
  std::array<char, 9> vendor;
  Padding<42> unused_2;
  char read_only;
  Padding<3> unused_3;
  char descriptor_sense;
  Padding<8> unused_4;
  std::array<VitalProductPage*, 128> vital_product_pages;  // From page 0x80.
};

// tgt's scsi_lu.
struct Unit {
  Padding<24> unused_1;
  std::uint64_t number;
  Padding<8> unused_2;
  int open_flags;
  unsigned block_shift;
  Padding<16> unused_3;
  Link nexuses;
  Padding<16> unused_4;
  Link blocked_commands;
  Padding<8> unused_5;
  DeviceType device_type;
  BackingStore* backing_store;
  Target* target;
  Padding<24> unused_6;
  Attributes attributes;
  Padding<40> unused_7;
  Handler perform;
  Padding<8> unused_8;
};
static_assert(sizeof(Unit) == 7608 && offsetof(Unit, block_shift) == 44 &&
              offsetof(Unit, device_type) == 120 && offsetof(Unit, backing_store) == 6336 &&
              offsetof(Unit, attributes) == 6376);

// tgt's it_nexus_lu_info, as far as the module reads it: what a unit keeps for one session.
struct UnitNexus {
  Unit* unit;
  std::uint64_t id;
  Padding<80> unused_1;
  Link in_unit;
};

// tgt's event_data, with room to spare: only tgtd looks inside.
struct alignas(std::max_align_t) ScheduledEvent {
  Padding<128> opaque;
};

// Weak, so that the module can load into a tgtd that lacks one and say so.
extern "C" {
[[gnu::weak]] extern Link bst_list;
[[gnu::weak]] extern DeviceType smc_template;

[[gnu::weak]] int register_backingstore_template(BackingStore* store);
[[gnu::weak]] BackingStore* get_backingstore_template(const char* name);
[[gnu::weak]] int is_bs_support_opcode(BackingStore* store, int opcode);

[[gnu::weak]] int tgt_event_add(int fd, int events, void (*handler)(int, int, void*), void* data);
[[gnu::weak]] void tgt_init_sched_event(ScheduledEvent* event, void (*handler)(ScheduledEvent*),
                                        void* data);
[[gnu::weak]] void tgt_add_sched_event(ScheduledEvent* event);

[[gnu::weak]] int target_cmd_perform(int target, Command* command);
[[gnu::weak]] void target_cmd_io_done(Command* command, int status);
[[gnu::weak]] int get_scsi_cdb_size(Command* command);
[[gnu::weak]] void sense_data_build(Command* command, std::uint8_t key, std::uint16_t code);
// Older versions lack this one.
[[gnu::weak]] void sense_data_build_with_info(Command* command, std::uint8_t key,
                                              std::uint16_t code, std::uint64_t information);
[[gnu::weak]] void ua_sense_add_other_it_nexus(std::uint64_t nexus, Unit* unit, std::uint16_t code);
[[gnu::weak]] void ua_sense_clear(UnitNexus* nexus, std::uint16_t code);
[[gnu::weak]] int spc_inquiry(int host, Command* command);
[[gnu::weak]] ModePage* find_mode_page(Unit* unit, std::uint8_t page, std::uint8_t subpage);
[[gnu::weak]] int iscsi_transportid(int target, std::uint64_t nexus, char* buffer, int size);
[[gnu::weak]] AdminStatus account_add(char* user, char* secret);
[[gnu::weak]] void log_error(const char* format, ...);
}

}  // namespace prostore::tgt
