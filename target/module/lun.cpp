#include "target/module/lun.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "core/big_endian.h"
#include "core/error.h"
#include "target/module/login.h"
#include "target/module/pdu.h"
#include "target/module/tgt_command.h"
#include "target/module/unit_pages.h"

namespace prostore {
namespace {

constexpr std::array<std::uint8_t, 2> kModeSenses = {0x1a, 0x5a};
constexpr std::array<std::uint8_t, 2> kModeSelects = {0x15, 0x55};
constexpr std::array<std::uint8_t, 3> kVerifies = {0x2f, 0xaf, 0x8f};
constexpr std::uint8_t kByteCheck = 0x02;
constexpr std::uint8_t kServiceActionIn = 0x9e;
constexpr std::uint32_t kGetLbaStatus = 0x12;
constexpr Field kStatusFirstBlock{2, 8};
constexpr Field kStatusRoom{10, 4};

constexpr Duration kLongestWaitForALease = 5s;

}  // namespace

Lun::Lun(TgtLoop& loop, LiveDisk& disk, int number, tgt::Unit& unit, tgt::Handler hook)
    : loop_(loop),
      disk_(disk),
      number_(number),
      unit_(unit),
      store_(disk.engine().data().view({})),
      volume_(store_, disk.engine().volume(number), block_size_of(unit)),
      signals_(loop, disk, number, unit),
      original_operations_(unit.device_type.operations),
      write_cache_shown_(disk.engine().hardware().write_cache_enabled()),
      retry_timer_(loop.events().clock(), [this] { retry_parked(); }) {
  if (block_size_of(unit) < disk.block_size()) {
    throw InputError(
        fmt::format("a block of this disk has at least {0} bytes; give --blocksize {0}",
                    disk.block_size().count()));
  }
  tgt::describe(unit, disk.describe(number));
  tgt::show_write_cache(unit, write_cache_shown_);

  auto& operations = unit.device_type.operations;
  for (const std::uint8_t opcode : kModeSenses) {
    operations[opcode].handler = hook;
  }
  for (const std::uint8_t opcode : kModeSelects) {
    operations[opcode].handler = hook;
  }
  for (const std::uint8_t opcode : kVerifies) {
    operations[opcode].handler = hook;
  }
  for (const std::uint8_t opcode : {wire::kReadBuffer, wire::kWriteBuffer}) {
    operations[opcode].handler = hook;
  }
  // tgt answers GET LBA STATUS by seeking in the unit's file, and this unit has none.
  for (const auto* action = operations[kServiceActionIn].service_actions;
       action->handler != nullptr; ++action) {
    service_actions_.push_back(
        {action->code, action->code == kGetLbaStatus ? hook : action->handler});
  }
  service_actions_.push_back({});
  operations[kServiceActionIn].service_actions = service_actions_.data();
}

Lun::~Lun() { unit_.device_type.operations = original_operations_; }

bool Lun::reconcile_write_cache() {
  const Hardware& drive = disk_.engine().hardware();
  if (const bool shown = tgt::shows_write_cache(unit_); shown != write_cache_shown_) {
    drive.enable_write_cache(shown);
  } else if (drive.write_cache_enabled() != shown) {
    tgt::show_write_cache(unit_, !shown);
    tgt::announce_mode_change(unit_);
  }
  return write_cache_shown_ = drive.write_cache_enabled();
}

void Lun::end_session(std::uint64_t nexus) {
  signals_.end_session(nexus);
  std::erase_if(parked_, [this, nexus](tgt::Command* command) {
    if (command->nexus != nexus) {
      return false;
    }
    awaiting_lease_.erase(command);
    loop_.finish(*command, scsi::kAborted);
    return true;
  });
}

void Lun::submit(tgt::Command& command) {
  const auto awaited_lease = awaiting_lease_.extract(&command);
  // The session may have ended while the command waited in tgtd's queue behind an ORDERED command.
  if (tgt::has_ended(command.nexus)) {
    loop_.finish(command, scsi::kAborted);
    return;
  }
  const std::optional<scsi::BlockCdb> cdb = scsi::decode(tgt::cdb_of(command));
  const ClientId client = disk_.client_of(command);
  if (const scsi::Result refusal = cdb ? admit(command, *cdb, client) : scsi::kInvalidOpcode;
      !refusal.good()) {
    loop_.finish(command, refusal);
    return;
  }
  if (cdb->action != scsi::Action::kRead) {
    tgt::set_transferred(command.in, Bytes{});  // Else tgtd would send a buffer that nobody filled.
  }
  scsi::BlockCommand block(volume_, *cdb, tgt::bytes_of(command.in), tgt::bytes_of(command.out));
  if (!block.plan().op) {
    loop_.finish(command, block.plan().result);
    return;
  }

  const Cause cause = cdb->group == wire::kSignalGroup ? Cause::kSignal : Cause::kDemand;
  const bool durable = must_be_durable(block.plan());
  const IoStatus refusal = disk_.execute(command, std::move(block), client, cause, durable);
  if (refusal == IoStatus::kLeaseHeld) {
    await_lease(command, client,
                awaited_lease ? awaited_lease.mapped() : disk_.engine().clock().now());
  } else if (refusal == IoStatus::kNotYet && !park(command)) {
    loop_.finish(command, scsi::kBusy);
  }
}

scsi::Result Lun::admit(const tgt::Command& command, const scsi::BlockCdb& cdb, ClientId client) {
  const Engine& engine = disk_.engine();
  if (engine.workload().client(client).outstanding >= LiveDisk::kMaxOutstandingPerClient) {
    return scsi::kQueueFull;
  }
  const bool only_reads = cdb.action == scsi::Action::kRead ||
                          cdb.action == scsi::Action::kVerify ||
                          cdb.action == scsi::Action::kPrefetch;
  return fence_.admit(command.nexus, engine.faults().power_losses(), engine.faults().fences(),
                      only_reads);
}

// A holder keeps its lease until it has been silent for long enough, also if it has logged out.
void Lun::await_lease(tgt::Command& command, ClientId client, Instant since) {
  if (disk_.engine().clock().now() < since + kLongestWaitForALease && park(command)) {
    awaiting_lease_[&command] = since;
    return;
  }
  if (!std::exchange(warned_of_lease_, true)) {
    const ClientId holder = disk_.engine().hardware().lease(number_, client);
    const WorkloadMonitor& names = disk_.engine().workload();
    spdlog::warn(
        "{} cannot use LUN {} while {} has its lease; `ctl set fast.lease 0` lets them share",
        names.client(client).name, number_, names.client(holder).name);
  }
  loop_.finish(command, scsi::kReserved);
}

bool Lun::park(tgt::Command& command) {
  if (parked_.size() >= LiveDisk::kMaxOutstandingPerClient) {
    return false;
  }
  parked_.push_back(&command);
  // The delay counts from the wall clock. Otherwise a retry that takes longer than the delay would
  // be due again at once, and tgtd would never read the shim's reply that the read waits for.
  if (!retry_timer_.running()) {
    retry_timer_.start_at(loop_.events().wall_time() + kStoreRetryDelay);
  }
  return true;
}

bool Lun::must_be_durable(const scsi::Plan& plan) {
  return plan.op == Op::kFlush || (plan.writes() && (!reconcile_write_cache() || plan.fua ||
                                                     (unit_.open_flags & O_SYNC) != 0));
}

void Lun::retry_parked() {
  for (tgt::Command* command : std::exchange(parked_, {})) {
    submit(*command);
  }
}

int Lun::intercept(int host, tgt::Command& command) {
  const auto opcode = std::to_integer<std::uint8_t>(command.cdb[0]);
  // A refusal goes through the loop, because tgtd frees a closed connection's command as soon as it
  // has its status, and that is not safe while tgtd walks its queue.
  if (const auto refusal = tgt::has_ended(command.nexus) ? std::optional(scsi::kAborted)
                                                         : pdu::refusal_in(tgt::cdb_of(command))) {
    loop_.finish(command, *refusal);
    TgtLoop::hold(command);
    return 0;
  }
  if (opcode == wire::kReadBuffer) {
    signals_.read_buffer(command);
    TgtLoop::hold(command);
    return 0;
  }
  if (opcode == wire::kWriteBuffer) {
    tgt::set_transferred(command.in, Bytes{});
    return tgt::set_result(command, signals_.write_buffer(command));
  }
  if (opcode == kServiceActionIn) {
    return tgt::set_result(command, get_lba_status(command));
  }
  return std::ranges::count(kVerifies, opcode) > 0 ? verify(host, command)
                                                   : sense_or_select_mode(host, command);
}

// tgt checks the CDB, but submits a VERIFY only if it has data to compare. It would report success
// for any other without reading, so those are submitted here.
int Lun::verify(int host, tgt::Command& command) {
  const auto cdb = tgt::cdb_of(command);
  const int status =
      original_operations_[std::to_integer<std::size_t>(cdb[0])].handler(host, &command);
  if (status == 0 && (std::to_integer<std::uint8_t>(cdb[1]) & kByteCheck) == 0) {
    command.out.length = 0;
    submit(command);
    TgtLoop::hold(command);
  }
  return status;
}

int Lun::sense_or_select_mode(int host, tgt::Command& command) {
  const auto opcode = std::to_integer<std::uint8_t>(command.cdb[0]);
  reconcile_write_cache();
  tgt::show_sense_format(unit_);
  const int status = original_operations_[opcode].handler(host, &command);
  reconcile_write_cache();
  if (status == 0 && std::ranges::count(kModeSelects, opcode) > 0) {
    tgt::select_sense_format(command);
  }
  return status;
}

scsi::Result Lun::get_lba_status(tgt::Command& command) {
  const auto cdb = tgt::cdb_of(command);
  const std::size_t room = kStatusRoom.load(cdb);
  std::vector<std::byte> data;
  const scsi::Result result =
      volume_.describe_provisioning(kStatusFirstBlock.load(cdb), Bytes(room), data);
  tgt::set_reply(command, std::span(data).first(std::min(room, data.size())));
  return result;
}

}  // namespace prostore
