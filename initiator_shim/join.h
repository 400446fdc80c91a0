#pragma once

#include <memory>

#include "initiator_shim/block_link.h"

namespace prostore {

// Waits for several asynchronous operations. Give each one a `branch` as its callback, and then
// call `close`. `done` runs from inside the last of those calls, with the first error if there was
// one. The Join itself may be destroyed before then.
class Join {
 public:
  explicit Join(Done done) : state_(std::make_shared<State>(State{std::move(done)})) {}

  Done branch() const {
    ++state_->open;
    return [state = state_](std::error_code error) { state->finish(error); };
  }
  void close() const { state_->finish({}); }

 private:
  struct State {
    Done done;
    int open = 1;
    std::error_code first_error;

    void finish(std::error_code error) {
      first_error = first_error ? first_error : error;
      if (--open == 0) {
        done(first_error);
      }
    }
  };

  std::shared_ptr<State> state_;
};

}  // namespace prostore
