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
    if (task.work) {
      task.work->payload().aborted = true;  // The device may be using the command's buffer.
    } else {
      loop_.finish(*std::exchange(task.command, nullptr), scsi::kAborted);
    }
  }
  const ClientId client = session.mapped();
  if (std::ranges::none_of(clients_, [client](auto other) { return other.second == client; })) {
    engine().on_departure(client);
  }
}

LiveDisk::Task* LiveDisk::start_task(tgt::Command& command, const Timing& timing) {
  const scsi::Effect& effect = timing.effect;
  if (!effect.op) {
    loop_.finish(command, effect.result);
    return nullptr;
  }
  if (spare_.empty()) {
    spare_.push_back(&tasks_.emplace_back());
  }
  Task* task = spare_.back();
  spare_.pop_back();
  *task = {.command = &command,
           .request = {.op = *effect.op,
                       .extent = effect.extent,
                       .client = timing.client,
                       .cause = timing.cause,
                       .fua = effect.fua},
           .result = effect.result,
           .then_op = effect.then_op,
           .waits = 1,
           .power_losses = engine().faults().power_losses()};
  return task;
}

void LiveDisk::finish_in_time(tgt::Command& command, const Timing& timing) {
  Task* task = start_task(command, timing);
  if (task == nullptr) {
    return;
  }
  if (timing.durable && task->result.good() && store().persistent()) {
    ++task->waits;
    syncer_.sync([this, task](IoStatus status) {
      task->result = scsi::to_result(status);
      end_wait(*task);
    });
  }
  submit(*task, task->request.op);
}

void LiveDisk::finish_at_device(tgt::Command& command, const Timing& timing, DeviceCommand work) {
  Task* task = start_task(command, timing);
  if (task == nullptr) {
    return;
  }
  task->request.fua = timing.effect.fua || (timing.durable && timing.effect.writes());
  task->request.on_done = [this, task] { conclude(*task); };
  task->work = std::move(work);
  disk_.device()->attach(task->request, task->work->payload());
  engine().submit(task->request);
}

// Pushed copies go out of date only now. Until a write has completed, a pushed read can still get
// the old data, and no other read has got the new. One that failed may have changed some sectors.
void LiveDisk::conclude(Task& task) {
  if (task.work->effect().writes()) {
    engine().actuator().on_write(task.request.client, task.work->payload().touches);
  }
  loop_.finish(*std::exchange(task.command, nullptr), task.work->conclude());
  task.work.reset();
  spare_.push_back(&task);
}

void LiveDisk::submit(Task& task, Op op) {
  task.request.op = op;
  task.request.on_done = [this, &task] {
    if (const std::optional<Op> next = std::exchange(task.then_op, std::nullopt)) {
      submit(task, *next);
    } else {
      task.due = engine().clock().now();
      end_wait(task);
    }
  };
  engine().submit(task.request);
}

void LiveDisk::end_wait(Task& task) {
  if (--task.waits == 0) {
    const bool interrupted = task.power_losses != engine().faults().power_losses();
    if (tgt::Command* command = std::exchange(task.command, nullptr)) {
      loop_.finish(*command, interrupted ? scsi::kPoweredOn : task.result,
                   {task.due, &disk_.lateness()});
    }
    task.request.unwritten = nullptr;
    spare_.push_back(&task);
  }
}

}  // namespace prostore
