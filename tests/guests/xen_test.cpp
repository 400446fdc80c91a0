// Real Xen, with two DomUs on two partitions of a LUN that Dom0 attached.
#include "tests/guests/xen_setup.h"

namespace prostore {
namespace {

TEST_F(Xen, AnUnmodifiedDomuReadsPushedBlocksFromDom0UnlessTheyAreStale) {
  without_agent(two);
  const auto push = [this](int offset) {
    const std::int64_t pushed = figure("/signals/bytes_pushed");
    target.ctl({"push", "1M", two.on_lun(offset)});
    return comes_to("/signals/bytes_pushed", pushed + (1_MiB).count());
  };
  const std::string read_by_kernel = "awk '{print $3}' /sys/block/loop0/stat";
  ASSERT_TRUE(target.qemu_io({"write -P 1 " + two.on_lun(8) + " 2M"}));
  const std::string before_push = dom0.run(read_by_kernel);
  ASSERT_TRUE(push(8) && push(9));
  EXPECT_EQ(dom0.run(read_by_kernel), before_push) << "Dom0's page cache took a copy";

  const std::int64_t reads = figure("/demand/reads");
  EXPECT_TRUE(two.reads(1, 8));
  EXPECT_EQ(figure("/demand/reads"), reads);

  ASSERT_TRUE(target.qemu_io({"write -P 2 " + two.on_lun(9) + " 1M"}));
  EXPECT_TRUE(two.reads(2, 9));
}

TEST_F(Xen, ADomusFlushReachesTheDisk) {
  const std::int64_t flushes = figure("/demand/flushes");
  one.write_and_flush(3, 12, 1);
  EXPECT_GT(figure("/demand/flushes"), flushes);
  EXPECT_TRUE(target_has(one, 3, 12, 1));
}

TEST_F(Xen, ALostWriteOfAnUnmodifiedDomuIsRepairedFromTheCopyInDom0) {
  without_agent(one);
  target.ctl({"set", "idle.wait", "1h"});
  target.ctl({"enable", "read-after-write"});
  const std::int64_t kept = figure("/signals/bytes_pushed");
  const std::int64_t returned = figure("/signals/bytes_pulled");
  target.ctl({"fault", "lost-write"});
  one.write_and_flush(4, 16, 1);
  // These crowd the lost write's copy out of the drive, which sends the oldest first.
  one.write_and_flush(5, 17, 4);
  EXPECT_TRUE(
      eventually([&] { return figure("/signals/bytes_pushed") >= kept + (3_MiB).count(); }));

  target.ctl({"set", "idle.wait", "50ms"});
  EXPECT_TRUE(comes_to("/read_after_write/pending", 0));
  target.ctl({"disable", "read-after-write"});
  EXPECT_EQ(figure("/read_after_write/repaired"), 1);
  EXPECT_GT(figure("/signals/bytes_pulled"), returned);
  EXPECT_TRUE(target_has(one, 4, 16, 1));
}

TEST_F(Xen, ADomusWriteGoesStraightToTheDisk) {
  one.shell->run(Domu::pattern(17, 1) +
                 " | dd of=/dev/xvda bs=1M seek=22 iflag=fullblock oflag=direct");
  EXPECT_TRUE(target_has(one, 17, 22, 1));
}

// With no cache to wait in, the writes of a DomU that answers late count as demand.
TEST_F(Xen, FlushingCleansBothDomusAndCountsAsPulled) {
  with_agent(one);
  with_agent(two);
  one.dirty(6, 24, 4);
  two.dirty(7, 32, 4);
  ASSERT_TRUE(comes_to_be_dirty(8_MiB));
  const std::int64_t pulled = figure("/signals/bytes_pulled");
  const std::int64_t demanded = figure("/demand/bytes_written");

  target.ctl({"enable", "flush"});
  EXPECT_TRUE(is_drained(one, 6, 24, 4) && is_drained(two, 7, 32, 4));
  EXPECT_TRUE(comes_to_be_dirty({}));
  EXPECT_GT(figure("/signals/bytes_pulled"), pulled);
  EXPECT_LT(figure("/demand/bytes_written") - demanded, (8_MiB).count());
  EXPECT_TRUE(target_has(one, 6, 24, 4) && target_has(one, 0, 32, 4));
  EXPECT_TRUE(target_has(two, 7, 32, 4) && target_has(two, 0, 24, 4));
}

TEST_F(Xen, ARangeReachesOnlyItsOwners) {
  with_agent(one);
  with_agent(two);
  one.dirty(8, Domu::kDiskMib - 2, 2);
  two.dirty(9, 0, 4);
  ASSERT_TRUE(comes_to_be_dirty(6_MiB));
  // On a busy machine a DomU may answer too late for the first.
  const auto pull_until = [this](const Words& range, const std::function<bool()>& arrived) {
    return eventually([&] {
      const std::int64_t answered = figure("/signals/answered");
      target.ctl(Words{"pull"} + range);
      return eventually([&] { return figure("/signals/answered") > answered; }) && arrived();
    });
  };

  const std::string untouched = one.last_signal();
  EXPECT_TRUE(pull_until({"1M", two.on_lun(2)}, [this] { return target_has(two, 9, 2, 1); }));
  EXPECT_THAT(two.last_signal(), testing::EndsWith(" pull 4096 2048 0"));
  EXPECT_EQ(one.last_signal(), untouched);

  EXPECT_TRUE(pull_until({"2M", two.on_lun(-1)}, [this] {
    return target_has(one, 8, Domu::kDiskMib - 1, 1) && target_has(two, 9, 0, 1);
  }));
  EXPECT_TRUE(target_has(one, 0, Domu::kDiskMib - 2, 1) && target_has(two, 0, 1, 1));
  EXPECT_TRUE(comes_to_be_dirty(3_MiB));
}

TEST_F(Xen, AFileIsPulledFromADomuWhileACleanOneIsSkipped) {
  with_agent(one);
  with_agent(two);
  await_clean_report(one);
  const std::string untouched = one.last_signal();
  // In the second half, clear of what the other tests use.
  two.shell->run("printf '128M,64M' | sfdisk --quiet /dev/xvda && mkfs.ext4 -q -b 4096 /dev/xvda1");
  two.shell->run("mount -o noinit_itable /dev/xvda1 /mnt && fallocate -l 2M /mnt/file && sync");
  const int block =
      std::stoi(two.shell->run("filefrag -e /mnt/file | awk '$1 == \"0:\" {print $4}'"));
  two.shell->run(Domu::pattern(10, 2) + " | dd of=/mnt/file bs=1M iflag=fullblock conv=notrunc");

  target.ctl({"enable", "flush"});
  const Bytes place = 1_MiB * (two.first_mib + 128) + kPageSize * block;
  EXPECT_TRUE(eventually([&] {
    std::this_thread::sleep_for(500ms);
    return target.qemu_io({fmt::format("read -P 10 {} 2M", place.count())});
  }));
  EXPECT_EQ(one.last_signal(), untouched);
  two.shell->await("umount /mnt");
}

TEST_F(Xen, APausedDomuHoldsUpNoOtherAndIsDrainedWhenItGoesOn) {
  with_agent(one);
  with_agent(two);
  one.dirty(11, 40, 2);
  two.dirty(12, 40, 2);
  ASSERT_TRUE(comes_to_be_dirty(4_MiB));
  dom0.run("xl pause one");
  target.ctl({"enable", "flush"});
  EXPECT_TRUE(is_drained(two, 12, 40, 2));
  EXPECT_TRUE(comes_to_be_dirty({}));
  EXPECT_TRUE(target_has(one, 0, 40, 2));
  dom0.run("xl unpause one");
  EXPECT_TRUE(is_drained(one, 11, 40, 2));
}

TEST_F(Xen, ADomuThatLiesOrFloodsHoldsUpNoOther) {
  without_agent(one);
  with_agent(two);
  const std::int64_t pulled = figure("/signals/bytes_pulled");
  one.shell->run(R"(node=prostore/51712
    while read -r _ id _ < <(xenstore-read $node/signal); do
      xenstore-write $node/report "1 $id 999999999 999999999999"; sleep 0.2
    done >/dev/null 2>&1 &)");
  target.ctl({"enable", "flush"});
  dom0.await("grep 'writes that it did not make' /tmp/attach.log");
  two.dirty(13, 48, 2);
  EXPECT_TRUE(is_drained(two, 13, 48, 2));
  EXPECT_LE(figure("/signals/bytes_pulled"), pulled + (2_MiB).count());

  // Answers to a signal that was never sent, as raw WRITEs (type 11): a process each is too slow.
  one.shell->run(R"(kill $!
    perl -e 'open $bus, "+<", "/dev/xen/xenbus"; $body = "$ARGV[0]\0" . "1 1 0 0";
      sysread $bus, $_, 64 while syswrite $bus, pack("L4", 11, 0, 0, length $body) . $body' \
      $node/report &)");
  dom0.await("xenstore-read /local/domain/$(xl domid one)/prostore/51712/report | grep '1 1 0 0'");
  two.dirty(14, 48, 2);
  EXPECT_TRUE(is_drained(two, 14, 48, 2));
  EXPECT_EQ(one.shell->attempt("kill $!; wait $!").status, 128 + SIGTERM);
  with_agent(one);  // It is ready only if Dom0 hears this DomU again.
}

TEST_F(Xen, ADomuCanWriteOnlyItsOwnReportAndCannotPlayDom0) {
  without_agent(one);
  const std::string other = "/local/domain/" + dom0.run("xl domid two") + "/prostore/51712";
  EXPECT_EQ(dom0.attempt("xenstore-read " + other + "/signal").status, 0);
  EXPECT_NE(one.shell->attempt("xenstore-read " + other + "/signal").status, 0);
  EXPECT_NE(one.shell->attempt("xenstore-write " + other + "/report ''").status, 0);
  EXPECT_NE(one.shell->attempt("xenstore-write prostore/51712/signal ''").status, 0);
  const Answer refusal = one.shell->attempt("prostore agent /dev/xvda --xen");
  EXPECT_EQ(refusal.status, 2);
  EXPECT_THAT(refusal.output, HasSubstr("--xen is for Dom0"));
}

TEST_F(Xen, ADomuThatBootsAgainIsFoundAgain) {
  dom0.run("xl destroy two");
  two.has_agent = false;
  two.shell = &setup.host.start_domu("two", {"phy:/dev/loop0p2,xvda,w"});
  with_agent(two);
  two.dirty(15, 56, 1);
  target.ctl({"enable", "flush"});
  EXPECT_TRUE(is_drained(two, 15, 56, 1));
}

TEST_F(Xen, AnAgentWaitsForAShimOverOpenIscsiAndOutlivesIt) {
  log_in(dom0);
  dom0.await("test -b /dev/sdb");
  dom0.run("xl block-attach one phy:/dev/sdb,xvdb,w");
  one.shell->await("test -b /dev/xvdb");
  one.shell->run("prostore agent /dev/xvdb >/tmp/xvdb.log 2>&1 & waiter=$!");
  one.shell->await("grep 'no shim in Dom0 serves /dev/xvdb' /tmp/xvdb.log");
  target.ctl({"enable", "flush"});

  for (const int signal : {SIGKILL, SIGTERM}) {
    setup.page.follow("With open-iscsi in Dom0", dom0);
    one.shell->await("grep -x 'ready /dev/xvdb' /tmp/xvdb.log");
    one.dirty(signal, 8, 1, "xvdb");
    dom0.await(
        fmt::format("sleep 0.5; dd if=/dev/sdb bs=1M skip=8 count=1 iflag=direct | cmp - <({})",
                    Domu::pattern(signal, 1)));
    EXPECT_EQ(dom0.attempt(fmt::format("kill -{} $!; wait $!", signal)).status,
              signal == SIGTERM ? 0 : 128 + signal);
  }
  one.shell->await("tail -n 1 /tmp/xvdb.log | grep 'no shim in Dom0'");

  one.shell->run("exec 7<&-");
  dom0.run("xl block-detach one xvdb && " + kNode + " --logout");
  EXPECT_EQ(one.shell->attempt("wait $waiter").status, 1);
  one.shell->run("grep '/dev/xvdb has gone' /tmp/xvdb.log");
}

TEST_F(Xen, WithACacheInDom0AllThatFlushingBringsIsPulledAndStoppingWritesBack) {
  without_agent(one);
  without_agent(two);
  setup.stop();
  setup.attach("--cache 256M --expiry 1h");
  with_agent(one);
  with_agent(two);
  one.dirty(18, 24, 4);
  two.dirty(19, 32, 4);
  ASSERT_TRUE(comes_to_be_dirty(8_MiB));
  const std::int64_t pulled = figure("/signals/bytes_pulled");
  const std::int64_t demanded = figure("/demand/writes");

  target.ctl({"enable", "flush"});
  EXPECT_TRUE(comes_to("/signals/bytes_pulled", pulled + (8_MiB).count()));
  EXPECT_TRUE(comes_to_be_dirty({}));
  target.ctl({"disable", "flush"});
  for (Domu* domu : {&one, &two}) {
    domu->shell->run("sync /dev/xvda; exec 7<&-");
    without_agent(*domu);
  }
  EXPECT_EQ(figure("/demand/writes"), demanded);
  EXPECT_TRUE(target_has(one, 18, 24, 4) && target_has(two, 19, 32, 4));

  one.shell->run(Domu::pattern(16, 1) +
                 " | dd of=/dev/xvda bs=1M seek=64 iflag=fullblock oflag=direct");
  setup.stop();
  EXPECT_TRUE(target_has(one, 16, 64, 1));
  EXPECT_THAT(dom0.run("xenstore-ls -f; losetup"),
              testing::Not(testing::AnyOf(HasSubstr("prostore/"), HasSubstr("loop0"))));
  EXPECT_EQ(setup.page.headings().size(), 5) << "a section of the page has no test";
}

}  // namespace
}  // namespace prostore
