#pragma once

#include <unordered_map>

#include <functional>
#include <memory>
#include <string>

#include "core/units.h"
#include "target/module/send_queue.h"

namespace prostore {

// Stands between tgtd and its TCP connections, by taking the place of some functions of its
// transport. That is how the module checks PDUs, bounds memory, survives a client that stops
// reading, and hears of logins and disconnections; tgtd offers a backing store none of that.
//
// There is one, and it lasts as long as the process.
class Connections {
 public:
  // Bounds on the buffers of commands that have arrived and are not yet answered. So that silent
  // clients cannot starve the others, a connection that has no buffer may always have one.
  static constexpr Bytes kMostBytesPerConnection = 256_MiB;
  static constexpr Bytes kMostBytesInAll = 1_GiB;
  // Far beyond what an initiator that keeps to its command window can have.
  static constexpr int kMostTasksPerConnection = 16'384;
  // tgtd counts a command as active until its answer is sent, and resets and ORDERED commands wait
  // for active ones. A client that holds those up, and has read nothing for this long, is dropped.
  static constexpr Duration kLongestObstruction = 5s;

  struct Hooks {
    // Whether the bounds on length and memory apply to commands for this LUN.
    std::function<bool(int target, int lun)> is_bounded;
    // Whether this tgtd's lists of initiators have their names in lower case.
    std::function<bool()> folds_names;
    std::function<void(std::uint64_t nexus)> on_session_end;
  };

  // Throws Failure if this tgtd's layout is not the known one, and has then changed nothing.
  Connections(EventLoop& loop, Hooks hooks);
  Connections(const Connections&) = delete;
  Connections& operator=(const Connections&) = delete;

 private:
  struct State {
    State(EventLoop& loop, const tgt::Transport& tcp, tgt::Connection& connection)
        : output(loop, tcp, connection) {}

    SendQueue output;
    Bytes buffered;
    Duration stuck_for{};
    // The header that the initiator sent, kept while pdu::replace_command's stand-in takes its
    // place. It is put back for the next read, because tgtd has yet to check its digest.
    std::optional<tgt::PduHeader> true_header;
  };

  // Gives tgtd a plain function that calls `Method`, and that returns -1 or null if it throws.
  template <auto Method, class Result, class... Arguments>
  static Result enter(tgt::Connection* connection, Arguments... arguments) noexcept;

  ssize_t read(tgt::Connection& connection, void* buffer, std::size_t size);
  ssize_t write(tgt::Connection& connection, void* buffer, std::size_t size);
  void watch(tgt::Connection& connection, int events);
  int complete_login(tgt::Connection& connection) const;
  void* allocate_buffer(tgt::Connection& connection, std::size_t size);
  void free_buffer(tgt::Connection& connection, void* buffer);
  void force_close(tgt::Connection& connection) const;
  std::size_t close(tgt::Connection& connection);
  void release(tgt::Connection& connection);

  State& state_of(tgt::Connection& connection);
  // Checks the PDU header that has just been read, and replaces a command that is over the bounds
  // with a stand-in. Gives false if the connection must close.
  bool admit(tgt::Connection& connection, State& state);
  bool has_room(const State& state, Bytes size) const;
  void sweep();
  void log_once(std::string message);

  static inline Connections* instance_ = nullptr;

  EventLoop& loop_;
  Hooks hooks_;
  tgt::Transport tcp_{};  // tgtd's original functions.
  std::unordered_map<tgt::Connection*, std::unique_ptr<State>> states_;
  std::unordered_map<const void*, Bytes> buffers_;
  Bytes buffered_;
  std::string last_message_;
  Timer sweeper_;
};

}  // namespace prostore
