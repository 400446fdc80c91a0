#include "target/target_config.h"

#include "os/temporary_directory.h"
#include "target/served_disk.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

struct TargetConfigTest : testing::Test {
  TemporaryDirectory folder;
  EventLoop loop;
  TargetConfig config;
};

TEST_F(TargetConfigTest, OpensVersionOneWithPathsFromItsOwnFolder) {
  config.read(fixture("config-v1.xml"));
  ServedDisk disk(loop, config);
  EXPECT_EQ(disk.engine().device().identity().name, "toy");
  EXPECT_EQ(disk.engine().lun_size(), 64_MiB);
  EXPECT_EQ(disk.engine().tunables().at("flush.enabled").get(), "on");
  EXPECT_EQ(disk.engine().tunables().at("idle.wait").get(), "75ms");
  EXPECT_EQ(disk.engine().device().queue_depth(), 4);
}

TEST_F(TargetConfigTest, FlagsOverrideTheFile) {
  config.read(fixture("config-v1.xml"));
  config.assign({{"luns", "3", "--luns"}, {"idle.wait", "1s", "--set"}}, {});
  ServedDisk disk(loop, config);
  EXPECT_EQ(disk.engine().luns(), 3);
  EXPECT_EQ(disk.engine().tunables().at("idle.wait").get(), "1s");
}

TEST_F(TargetConfigTest, ADumpLoadsAsTheSameDisk) {
  config.read(fixture("config-v1.xml"));
  ServedDisk disk(loop, config);
  disk.engine().enable("flush", false);
  TargetConfig again;
  again.read(write_file(folder.path() / "dump.xml", disk.config_xml()));
  EXPECT_EQ(ServedDisk(loop, again).config_xml(), disk.config_xml());
}

TEST_F(TargetConfigTest, AnArrayOpensAndItsDumpLoadsAsTheSameArray) {
  config.read(fixture("config-v1-array.xml"));
  ServedDisk disk(loop, config);
  disk.engine().set({"fault.member-failure.member", "2"});
  TargetConfig again;
  again.read(write_file(folder.path() / "dump.xml", disk.config_xml()));
  EXPECT_THAT(again.engine.array.gear_sizes(), ElementsAre(3, 4, 6));
  EXPECT_EQ(again.engine.array.kind, ArrayKind::kParaid);
  EXPECT_EQ(again.engine.array.soft_state_at, 0);
  EXPECT_EQ(ServedDisk(loop, again).config_xml(), disk.config_xml());
}

TEST_F(TargetConfigTest, EachMistakeNamesItsLine) {
  const auto refusal = [this](const std::string& element) {
    return error_from([&] {
      TargetConfig bad;
      bad.read(write_file(folder.path() / "bad.xml", "<prostore>\n" + element + "</prostore>"));
      const ServedDisk disk(loop, bad);
    });
  };
  EXPECT_THAT(refusal("<luns>0</luns>"), HasSubstr("bad.xml:2: luns: 0 is out of range"));
  EXPECT_THAT(refusal("<lunz>1</lunz>"),
              AllOf(HasSubstr("bad.xml:2: unknown setting"), HasSubstr("luns")));
  EXPECT_THAT(refusal("<idle wait='5'/>"), HasSubstr("bad.xml:2: idle.wait: \"5\" is not a time"));
  EXPECT_THAT(refusal("<enable>flash</enable>"), HasSubstr("bad.xml:2: unknown app \"flash\""));
  EXPECT_THAT(refusal("<disk>floppy</disk>"), HasSubstr("bad.xml:2: unknown disk"));
  EXPECT_THAT(refusal("<size>9T</size>"), HasSubstr("bad.xml:2: 1 x 9TiB does not fit"));
}

}  // namespace
}  // namespace prostore
