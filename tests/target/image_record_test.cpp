#include <sys/xattr.h>

#include "os/temporary_directory.h"
#include "target/foreign_image.h"
#include "target/served_disk.h"
#include "tests/support/direct_io.h"

namespace prostore {
namespace {

struct ImageRecordTest : testing::Test {
  static constexpr const char* kAttribute = "user.prostore.luns";

  void SetUp() override {
    if (!set_record("") || removexattr(write_file(image, "").c_str(), kAttribute) != 0) {
      GTEST_SKIP() << "needs TMPDIR on a file system with extended attributes";
    }
  }

  bool set_record(const std::string& text) const {
    std::ofstream(image, std::ios::app).flush();
    return setxattr(image.c_str(), kAttribute, text.data(), text.size(), 0) == 0;
  }
  // Gives the number and the size of the LUNs.
  std::pair<int, Bytes> serve(std::vector<Assignment> flags, const std::string& as = "store") {
    TargetConfig config;
    flags.push_back({as, image});
    config.assign(std::move(flags), {});
    ServedDisk disk(loop, config);
    return {disk.engine().luns(), disk.engine().lun_size()};
  }
  std::string refusal(const std::vector<Assignment>& flags, const std::string& as = "store") {
    return error_from([&] { serve(flags, as); });
  }

  TemporaryDirectory folder;
  std::filesystem::path image = folder.path() / "disk.img";
  EventLoop loop;
};

TEST_F(ImageRecordTest, ReadsAndWritesVersionOne) {
  const std::string record = read_file(fixture("image-record-v1"));
  write_file(image, read_file(fixture("image-v1.img")));
  set_record(record);
  EXPECT_EQ(serve({}), std::pair(2, 4_KiB));

  removexattr(image.c_str(), kAttribute);
  serve({{"luns", "2"}});
  std::array<char, 64> written{};
  getxattr(image.c_str(), kAttribute, written.data(), written.size());
  EXPECT_EQ(written.data(), record);
}

TEST_F(ImageRecordTest, RefusesAResizedImageOfSeveralLunsUntilItHasItsSizeAgain) {
  serve({{"luns", "2"}, {"size", "1M"}});
  resize_file(image, (4_MiB).count());
  EXPECT_THAT(refusal({{"luns", "2"}}), HasSubstr("truncate -s 2097152"));
  EXPECT_THAT(refusal({{"luns", "2"}, {"size", "2M"}}), HasSubstr("their data would move"));
  resize_file(image, (2_MiB).count());
  EXPECT_EQ(serve({{"luns", "2"}}), std::pair(2, 1_MiB));
}

TEST_F(ImageRecordTest, RefusesAnotherNumberOfLuns) {
  serve({{"luns", "2"}, {"size", "1M"}});
  for (const char* luns : {"1", "4"}) {
    EXPECT_THAT(refusal({{"luns", luns}}), HasSubstr("give --luns 2"));
  }
}

TEST_F(ImageRecordTest, ASingleLunGrowsAndAnEmptiedImageStartsAnew) {
  serve({{"size", "1M"}});
  resize_file(image, (4_MiB).count());
  EXPECT_EQ(serve({}), std::pair(1, 4_MiB));
  resize_file(image, 0);
  EXPECT_EQ(serve({{"luns", "3"}, {"size", "1M"}}), std::pair(3, 1_MiB));
}

TEST_F(ImageRecordTest, RefusesARecordThatItCannotRead) {
  filled_file(image, 8_KiB, 0);
  for (const char* record : {"version=2 luns=2 lun-bytes=4096", "version=1 luns=0 lun-bytes=1"}) {
    set_record(record);
    EXPECT_THAT(refusal({}), HasSubstr("setfattr -x user.prostore.luns"));
  }
}

TEST_F(ImageRecordTest, AFileThatIsServedAsADeviceKeepsItsLunsInPlaceToo) {
  if (!open_direct(filled_file(image, 2_MiB, 0))) {
    GTEST_SKIP() << kNeedsDirectIo;
  }
  serve({{"luns", "2"}}, "device");
  resize_file(image, (4_MiB).count());
  EXPECT_THAT(refusal({{"luns", "2"}}, "device"), HasSubstr("--size 1MiB to keep it in place"));
  EXPECT_EQ(serve({{"luns", "2"}, {"size", "1M"}}, "device"), std::pair(2, 1_MiB));
}

TEST_F(ImageRecordTest, AnImageThatAnotherToolHasRewrittenIsNoLongerOurs) {
  serve({{"size", "1M"}});
  write_file(image, "vhdxfile");
  EXPECT_THAT(foreign_image_warning(image).value(), HasSubstr("-f vhdx"));
}

TEST_F(ImageRecordTest, AReadOnlyStoreIsNeitherMadeNorGivenARecord) {
  EXPECT_THAT(refusal({{"read-only", "on"}}), HasSubstr("is empty and read-only"));
  remove(image);
  EXPECT_THAT(refusal({{"read-only", "on"}}), HasSubstr("cannot open the store"));
  filled_file(image, 8_KiB, 0);
  serve({{"read-only", "on"}});
  EXPECT_LT(getxattr(image.c_str(), kAttribute, nullptr, 0), 0);
}

}  // namespace
}  // namespace prostore
