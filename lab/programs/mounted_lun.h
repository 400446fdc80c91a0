#pragma once

#include <optional>

#include "lab/programs/shell.h"
#include "lab/sim/program_config.h"
#include "os/process.h"
#include "os/temporary_directory.h"

namespace prostore {

// A client machine in small: `prostore attach --loop` on one LUN of a testbed, ext4 on that, and a
// cgroup for the programs that use it. All of it goes away when this is destroyed, whatever state
// it is in. Every method may throw Failure.
class MountedLun {
 public:
  enum class Content { kBlank, kFormatted };

  // Of `config` it takes the LUN and the two sizes of memory.
  MountedLun(LiveTestbed& testbed, const ProgramConfig& config, Content content);

  // No client of a scenario can have this name.
  static std::string initiator() { return LiveTestbed::initiator_for("the.program"); }

  // At the root of the file system. A status other than zero is a Failure, that starts with `role`.
  ShellOutcome run(const std::string& role, const std::string& line);
  // Writes everything back first. Without this call, dirty data is thrown away.
  void close();

 private:
  // The process, which also gives up its loop device.
  class Attachment {
   public:
    explicit Attachment(const std::vector<std::string>& arguments);
    Attachment(const Attachment&) = delete;
    Attachment& operator=(const Attachment&) = delete;
    ~Attachment() { stop(); }

    const std::string& device() const { return device_; }
    // False unless all was written back.
    bool stop();

   private:
    Pipe ready_ = make_pipe();
    Process process_;
    std::string device_;
  };

  class Ext4Mount {
   public:
    // `point` is canonical, and in a folder of its own. It kills `users` before it unmounts.
    Ext4Mount(const std::string& device, std::filesystem::path point, const MemoryGroup& users);
    Ext4Mount(const Ext4Mount&) = delete;
    Ext4Mount& operator=(const Ext4Mount&) = delete;
    ~Ext4Mount();

    // False if it had to be detached while something still used it.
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
