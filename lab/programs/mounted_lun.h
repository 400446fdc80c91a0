#pragma once

#include <optional>

#include "lab/programs/shell.h"
#include "lab/sim/program_config.h"
#include "os/process.h"
#include "os/temporary_directory.h"

namespace prostore {

// A miniature client machine: `prostore attach --loop` on one LUN of a testbed, ext4 on that loop
// device, and a cgroup for the programs that use it. The destructor removes all three, whatever
// state they are in. Every method may throw Failure.
class MountedLun {
 public:
  enum class Content { kBlank, kFormatted };

  // Attaches and mounts the LUN, and formats it first if `content` is kBlank. Of `config` it uses
  // only `lun`, `memory` and `cache`. The testbed must outlive this object.
  MountedLun(LiveTestbed& testbed, const ProgramConfig& config, Content content);

  // The iSCSI name that it logs in with. No client of a scenario can have this name.
  static std::string initiator() { return LiveTestbed::initiator_for("the.program"); }

  // Runs a shell line at the root of the file system, and waits for it. If its status is not zero,
  // throws a Failure whose message starts with `role`.
  ShellOutcome run(const std::string& role, const std::string& line);
  // Writes all dirty data back, unmounts and detaches. Destroying the object without this call
  // discards the dirty data.
  void close();

 private:
  // The `prostore attach` process. It releases its loop device when it stops.
  class Attachment {
   public:
    explicit Attachment(const std::vector<std::string>& arguments);
    Attachment(const Attachment&) = delete;
    Attachment& operator=(const Attachment&) = delete;
    ~Attachment() { stop(); }

    const std::string& device() const { return device_; }
    // Stops the process. Returns true only if it wrote all its data back.
    bool stop();

   private:
    Pipe ready_ = make_pipe();
    Process process_;
    std::string device_;
  };

  class Ext4Mount {
   public:
    // `point` must be a canonical path, alone in its parent folder. The processes in `users` are
    // killed before the file system is unmounted.
    Ext4Mount(const std::string& device, std::filesystem::path point, const MemoryGroup& users);
    Ext4Mount(const Ext4Mount&) = delete;
    Ext4Mount& operator=(const Ext4Mount&) = delete;
    ~Ext4Mount();

    // Returns false if the file system stayed busy, and had to be detached lazily.
    bool unmount();

   private:
    std::filesystem::path point_;
    const MemoryGroup& users_;
    dev_t device_ = 0;
    bool mounted_ = true;
  };

  ShellOutcome run_in(const std::filesystem::path& folder, const std::string& role,
                      const std::string& line);

  LiveTestbed& testbed_;
  bool bounded_;
  TemporaryDirectory folder_;
  MemoryGroup group_;
  Attachment attachment_;
  std::optional<Ext4Mount> mount_;
};

}  // namespace prostore
