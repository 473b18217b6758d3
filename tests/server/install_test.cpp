// What `cmake --install` delivers. deploy/check-install tries the package.
#include "renderer/formats/file.hpp"
#include "tests/harness.hpp"
#include "tests/support/process.hpp"

namespace burin::test {
namespace {

class Installed : public testing::Test {
 protected:
  void SetUp() override {
    const std::string build = std::filesystem::path(burin_program()).parent_path();
    const Outcome outcome = Process({"cmake", "--install", build, "--prefix", prefix / ""}).wait();
    ASSERT_EQ(outcome.status, 0) << outcome.err;
  }
  /// Runs a script in which $0 is the prefix.
  Outcome shell(const std::string& script) const {
    return Process({"bash", "-c", "PATH=$0/bin:$PATH\n" + script, prefix / ""}).wait();
  }

  TemporaryFolder prefix;
};

TEST_F(Installed, TheManPageAndTheManualHaveEveryFlag) {
  const Outcome page =
      shell("zcat $0/share/man/man1/burin.1.gz | groff -man -ww -Tascii -P-cbou -rHY=0");
  EXPECT_EQ(page.err, "");
  const std::string manual =
      formats::read_file(prefix / "share/doc/burin/docs/commands.md", 1U << 20U);
  std::istringstream flags(shell(R"(for each in serve render submit export jobs "user add"; do
      burin $each --help; done | grep -oE -- '--[a-z-]+' | sort -u | grep -v help)")
                               .out);
  int count = 0;
  for (std::string flag; flags >> flag; ++count) {
    EXPECT_NE(page.out.find(flag), std::string::npos) << flag;
    EXPECT_NE(manual.find(flag), std::string::npos) << flag;
  }
  EXPECT_GT(count, 40);
  EXPECT_THAT(shell("burin --version").out, testing::ContainsRegex(R"(^burin [0-9]+\.[0-9]+)"));
}

TEST_F(Installed, BashCompletesCommandsFlagsAndChoices) {
  const auto completed = [&](const std::string& words) {
    return shell("source $0/share/bash-completion/completions/burin; COMP_WORDS=(burin " + words +
                 R"(); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _burin; echo -n "${COMPREPLY[@]}")")
        .out;
  };
  EXPECT_EQ(completed("s"), "serve submit selftest");
  EXPECT_EQ(completed("jobs re"), "retry remove");
  EXPECT_EQ(completed("render a.json --tu"), "--turntable");
  EXPECT_EQ(completed("user add --role a"), "artist admin");
  EXPECT_EQ(completed("render -o ''"), "");
}

}  // namespace
}  // namespace burin::test
