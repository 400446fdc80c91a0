#pragma once

#include <stdexcept>
#include <string>

namespace prostore {

// The user's flags or files are wrong. The message names the place, the cause and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The input is fine, but the machine or a peer did not do its part.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The refusal of a feature that only an emulated disk has.
inline InputError needs_emulated_disk(const std::string& cause) {
  return InputError{cause + "; use --store instead of --device for this"};
}

// Runs `action`, and puts `place` ahead of the message of any InputError from it.
template <class Action>
decltype(auto) with_error_context(const std::string& place, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    throw InputError(place.empty() ? error.what() : place + ": " + error.what());
  }
}

}  // namespace prostore
