#include <sys/sysmacros.h>

#include "initiator_shim/page_cache/dirty_ledger.h"
#include "initiator_shim/page_cache/file_table.h"
#include "initiator_shim/page_cache/mount_table.h"
#include "initiator_shim/page_cache/owner_map.h"
#include "tests/support/helpers.h"

namespace prostore {

std::ostream& operator<<(std::ostream& out, FileRange range) {
  return out << "file " << static_cast<int>(range.file) << ": " << range.offset << " + "
             << range.size;
}

namespace {

constexpr FileId kFirst{1};
constexpr FileId kSecond{2};
constexpr ChunkMask kAllPages = ~ChunkMask{};

FileRange chunk(FileId file, int number) { return {file, kChunkSize * number, kChunkSize}; }

TEST(DirtyLedger, GivesRunsInTheOrderInWhichTheyWereFound) {
  DirtyLedger ledger(8);
  ledger.record(chunk(kSecond, 5), 0b0110);
  ledger.record(chunk(kFirst, 0), 0b0001);
  ledger.record(chunk(kSecond, 5), 0b1110);
  EXPECT_EQ(ledger.total(), 16_KiB);
  EXPECT_THAT(ledger.files(), ElementsAre(kFirst, kSecond));

  const FileRange oldest{kSecond, kChunkSize * 5 + 4_KiB, 12_KiB};
  EXPECT_EQ(ledger.oldest_run(1_MiB), oldest);
  EXPECT_EQ(ledger.erase(oldest), 12_KiB);
  EXPECT_EQ(ledger.oldest_run(1_MiB), (FileRange{kFirst, Bytes{}, 4_KiB}));
}

TEST(DirtyLedger, ARunCrossesChunksButNotGapsFilesOrItsLimit) {
  DirtyLedger ledger(8);
  ledger.record(chunk(kFirst, 0), kAllPages);
  ledger.record(chunk(kFirst, 1), 0b1011);
  ledger.record(chunk(kFirst, 2), kAllPages);
  ledger.record(chunk(kSecond, 3), kAllPages);
  EXPECT_EQ(ledger.oldest_run(1_GiB), (FileRange{kFirst, Bytes{}, kChunkSize + 8_KiB}));
  EXPECT_EQ(ledger.oldest_run(Bytes{5000}), (FileRange{kFirst, Bytes{}, 8_KiB}));
  EXPECT_EQ(ledger.first_run({kFirst, kChunkSize * 2, 1_GiB}, 1_GiB), chunk(kFirst, 2));
}

TEST(DirtyLedger, ARunInARangeHasThePagesThatTheRangeTouches) {
  DirtyLedger ledger(8);
  ledger.record(chunk(kFirst, 0), 0b0111'1100);
  EXPECT_EQ(ledger.first_run({kFirst, 13_KiB, 4_KiB}, 1_MiB), (FileRange{kFirst, 12_KiB, 8_KiB}));
  EXPECT_EQ(ledger.first_run({kFirst, Bytes{}, 8_KiB}, 1_MiB), std::nullopt);
  EXPECT_EQ(ledger.first_run({kFirst, 13_KiB, Bytes{}}, 1_MiB), std::nullopt);
}

TEST(DirtyLedger, SaysHowMuchAScanFoundCleaned) {
  DirtyLedger ledger(8);
  ledger.record(chunk(kFirst, 0), 0b0011);
  ledger.record(chunk(kFirst, 3), 0b0001);
  ledger.record(chunk(kFirst, 4), 0b0001);
  EXPECT_EQ(ledger.record({kFirst, Bytes{}, kChunkSize * 4}, 0b0110), 8_KiB);
  EXPECT_EQ(ledger.total(), 12_KiB);
}

TEST(DirtyLedger, AChunkThatIsDirtiedAsItIsCleanedLosesItsTurn) {
  DirtyLedger ledger(8);
  ledger.record(chunk(kFirst, 0), 0b0101);
  ledger.record(chunk(kSecond, 0), 0b0001);
  ledger.record(chunk(kFirst, 0), 0b0100);
  EXPECT_EQ(ledger.oldest_run(1_MiB)->file, kFirst);
  ledger.record(chunk(kFirst, 0), 0b0101);
  EXPECT_EQ(ledger.oldest_run(1_MiB)->file, kSecond);
}

TEST(DirtyLedger, KeepsTheOldestWhenItIsFull) {
  DirtyLedger ledger(1);
  ledger.record(chunk(kFirst, 0), 0b0001);
  ledger.record(chunk(kSecond, 0), 0b0001);
  EXPECT_THAT(ledger.files(), ElementsAre(kFirst));
  ledger.erase(FileRange::whole(kFirst));
  ledger.record(chunk(kSecond, 0), 0b0001);
  EXPECT_THAT(ledger.files(), ElementsAre(kSecond));
}

TEST(OwnerMap, TranslatesSectorsToPartsOfFiles) {
  OwnerMap map(8);
  map.assign(kFirst, {{Bytes{}, sectors(100, 8)}, {1_MiB, sectors(16, 16)}});
  map.assign(kSecond, {{8_KiB, sectors(40, 8)}});
  EXPECT_THAT(map.owners_of(sectors(24, 78)),
              ElementsAre(FileRange{kFirst, 1_MiB + 4_KiB, 4_KiB}, FileRange{kSecond, 8_KiB, 4_KiB},
                          FileRange{kFirst, Bytes{}, 1_KiB}));
  EXPECT_THAT(map.owners_of(sectors(32, 8)), IsEmpty());
}

TEST(OwnerMap, BlocksBelongToTheFileThatGotThemLast) {
  OwnerMap map(8);
  map.assign(kFirst, {{Bytes{}, sectors(0, 16)}});
  map.assign(kSecond, {{Bytes{}, sectors(8, 8)}});
  map.forget(kFirst);
  EXPECT_THAT(map.owners_of(sectors(0, 16)), ElementsAre(FileRange{kSecond, Bytes{}, 4_KiB}));
  map.assign(kSecond, {});
  EXPECT_THAT(map.owners_of(sectors(0, 16)), IsEmpty());
}

TEST(OwnerMap, ForgetsTheEarliestFileToMakeRoom) {
  OwnerMap map(2);
  map.assign(kFirst, {{Bytes{}, sectors(0, 8)}});
  map.assign(kSecond, {{Bytes{}, sectors(8, 8)}, {4_KiB, sectors(24, 8)}, {8_KiB, sectors(40, 8)}});
  EXPECT_FALSE(map.knows(kFirst));
  EXPECT_EQ(map.owners_of(sectors(0, 48)).size(), 2);
}

TEST(FileTable, ForgetsTheLeastRecentFileAndThoseOfAVolume) {
  std::vector<FileId> forgotten;
  FileTable table(2, [&](FileId file) { forgotten.push_back(file); });
  const FileId first = table.use(1, "a").id;
  const FileId second = table.use(2, "a").id;
  EXPECT_EQ(table.use(1, "a").id, first);
  const FileId third = table.use(2, "b").id;
  EXPECT_THAT(forgotten, ElementsAre(second));
  EXPECT_EQ(table.find(second), nullptr);

  table.forget_volume(1);
  EXPECT_THAT(forgotten, ElementsAre(second, first));
  EXPECT_EQ(table.find(third)->handle, "b");
}

TEST(FileUse, AFileStaysOpenWhileAnotherProgramComesAndGoes) {
  EXPECT_EQ((FileUse{.opened = true}.holders_after(1)), 2);
  EXPECT_EQ((FileUse{.opened = true, .closed = true}.holders_after(1)), 1);
  EXPECT_EQ((FileUse{.closed = true}.holders_after(0)), 0);
  EXPECT_EQ((FileUse{.written = true}.holders_after(0)), 1);
}

TEST(MountTable, ReadsOptionalFieldsAndEscapesAndSkipsOtherLines) {
  std::istringstream text(
      "36 35 8:17 / /mnt/my\\040disk rw shared:1 master:2 - ext4 /dev/sdb1 rw\n"
      "37 35 8:17 /sub /a\\134040 rw - ext4 /dev/sdb1 rw\n"
      "38 35 8:17 / /cut rw -\n"
      "\n");
  EXPECT_THAT(parse_mounts(text),
              ElementsAre(Mount{makedev(8, 17), true, "/mnt/my disk", "ext4", "/dev/sdb1"},
                          Mount{makedev(8, 17), false, "/a\\040", "ext4", "/dev/sdb1"}));
}

}  // namespace
}  // namespace prostore
