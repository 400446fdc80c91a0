#pragma once

#include "initiator_shim/iscsi/link.h"

namespace prostore {

// Plain block access to a LUN over its own iSCSI session, with no cache and no signals.
class IscsiDisk {
 public:
  // Runs `loop` until it has logged in and knows the LUN's size. Throws InputError or Failure.
  IscsiDisk(EventLoop& loop, const IscsiLogin& login)
      : session_(loop, login), link_(loop, session_) {}

  BlockLink& link() { return link_; }

 private:
  IscsiSession session_;
  IscsiLink link_;
};

}  // namespace prostore
