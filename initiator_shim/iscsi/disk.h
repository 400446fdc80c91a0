#pragma once

#include "initiator_shim/iscsi/link.h"

namespace prostore {

// A LUN over a login of its own, with no cache and no signals.
class IscsiDisk {
 public:
  // Runs `loop` until it is ready. Throws InputError or Failure.
  IscsiDisk(EventLoop& loop, const IscsiLogin& login)
      : session_(loop, login), link_(loop, session_) {}

  BlockLink& link() { return link_; }

 private:
  IscsiSession session_;
  IscsiLink link_;
};

}  // namespace prostore
