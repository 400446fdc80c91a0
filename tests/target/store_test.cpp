#include "os/temporary_directory.h"
#include "target/file_store.h"
#include "target/served_disk.h"
#include "tests/support/store_property.h"

namespace prostore {
namespace {

struct FileStoreTest : testing::Test {
  TemporaryDirectory folder;
  std::filesystem::path image = folder.path() / "disk.img";
  EventLoop loop;
};

TEST_F(FileStoreTest, BehavesLikeAByteArray) {
  EXPECT_TRUE(behaves_like_a_byte_array([this](Bytes size) {
    remove(image);
    return std::make_unique<FileStore>(image, size);
  }));
}

TEST_F(FileStoreTest, IsSparse) {
  FileStore store(image, 100_GiB);
  store.write(Lba::at(99_GiB), filled(4_KiB, 1));
  EXPECT_LT(store.allocated(), 1_MiB);
}

TEST_F(FileStoreTest, OpensAVersionOneImageAndTakesItsSize) {
  copy_file(fixture("image-v1.img"), image);
  ServedDisk disk(loop, {.engine = {.luns = 2}, .store = image});
  EXPECT_EQ(disk.engine().lun_size(), 4_KiB);
  Buffer sector(512);
  disk.store().read(disk.engine().volume(2).start, sector);
  EXPECT_STREQ(reinterpret_cast<const char*>(sector.data()), "second LUN");
}

TEST_F(FileStoreTest, RefusesAnImageOfAnotherSizeAndLeavesItAlone) {
  write_file(image, std::string(4096, 'x'));
  EXPECT_THAT(error_from([&] { FileStore(image, 1_MiB); }),
              HasSubstr("holds 4KiB, but the LUNs add up to 1MiB"));
  EXPECT_THAT(error_from([&] { ServedDisk(loop, {.engine = {.luns = 3}, .store = image}); }),
              HasSubstr("not 3 equal LUN(s)"));
  EXPECT_EQ(read_file(image), std::string(4096, 'x'));
}

TEST_F(FileStoreTest, RefusesAnImageThatIsInUse) {
  const FileStore first(image, 1_MiB);
  EXPECT_THAT(error_from<Failure>([&] { FileStore(image, 1_MiB); }), HasSubstr("is in use"));
}

}  // namespace
}  // namespace prostore
