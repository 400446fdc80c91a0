#include "os/memory_group.h"

#include "os/temporary_directory.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

struct Cgroups : testing::Test {
  void hand_down(const std::string& group, const std::string& controllers) const {
    create_directories(root / group);
    write_file(root / group / "cgroup.subtree_control", controllers + "\n");
  }

  TemporaryDirectory folder;
  std::filesystem::path root = folder.path();
};

TEST_F(Cgroups, UnderVersionOneAGroupGoesInsideOurOwn) {
  create_directories(root / "memory/a:b");
  const CgroupHome home = CgroupHome::find("5:cpu:/c\n4:hugetlb,memory:/a:b\n0::/c\n", root);
  EXPECT_EQ(home.folder, root / "memory/a:b");
  EXPECT_EQ(home.version, 1);
  EXPECT_EQ(CgroupHome::find("4:memory:/docker/1f\n", root).folder, root / "memory");
}

TEST_F(Cgroups, UnderVersionTwoItGoesInTheNearestThatHandsMemoryDown) {
  hand_down("", "cpu memory pids");
  hand_down("user.slice", "memory pids");
  hand_down("user.slice/app.slice", "pids");
  hand_down("user.slice/app.slice/shell.scope", "");
  const CgroupHome home = CgroupHome::find("0::/user.slice/app.slice/shell.scope\n", root);
  EXPECT_EQ(home.folder, root / "user.slice");
  EXPECT_EQ(home.version, 2);
  EXPECT_TRUE(equivalent(CgroupHome::find("0::/\n", root).folder, root));
}

TEST_F(Cgroups, WithoutTheControllerTheRemedyIsNamed) {
  hand_down("", "cpu");
  EXPECT_THAT(error_from<Failure>([this] { CgroupHome::find("0::/a\n", root); }),
              HasSubstr("write +memory to"));
}

}  // namespace
}  // namespace prostore
