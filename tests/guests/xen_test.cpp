// Real Xen, whose Dom0 logs in with open-iscsi.
#include "tests/guests/rig/guests.h"

namespace prostore {
namespace {

TEST(Xen, WhatADomuWritesReachesTheTarget) {
  const Target target({"--size", "1G"});
  XenHost host(target);
  log_in(host.dom0());
  Shell& domu = host.start_domu("one", {"phy:/dev/sda,xvda,w"});
  EXPECT_EQ(domu.run("cat /sys/hypervisor/type"), "xen");
  domu.run("prostore --version && test -c /dev/xen/xenbus && xenstore-read domid");
  domu.run(R"(head -c 1M /dev/zero | tr '\0' '\7' | dd of=/dev/xvda bs=64k seek=16 conv=fsync)");
  EXPECT_TRUE(target.qemu_io({"read -P 0 0 1M", "read -P 7 1M 1M"}));
}

}  // namespace
}  // namespace prostore
