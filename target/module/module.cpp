// The module's entry points. It gets into a tgtd in one of two ways:
//
// - Installed, tgtd loads it and calls `register_bs_module`.
// - `prostore serve` preloads it. It then registers under another name, since an installed copy of
//   a different version may be there too, and ends tgtd when its supervisor has gone.

#include <fcntl.h>
#include <malloc.h>
#include <sys/epoll.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "core/error.h"
#include "target/module/lun_table.h"
#include "target/module/tgt_check.h"
#include "target/module/tgt_command.h"
#include "target/supervisor/contract.h"

namespace prostore {
namespace {

// No exception may cross into tgtd.
template <class Body>
bool succeeds(const Body& body) noexcept {
  try {
    body();
    return true;
  } catch (const std::exception& error) {
    log_to_tgtd(error.what());
    return false;
  }
}

int intercept(int host, tgt::Command* command);

// Never destroyed: tgtd's loop points into it until the process ends.
LunTable& enter() {
  static auto* const table = new LunTable(intercept);
  table->loop().enter();
  return *table;
}

int intercept(int host, tgt::Command* command) {
  int status = 0;
  const bool done =
      succeeds([&] { status = enter().find(*command->unit)->intercept(host, *command); });
  return done ? status : tgt::set_result(*command, scsi::kInternalFailure);
}

int submit(tgt::Command* command) {
  const bool accepted = succeeds([command] {
    Lun* lun = enter().find(*command->unit);
    if (lun == nullptr) {
      throw Failure("a command came for a LUN without a backing store");
    }
    lun->submit(*command);
    TgtLoop::hold(*command);
  });
  return accepted ? 0 : EIO;
}

// tgtd allocates a buffer for each command. Left to itself, malloc gives the large ones back to the
// kernel, and faulting them in again takes most of a large read's time.
void keep_buffers_mapped() {
  mallopt(M_MMAP_THRESHOLD, static_cast<int>((16_MiB).count()));
  mallopt(M_TRIM_THRESHOLD, static_cast<int>((64_MiB).count()));
}

template <tgt::BackingStore& Store>
tgt::AdminStatus init(tgt::Unit* unit, const char* options) {
  const bool ready = succeeds([&] {
    if (unit->device_type.type != tgt::DeviceType::kDisk) {
      throw InputError("this store is for disks only; leave out --device-type");
    }
    tgt::check_unit(*unit, Store);
    keep_buffers_mapped();
    Store.opcodes = tgt::get_backingstore_template("rdwr")->opcodes;
    for (const std::uint8_t opcode : {wire::kReadBuffer, wire::kWriteBuffer}) {
      Store.opcodes[opcode / 64] |= std::uint64_t{1} << opcode % 64;
    }
    enter().add(*unit, options == nullptr ? "" : options);
  });
  return ready ? 0 : tgt::kAdminFailure;
}

int open(tgt::Unit* unit, const char* path, int* fd, std::uint64_t* size) {
  *fd = -1;
  return succeeds([&] { *size = enter().open(*unit, path).count(); }) ? 0 : -1;
}

// Reports on standard error: a tgtd that fails the check may have no log that we can call.
template <tgt::BackingStore& Store>
bool register_store(const char* name) noexcept {
  try {
    tgt::check_daemon();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s%s\n", supervision::kLogPrefix, error.what());
    return false;
  }
  Store = {.name = name,
           .open = open,
           .close = [](tgt::Unit* unit) { succeeds([unit] { enter().close(*unit); }); },
           .init = init<Store>,
           .exit = [](tgt::Unit* unit) { succeeds([unit] { enter().remove(*unit); }); },
           .submit = submit,
           .open_flags = O_SYNC};
  return tgt::register_backingstore_template(&Store) == 0;
}

tgt::BackingStore installed_store;
tgt::BackingStore preloaded_store;

void remove_folder() {
  std::error_code ignored;
  if (const char* folder = std::getenv(supervision::kFolderVariable)) {
    std::filesystem::remove_all(folder, ignored);
  }
}

// Errors are ignored here: if tgtd does not get an account, the supervisor fails when it binds it.
void add_accounts() {
  std::ifstream file(supervision::kAccountsFile);
  for (std::string user, secret; &tgt::account_add != nullptr && file >> user >> secret;) {
    tgt::account_add(user.data(), secret.data());
  }
  unlink(supervision::kAccountsFile);
}

// The supervisor holds the other end of standard input, so it closes however the supervisor ends.
void on_supervisor_gone(int /*fd*/, int /*events*/, void* /*data*/) {
  succeeds([] { enter().abandon(); });
  remove_folder();
  _exit(EXIT_SUCCESS);
}

[[gnu::constructor]] void start_preloaded() {
  if (std::getenv(supervision::kFolderVariable) == nullptr) {
    return;
  }
  // A wrapper script on the way to tgtd gets the module too. It has nothing to register with.
  if (&tgt::register_backingstore_template == nullptr) {
    return;
  }
  // tgtd goes on to load the system's copy, if there is one, and that must not start as well.
  if (std::getenv("LD_PRELOAD") == nullptr) {
    return;
  }
  unsetenv("LD_PRELOAD");
  if (!register_store<preloaded_store>(supervision::kStoreName)) {
    remove_folder();
    _exit(EXIT_FAILURE);
  }
  // A tgtd that loses its log's reader while it starts gives up before it has an event loop.
  std::atexit(remove_folder);
  // tgtd has no event loop yet.
  static tgt::ScheduledEvent once_running;
  tgt::tgt_init_sched_event(
      &once_running,
      [](tgt::ScheduledEvent* /*event*/) {
        tgt::tgt_event_add(STDIN_FILENO, EPOLLIN, on_supervisor_gone, nullptr);
        succeeds(add_accounts);
        log_to_tgtd(supervision::kStarted);
      },
      nullptr);
  tgt::tgt_add_sched_event(&once_running);
}

}  // namespace
}  // namespace prostore

extern "C" [[gnu::visibility("default")]] void register_bs_module() {
  prostore::register_store<prostore::installed_store>("prostore");
}
