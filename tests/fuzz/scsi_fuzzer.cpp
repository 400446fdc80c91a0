// A series of block commands on a LUN between two others. Each is a CDB, the sizes of its buffers,
// and the start of the data that it sends.
#include "core/pages.h"
#include "emulator/ram_store.h"
#include "target/scsi/volume.h"
#include "tests/fuzz/fuzzer.h"

namespace prostore::fuzz {
namespace {

constexpr Extent kLun{Lba::at(1_MiB), to_sectors(1_MiB)};

void run_command(Script& script, scsi::Volume& volume) {
  std::array<std::byte, 16> raw{};
  std::ranges::copy(script.bytes(raw.size()), raw.begin());
  std::vector<std::byte> in(script.number(2));
  std::vector<std::byte> out(script.number(2));
  std::ranges::copy(script.bytes(std::min<std::size_t>(script.number(), out.size())), out.begin());
  const std::optional<scsi::BlockCdb> cdb = scsi::decode(raw);
  if (!cdb) {
    return;
  }
  const scsi::Plan plan = volume.plan(*cdb, out);
  volume.execute(*cdb, plan, in, out);
  require(!plan.op || kLun.contains(plan.extent), "a command's time is spent in its LUN");
  for (const Extent range : plan.ranges) {
    require(kLun.contains(range), "an UNMAP stays in its LUN");
  }
  volume.describe_provisioning(cdb->first_block, size_of(in), in);
}

}  // namespace

void test(std::string_view input) {
  Script script(input);
  RamStore store(512_KiB);
  const std::vector mark(kPageSize.count(), std::byte{0xa5});
  const std::array neighbours{kLun.start - to_sectors(kPageSize), kLun.end()};
  for (const Lba start : neighbours) {
    store.write(start, mark);
  }
  scsi::Volume volume(store, kLun, script.number() % 2 == 0 ? kSectorSize : kPageSize);
  while (!script.ended()) {
    run_command(script, volume);
  }
  for (const Lba start : neighbours) {
    std::vector<std::byte> page(mark.size());
    store.read(start, page);
    require(page == mark, "other LUNs are left alone");
  }
}

}  // namespace prostore::fuzz
