#include <sys/sysmacros.h>

#include "initiator_shim/page_cache/dirty_map.h"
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

constexpr FileId kFirstFile{1};
constexpr FileId kSecondFile{2};
constexpr ChunkMask kAllPages = ~ChunkMask{};

FileRange chunk(FileId file, int number) { return {file, kChunkSize * number, kChunkSize}; }

TEST(DirtyMap, GivesRunsInTheOrderInWhichTheyWereFound) {
  DirtyMap dirty_map(8);
  dirty_map.record(chunk(kSecondFile, 5), 0b0110);
  dirty_map.record(chunk(kFirstFile, 0), 0b0001);
  dirty_map.record(chunk(kSecondFile, 5), 0b1110);
  EXPECT_EQ(dirty_map.total(), 16_KiB);
  EXPECT_THAT(dirty_map.files(), ElementsAre(kFirstFile, kSecondFile));

  const FileRange oldest{kSecondFile, kChunkSize * 5 + 4_KiB, 12_KiB};
  EXPECT_EQ(dirty_map.oldest_run(1_MiB), oldest);
  EXPECT_EQ(dirty_map.erase(oldest), 12_KiB);
  EXPECT_EQ(dirty_map.oldest_run(1_MiB), (FileRange{kFirstFile, Bytes{}, 4_KiB}));
}

TEST(DirtyMap, ARunCrossesChunksButNotGapsFilesOrItsLimit) {
  DirtyMap dirty_map(8);
  dirty_map.record(chunk(kFirstFile, 0), kAllPages);
  dirty_map.record(chunk(kFirstFile, 1), 0b1011);
  dirty_map.record(chunk(kFirstFile, 2), kAllPages);
  dirty_map.record(chunk(kSecondFile, 3), kAllPages);
  EXPECT_EQ(dirty_map.oldest_run(1_GiB), (FileRange{kFirstFile, Bytes{}, kChunkSize + 8_KiB}));
  EXPECT_EQ(dirty_map.oldest_run(Bytes{5000}), (FileRange{kFirstFile, Bytes{}, 8_KiB}));
  EXPECT_EQ(dirty_map.first_run({kFirstFile, kChunkSize * 2, 1_GiB}, 1_GiB), chunk(kFirstFile, 2));
}

TEST(DirtyMap, ARunInARangeHasThePagesThatTheRangeTouches) {
  DirtyMap dirty_map(8);
  dirty_map.record(chunk(kFirstFile, 0), 0b0111'1100);
  EXPECT_EQ(dirty_map.first_run({kFirstFile, 13_KiB, 4_KiB}, 1_MiB),
            (FileRange{kFirstFile, 12_KiB, 8_KiB}));
  EXPECT_EQ(dirty_map.first_run({kFirstFile, Bytes{}, 8_KiB}, 1_MiB), std::nullopt);
  EXPECT_EQ(dirty_map.first_run({kFirstFile, 13_KiB, Bytes{}}, 1_MiB), std::nullopt);
}

TEST(DirtyMap, SaysHowMuchAScanFoundCleaned) {
  DirtyMap dirty_map(8);
  dirty_map.record(chunk(kFirstFile, 0), 0b0011);
  dirty_map.record(chunk(kFirstFile, 3), 0b0001);
  dirty_map.record(chunk(kFirstFile, 4), 0b0001);
  EXPECT_EQ(dirty_map.record({kFirstFile, Bytes{}, kChunkSize * 4}, 0b0110), 8_KiB);
  EXPECT_EQ(dirty_map.total(), 12_KiB);
}

TEST(DirtyMap, AChunkThatIsDirtiedAsItIsCleanedLosesItsTurn) {
  DirtyMap dirty_map(8);
  dirty_map.record(chunk(kFirstFile, 0), 0b0101);
  dirty_map.record(chunk(kSecondFile, 0), 0b0001);
  dirty_map.record(chunk(kFirstFile, 0), 0b0100);
  EXPECT_EQ(dirty_map.oldest_run(1_MiB)->file, kFirstFile);
  dirty_map.record(chunk(kFirstFile, 0), 0b0101);
  EXPECT_EQ(dirty_map.oldest_run(1_MiB)->file, kSecondFile);
}

TEST(DirtyMap, KeepsTheOldestWhenItIsFull) {
  DirtyMap dirty_map(1);
  dirty_map.record(chunk(kFirstFile, 0), 0b0001);
  dirty_map.record(chunk(kSecondFile, 0), 0b0001);
  EXPECT_THAT(dirty_map.files(), ElementsAre(kFirstFile));
  dirty_map.erase(FileRange::whole(kFirstFile));
  dirty_map.record(chunk(kSecondFile, 0), 0b0001);
  EXPECT_THAT(dirty_map.files(), ElementsAre(kSecondFile));
}

TEST(OwnerMap, TranslatesSectorsToPartsOfFiles) {
  OwnerMap map(8);
  map.assign(kFirstFile, {{Bytes{}, sectors(100, 8)}, {1_MiB, sectors(16, 16)}});
  map.assign(kSecondFile, {{8_KiB, sectors(40, 8)}});
  EXPECT_THAT(
      map.owners_of(sectors(24, 78)),
      ElementsAre(FileRange{kFirstFile, 1_MiB + 4_KiB, 4_KiB}, FileRange{kSecondFile, 8_KiB, 4_KiB},
                  FileRange{kFirstFile, Bytes{}, 1_KiB}));
  EXPECT_THAT(map.owners_of(sectors(32, 8)), IsEmpty());
}

TEST(OwnerMap, BlocksBelongToTheFileThatGotThemLast) {
  OwnerMap map(8);
  map.assign(kFirstFile, {{Bytes{}, sectors(0, 16)}});
  map.assign(kSecondFile, {{Bytes{}, sectors(8, 8)}});
  map.forget(kFirstFile);
  EXPECT_THAT(map.owners_of(sectors(0, 16)), ElementsAre(FileRange{kSecondFile, Bytes{}, 4_KiB}));
  map.assign(kSecondFile, {});
  EXPECT_THAT(map.owners_of(sectors(0, 16)), IsEmpty());
}

TEST(OwnerMap, ForgetsTheEarliestFileToMakeRoom) {
  OwnerMap map(2);
  map.assign(kFirstFile, {{Bytes{}, sectors(0, 8)}});
  map.assign(kSecondFile,
             {{Bytes{}, sectors(8, 8)}, {4_KiB, sectors(24, 8)}, {8_KiB, sectors(40, 8)}});
  EXPECT_FALSE(map.knows(kFirstFile));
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
