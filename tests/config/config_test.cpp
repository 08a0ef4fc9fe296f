#include <catch2/catch.hpp>

#include "config/ini_reader.hpp"
#include "config/value.hpp"
#include "storage/scratch_folder.hpp"
#include "support/paths.hpp"

using namespace lutra;
using Catch::Contains;

namespace {

Config read(std::string_view text) {
  Config config;
  read_ini_text(config, text, "a.ini");
  return config;
}

}  // namespace

TEST_CASE("comments, continuation lines and repeats follow DUNE") {
  const Config config = read(
      "# c\n; c\n[A] # c\n\t x \t= Spew#None\ny = 1,\n  # c\n  2, ; c\n\n 3\nz = a=b | c\n[B]\n[A]\nw = 1\nw = 2\n");
  CHECK(config.value("A", "x") == "Spew");
  CHECK(config.value("A", "y") == "1, 2, 3");
  CHECK(config.value("A", "z") == "a=b");
  CHECK(config.value("A", "w") == "2");
  CHECK(config.find("A")->find("w")->place.line == 14);
  CHECK(config.sections().size() == 2);
}

TEST_CASE("lists are appended to and taken from") {
  CHECK(read("[A]\nk+ = a\nk+ = b,\n c").value("A", "k") == "a, b, c");
  CHECK(read("[A]\nk = RpmLimit, Rpm, Goto\nk- = Rpm, Goto").value("A", "k") == "RpmLimit");
  CHECK(read("[A]\nk = Rpm:10, b\nk- = :10").value("A", "k") == "Rpm, b");
  const Config spaced = read("[A]\nk = a\nk += b");
  CHECK(spaced.value("A", "k") == "a");
  CHECK(spaced.value("A", "k ") == "b");
}

TEST_CASE("references and attributes are resolved as they are read") {
  const Config config = read("[A]\nk = 1\n[B]\nr {scope:idle,visibility:user} = $(A, k)\ns = x $(A, k)\n[A]\nk = 2");
  CHECK(config.value("B", "r") == "1");
  CHECK(config.value("B", "s") == "x $(A, k)");
  CHECK(config.find("B")->find("r")->attributes.at("scope") == "idle");
}

TEST_CASE("each error names the file, the line and the cause") {
  const auto [text, expected] = GENERATE(table<const char*, const char*>({
      {"k = 1", "a.ini:1: this key is in no [section]"},
      {"[A]\nstray", "a.ini:2: 'stray' has no '='"},
      {"[A\nk = 1", "a.ini:1: '[A' should end with ']'"},
      {"[A]\n= 1", "a.ini:2: there is no key"},
      {"[General]\nk = $(Generl, x)", "a.ini:2: no section [Generl] comes before this line; did you mean 'General'?"},
      {"[A]\nSpeed = 1\nk = $(A, Sped)", "a.ini:3: [A] has no key 'Sped' before this line; did you mean 'Speed'?"},
      {"[A]\nk {scop:idle} = 1", "a.ini:2: unknown attribute 'scop'; did you mean 'scope'?"},
  }));
  CHECK_THROWS_WITH(read(text), Catch::StartsWith(expected));
}

TEST_CASE("includes are read in place, relative to their file") {
  const storage::ScratchFolder folder;
  folder.write("æ dir/base.ini", "[Require ../common.ini]\n[A]\nk = base\n");
  folder.write("common.ini", "[A]\nk = common\nonly = common\n");
  const auto read_main = [&](std::string_view text) {
    Config config;
    read_ini_file(config, folder.write("main.ini", text));
    return config;
  };

  const Config config =
      read_main("[A]\nk = first\n[Require æ dir/base.ini]\n[Include absent.ini]\n[Require common.ini]");
  CHECK(config.value("A", "k") == "common");
  CHECK_THAT(config.findings.at(0).describe(), Contains("main.ini:4: warning: there is no file"));
  CHECK_THROWS_WITH(read_main("[Require Common.ini]"), Contains("main.ini:1") && Contains("did you mean 'common.ini'"));
  CHECK_THROWS_WITH(read_main("[A]\n[Require common.ini]\nk = 1"), Contains("main.ini:3: this key is in no [section]"));
  folder.write("common.ini", "\n[Include main.ini]");
  CHECK_THROWS_WITH(read_main("[Require common.ini]"),
                    Contains("common.ini:2: include cycle: main.ini -> common.ini -> main.ini"));
}

TEST_CASE("a printed configuration reads back the same") {
  Config config = read("[A/b]\nk {scope:plan} = 1\nempty =\nodd += 2");
  for (int i = 0; i < 300; ++i) apply_override(config, fmt::format("[A/b] list+ = Item{}", i));
  const Config again = read(config.print());
  CHECK(again.print() == config.print());
  CHECK(again.value("A/b", "list") == config.value("A/b", "list"));
  CHECK_THROWS_WITH(apply_override(config, "A k = 1"), Contains("--set: 'A k = 1' should read"));
}

TEST_CASE("values are read as DUNE reads them, and nonsense is refused") {
  CHECK(parse_value<int>("0x2810") == 0x2810);
  CHECK(parse_value<int>("010") == 8);
  CHECK(parse_value<int>("-10.0") == -10);
  CHECK(parse_value<bool>("True"));
  CHECK_FALSE(parse_value<bool>("0"));
  CHECK(parse_value<Numbers>("0.2e-3, 1,") == Numbers{0.2e-3, 1});
  CHECK_THROWS_WITH(parse_value<int>("09"), Contains("octal"));
  CHECK_THROWS_WITH(parse_value<int>("1.5"), Contains("whole"));
  CHECK_THROWS_WITH(parse_value<int>("99999999999"), Contains("too large"));
  CHECK_THROWS_WITH(parse_value<double>("1,5"), Contains("with a point"));
  CHECK_THROWS_WITH(parse_value<bool>("maybe"), Contains("neither"));
  for (const char* text : {"63,4, 10,3", "63,4 10,3", "63 26.8, 10 21.9", "63°26.8'N 10°21.9'E"})
    CHECK_THROWS_WITH(parse_position(text), Contains("LAT,LON"));
  for (const char* text : {"63.4 10.3", "(63.4, 10.3)"})
    CHECK(parse_position(text) == Position::from_degrees(63.4, 10.3));
}

TEST_CASE("a name is looked up under -d first") {
  const storage::ScratchFolder folder;
  const auto own = folder.write("ntnu-otter-01.ini", "");
  const SearchPath path{folder.path(), std::filesystem::read_symlink("/proc/self/exe")};
  CHECK(path.configuration("ntnu-otter-01") == own);
  CHECK(path.configuration("ntnu-otter-02").parent_path().filename() == "vehicles");
  CHECK_THROWS_WITH(test::search_path().scenario("harbor"), Contains("did you mean 'harbour'"));
}

TEST_CASE("a configuration at its limit of lines keeps each key and section, in order") {
  std::string text = "[Keys]\n";
  for (int i = 49'000; i > 0; --i) text += fmt::format("key {} = {}\n", i, i);
  for (int i = 49'000; i > 0; --i) text += fmt::format("[Section {}]\n", i);
  Config config = read(text + "[Keys]\nkey 7+ = 8");
  CHECK(config.sections().size() == 49'001);
  CHECK(config.find("Keys")->settings.begin()->key == "key 49000");
  config.section("Keys").settings.erase_if([](const Setting& setting) { return setting.key.size() > 5; });
  CHECK(Config{config}.value("Keys", "key 7") == "7, 8");
  CHECK(config.find("Keys")->find("key 10") == nullptr);
}

TEST_CASE("references cannot blow a small configuration up") {
  std::string text = "[A]\nlong = " + std::string(60'000, 'x') + "\n";
  for (int i = 0; i < 2000; ++i) text += fmt::format("key {} = $(A, long)\n", i);
  CHECK_THROWS_WITH(read(text), Catch::Contains("bytes in all"));
}
