#pragma once

#include "engine/data_stack.h"
#include "engine/timing_stack.h"

namespace prostore {

// Runs every command, for tgt and for the simulator alike. It checks the request's lease, moves its
// bytes through the data stack, submits it to the timing stack, and sets its status.
class Executor {
 public:
  Executor(const Hardware& hardware, Actuator& actuator, DataStack& data, TimingStack& timing)
      : hardware_(hardware), actuator_(actuator), data_(data), timing_(timing) {}

  // Engine::execute has the contract.
  bool execute(Request& request);

  // Call when the timing stack answers a request. It starts the next pass, or ends the request.
  void on_answer(Request& request);

 private:
  bool has_lease(const Request& request) const;

  const Hardware& hardware_;
  Actuator& actuator_;
  DataStack& data_;
  TimingStack& timing_;
};

}  // namespace prostore
