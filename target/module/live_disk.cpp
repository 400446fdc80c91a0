#include "target/module/live_disk.h"

#include "target/control/control_path.h"
#include "target/module/tgt_command.h"

namespace prostore {

LiveDisk::LiveDisk(TgtLoop& loop, const TargetConfig& config)
    : loop_(loop),
      disk_(loop.events(), config),
      syncer_(loop.events(), disk_.store()),
      control_(
          loop.events(), disk_,
          config.control.empty() ? free_control_path() : std::filesystem::path(config.control)),
      write_cache_enabled_(engine().hardware().write_cache_enabled()) {
  engine().gauges().cpu_time = [&loop] { return loop.cpu_time(); };
}

bool LiveDisk::write_cache_changed() {
  const bool enabled = engine().hardware().write_cache_enabled();
  return std::exchange(write_cache_enabled_, enabled) != enabled;
}

ClientId LiveDisk::client_of(const tgt::Command& command) {
  return clients_[command.nexus] = engine().identify(tgt::initiator_of(command));
}

void LiveDisk::end_session(std::uint64_t nexus) {
  const auto session = clients_.extract(nexus);
  if (!session) {
    return;
  }
  for (Task& task : tasks_) {
    if (task.command == nullptr || task.command->nexus != nexus) {
      continue;
    }
    if (disk_.is_real_device()) {
      task.request.status = IoStatus::kAborted;  // The device may be using the command's buffer.
    } else {
      loop_.finish(*std::exchange(task.command, nullptr), scsi::kAborted);
    }
  }
  const ClientId client = session.mapped();
  if (std::ranges::none_of(clients_, [client](auto other) { return other.second == client; })) {
    engine().on_departure(client);
  }
}

IoStatus LiveDisk::execute(tgt::Command& command, scsi::BlockCommand block, ClientId client,
                           Cause cause, bool durable) {
  if (spare_.empty()) {
    spare_.push_back(&tasks_.emplace_back());
  }
  Task& task = *spare_.back();
  Request& request = task.request = task.block.emplace(std::move(block)).prepare();
  request.client = client;
  request.cause = cause;
  request.fua = request.fua || (disk_.is_real_device() && durable && task.block->plan().writes());
  request.on_done = [this, &task] {
    task.due = engine().clock().now();
    end_wait(task);
  };
  if (!engine().execute(request)) {
    return request.status;
  }

  spare_.pop_back();
  task.command = &command;
  task.waits = 1;
  task.synced = IoStatus::kOk;
  if (disk_.is_real_device()) {
    return IoStatus::kOk;
  }
  task.block->locate_read_error(engine().faults().defects().unreadable());
  if (durable && request.status == IoStatus::kOk && disk_.store().persistent()) {
    ++task.waits;
    syncer_.sync([this, &task](IoStatus status) {
      task.synced = status;
      end_wait(task);
    });
  }
  return IoStatus::kOk;
}

void LiveDisk::end_wait(Task& task) {
  if (--task.waits > 0) {
    return;
  }
  if (tgt::Command* command = std::exchange(task.command, nullptr)) {
    const scsi::Result result = task.block->result(task.request);
    // A real device has no modelled time that the answer could be late for.
    loop_.finish(*command, result.good() ? scsi::to_result(task.synced) : result,
                 {task.due, disk_.is_real_device() ? nullptr : &disk_.lateness()});
  }
  spare_.push_back(&task);
}

}  // namespace prostore
