#include "core/escape.h"

#include "tests/support/helpers.h"

namespace prostore {
namespace {

TEST(Escape, KeepsEveryLanguageAndReplacesWhatIsNotText) {
  EXPECT_EQ(printable("µs 磁盘 💾\n"), "µs 磁盘 💾\n");
  EXPECT_EQ(printable("\033[2J"), "\uFFFD[2J");
  EXPECT_EQ(printable("caf\xe9 \xc0\xbc"), "caf\uFFFD \uFFFD\uFFFD");
}

TEST(Escape, MarkupHasNoTagAndEndsNoAttribute) {
  EXPECT_EQ(markup_text(R"(<a b="c" d='&lt;'>)"), "&lt;a b=&quot;c&quot; d=&#39;&amp;lt;&#39;&gt;");
}

TEST(Escape, ACsvFieldIsOneCellAndNoFormula) {
  EXPECT_EQ(csv_text("a,\"b\"\nc=1"), R"("a,""b"" c=1")");
  for (const std::string text : {"=1+1", "+1", "-1", "@SUM(A1)", " =1"}) {
    EXPECT_EQ(csv_text(text), "\"'" + text + '"');
  }
  EXPECT_EQ(csv_text("\t=1"), "\"' =1\"");
}

TEST(Escape, AShellWordIsQuotedOnlyIfItMustBe) {
  EXPECT_EQ(shell_word("a/b.csv"), "a/b.csv");
  EXPECT_EQ(shell_word("it's $x"), R"('it'\''s $x')");
  EXPECT_EQ(shell_word(""), "''");
}

}  // namespace
}  // namespace prostore
