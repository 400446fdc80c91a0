// Stands in for a tgtd of another version: it has every symbol that the module needs, but its
// commands have one more member ahead of the sense data.

#include <unistd.h>

#include <cstring>

#include "target/module/tgt_abi.h"

namespace prostore::tgt {
extern "C" {

Link bst_list;
DeviceType smc_template;

int register_backingstore_template(BackingStore* /*store*/) { return 0; }
BackingStore* get_backingstore_template(const char* /*name*/) { return nullptr; }
int is_bs_support_opcode(BackingStore* /*store*/, int /*opcode*/) { return 1; }
int tgt_event_add(int /*fd*/, int /*events*/, void (* /*handler*/)(int, int, void*),
                  void* /*data*/) {
  return 0;
}
void tgt_init_sched_event(ScheduledEvent* /*event*/, void (* /*handler*/)(ScheduledEvent*),
                          void* /*data*/) {}
void tgt_add_sched_event(ScheduledEvent* /*event*/) {}
int target_cmd_perform(int /*target*/, Command* /*command*/) { return 0; }
void target_cmd_io_done(Command* /*command*/, int /*status*/) {}
int get_scsi_cdb_size(Command* /*command*/) { return 16; }
void sense_data_build(Command* command, std::uint8_t /*key*/, std::uint16_t /*code*/) {
  command->sense[sizeof(void*)] = 0x72;
}
int spc_inquiry(int /*host*/, Command* /*command*/) { return 0; }
ModePage* find_mode_page(Unit* /*unit*/, std::uint8_t /*page*/, std::uint8_t /*subpage*/) {
  return nullptr;
}
int iscsi_transportid(int /*target*/, std::uint64_t /*nexus*/, char* buffer, int size) {
  std::memset(buffer, 0, size);
  return 0;
}
void log_error(const char* /*format*/, ...) {}
}
}  // namespace prostore::tgt

int main() { return pause(); }
