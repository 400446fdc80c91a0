#include <sstream>

#include "tests/support/live.h"

namespace prostore {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::IsSupersetOf;
using testing::UnorderedElementsAre;

const Words kInstalledFiles = {"bin/prostore",
                               "include/prostore/plugin.h",
                               "lib/prostore/bs_prostore.so",
                               "lib/systemd/system/prostore.service",
                               "lib/systemd/system/prostore-agent@.service",
                               "lib/tgt/backing-store/bs_prostore.so",
                               "share/bash-completion/completions/prostore",
                               "share/cmake/prostore/prostore-config.cmake",
                               "share/doc/prostore/README.md",
                               "share/doc/prostore/docs/install.md",
                               "share/prostore/examples/watermark/watermark.cpp",
                               "share/prostore/scenarios/flush.xml",
                               "share/prostore/scenarios/rebuild.xml"};

struct Package : LiveTest {
  Words lines_of(const Words& words) const {
    Words lines;
    std::istringstream text(output_of(words));
    for (std::string line; std::getline(text, line);) {
      lines.push_back(line);
    }
    return lines;
  }
  Words staged_files() const {
    return lines_of({"find", stage + "/usr", "!", "-type", "d", "-printf", "%P\n"});
  }

  // What Tab offers at the end of `line`, with "(files)" if bash may fall back on those. The words
  // are cut as readline cuts them.
  Words completions(const std::string& line) const {
    return lines_of({"bash", "-uc", R"sh(
      source "$0"
      compopt() { [[ $2 != default ]] || echo '(files)'; }
      COMP_LINE=$1 COMP_POINT=${#1}
      read -ra COMP_WORDS <<<"$(sed 's/[=:]/ & /g' <<<"$1")"
      [[ $1 != *' ' ]] || COMP_WORDS+=('')
      COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
      _prostore prostore "${1##*[ =:]}"
      for reply in "${COMPREPLY[@]}"; do echo "$reply"; done)sh",
                     std::string(PROSTORE_BINARY_DIR) + "/prostore.bash", line});
  }

  // Calls `check` with each command that --help leads to, and the long flags that it lists.
  void for_each_command(const std::function<void(const std::string&, const Words&)>& check,
                        const Words& words = {}, const std::string& path = "prostore") const {
    Words flags;
    std::string section;
    for (const std::string& line : lines_of(Words{kProstore} + words + Words{"--help"})) {
      if (!line.starts_with("  ")) {
        section = line;
      } else if (section == "Options:" && line[2] == '-') {
        const std::size_t start = line.find("--");
        flags.push_back(line.substr(start, line.find(' ', start) - start));
      } else if (section == "Subcommands:" && line[2] != ' ') {
        const std::string name = line.substr(2, line.find(' ', 2) - 2);
        for_each_command(check, words + Words{name}, std::string(path).append(" " + name));
      }
    }
    check(path, flags);
  }

  std::string stage = folder / "stage";
};

TEST_F(Package, AStagedInstallHasEveryPartAndUninstallLeavesNone) {
  for (const char* component : {"Unspecified", "tgt"}) {
    output_of({"env", "DESTDIR=" + stage, "cmake", "--install", PROSTORE_BINARY_DIR, "--prefix",
               "/usr", "--component", component});
  }
  EXPECT_THAT(staged_files(), IsSupersetOf(kInstalledFiles + Words{"share/man/man1/prostore.1"}));

  write_file(stage + "/usr/bin/another", "");
  output_of({"make", "-C", PROSTORE_SOURCE_DIR, "uninstall", "PREFIX=/usr", "DESTDIR=" + stage});
  EXPECT_THAT(staged_files(), ElementsAre("bin/another"));
}

TEST_F(Package, TheDebHasEveryPartNamesItsDependenciesAndRunsUnpacked) {
  if (!find_program("dpkg-shlibdeps")) {
    GTEST_SKIP() << "needs Debian's dpkg-dev";
  }
  const std::string script = PROSTORE_SOURCE_DIR "/packaging/deb";
  const Words printed =
      lines_of({"env", "DPKG_DEB_COMPRESSOR_TYPE=none", script, PROSTORE_BINARY_DIR, "."});
  ASSERT_EQ(printed.size(), 1);
  EXPECT_THAT(output_of({"dpkg-deb", "--field", printed[0], "Depends"}),
              AllOf(HasSubstr("libiscsi"), HasSubstr(", fuse3"), HasSubstr(", tgt")));

  output_of({"dpkg-deb", "--extract", printed[0], stage});
  EXPECT_THAT(staged_files(),
              IsSupersetOf(kInstalledFiles +
                           Words{"share/man/man1/prostore.1.gz", "share/doc/prostore/copyright"}));
  const std::string unpacked = stage + "/usr/bin/prostore";
  output_of({unpacked, "sim", stage + "/usr/share/prostore/scenarios/flush.xml"});
  server.emplace(command({unpacked, "serve", "--listen", "127.0.0.1:0"}));
  EXPECT_TRUE(qemu_io(server->await_ready(), {"write -P 1 0 4k", "read -P 1 0 4k"}));
  EXPECT_THAT(read_file("/proc/" + std::to_string(server->first_child()) + "/maps"),
              HasSubstr("/stage/usr/lib/prostore/bs_prostore.so"));
}

TEST_F(Package, TheManualRendersWithoutWarningsAndHasEveryCommandAndFlag) {
  const std::string source = PROSTORE_BINARY_DIR "/prostore.1";
  // groff reads Latin-1, so anything beyond ASCII needs an escape in cli/generate/manual.cpp.
  EXPECT_THAT(shell({"env", "LC_ALL=C", "grep", "[^ -~]", source}).output, IsEmpty());
  const Outcome page = shell({"groff", "-man", "-ww", "-Tutf8", "-P-cbou", source});
  EXPECT_EQ(page.errors, "");
  EXPECT_THAT(page.output, AllOf(HasSubstr("flush.pull-size = "), HasSubstr("prostore ctl stats"),
                                 testing::Not(HasSubstr("prostore generate"))));
  for_each_command([&page](const std::string& path, const Words& flags) {
    if (path == "prostore") {
      return;
    }
    const std::size_t start = page.output.find("\n   " + path + "\n");
    ASSERT_NE(start, std::string::npos) << path;
    const std::string section =
        page.output.substr(start, page.output.find("\n   prostore ", start + 1) - start);
    for (const std::string& flag : flags) {
      EXPECT_TRUE(flag == "--help" || section.find(flag) != std::string::npos) << path << flag;
    }
  });
}

TEST_F(Package, CompletionOffersEveryCommandAndFlag) {
  for_each_command([this](const std::string& path, const Words& flags) {
    EXPECT_THAT(completions(path + " --"), IsSupersetOf(flags)) << path;
    if (const std::size_t space = path.rfind(' '); space != std::string::npos) {
      EXPECT_THAT(completions(path), Contains(path.substr(space + 1)));
    }
  });
  EXPECT_THAT(completions("prostore gen"), IsEmpty());
  EXPECT_THAT(completions("prostore ctl stats --j"), ElementsAre("--json"));
  EXPECT_THAT(completions("prostore ctl --control stats --json wat"), ElementsAre("watch"));
}

TEST_F(Package, CompletionOffersNamesAndElseFiles) {
  EXPECT_THAT(completions("prostore serve --disk atlas-10k3"),
              ElementsAre("(files)", "atlas-10k3"));
  EXPECT_THAT(completions("prostore serve --scheduler=q"), ElementsAre("qbox"));
  EXPECT_THAT(completions("prostore sim --enable flush,tr"), ElementsAre("flush,track-push"));
  EXPECT_THAT(completions("prostore serve --set flush.pull-s"), ElementsAre("flush.pull-size="));
  EXPECT_THAT(completions("prostore disk show "), Contains("nearline-8t"));
  EXPECT_THAT(completions("prostore ctl enable "), Contains("flush"));
  EXPECT_THAT(completions("prostore ctl get idle.wai"), ElementsAre("idle.wait"));
  EXPECT_THAT(completions("prostore ctl fault --count 2 "),
              IsSupersetOf({"lost-write", "member-failure"}));
  EXPECT_THAT(completions("prostore experiment run --live flush-l"),
              UnorderedElementsAre("(files)", "flush-latency"));
  EXPECT_THAT(completions("prostore attach iscsi://127.0.0.1:3260/a:b/1 "), ElementsAre("(files)"));
  EXPECT_THAT(completions("prostore sweep a.csv b.csv "), ElementsAre("(files)"));
  EXPECT_THAT(completions("prostore serve --size "), IsEmpty());
}

}  // namespace
}  // namespace prostore
