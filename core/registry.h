#pragma once

// Calls `Type name()`, which another file defines. The macro also declares the function, so one
// line is all that a registry needs to know of an app, a scheduler or a kind of device. Use it
// in namespace prostore itself, not in an unnamed one.
#define PROSTORE_REGISTER(Type, name) \
  [] {                                \
    extern Type name();               \
    return name();                    \
  }()
