#include "agreement/digests.hpp"

#include <catch2/catch.hpp>

#include "agreement/table.hpp"
#include "base/text_file.hpp"
#include "config/ini_reader.hpp"
#include "storage/digest.hpp"
#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"
#include "study/tag_sheet.hpp"
#include "support/charts.hpp"

using namespace lutra;
using namespace lutra::agreement;
using Catch::Contains;

namespace {

Digest of_sheet(std::string_view text) {
  const storage::ScratchFolder folder;
  storage::replace_file(folder / "tags.csv", as_bytes(text));
  return sheet_digest(study::TagSheet::read(folder / "tags.csv"));
}

Config config_from(std::string_view text) {
  Config config;
  read_ini_text(config, text, "vessel.ini");
  return config;
}

Digest of_config(std::string_view text) { return configuration_digest(config_from(text)); }

imc::Agreement row_holding(std::string name, const Digests& held, Digest zones_in_force) {
  imc::Agreement row{.name = std::move(name), .in_touch = imc::Boolean::true_};
  put_held(row, {"0.2.0+1", held.chart, held.sheet, zones_in_force, held.configuration, 0, 0, "", held.zones});
  return row;
}

}  // namespace

TEST_CASE("a sheet that is saved in another way has the same digest, and one that says something else has not") {
  const Digest digest = of_sheet("Tag,Name,Interval,Sensor,Slope\nS256-201,Åse,7-13,depth,0.2\nS256-202,Bo,30,,\n");
  CHECK(
      of_sheet("\xEF\xBB\xBFName;Tag;Interval;Sensor;Slope\r\nBo;S256-202;30;;\r\n\r\nÅse;S256-201;7-13;depth;0,20") ==
      digest);
  for (const char* row : {"S256-203,Åse,7-13,depth,0.2", "S256-201,Ase,7-13,depth,0.2", "S256-201,Åse,7-14,depth,0.2",
                          "S256-201,Åse,7-13,depth,0.25", "S256-201,Åse,7-13,temperature,0.2"})
    CHECK(of_sheet(fmt::format("Tag,Name,Interval,Sensor,Slope\n{}\nS256-202,Bo,30,,\n", row)) != digest);
  CHECK(sheet_digest(study::TagSheet{}) == 0);
}

// Boats of different releases compare these, so they must never change. Each is what sha256sum gives for the text.
TEST_CASE("digests are the same in every release") {
  CHECK(digest_text(of_config("[B]\nKey = 0.50,x\n[A]\n")) == "ca6da704");  // "A\nB\tKey\t0.5, x"
  CHECK(digest_text(of_sheet("Tag,Name,Interval\nS256-7,Bo,30\n")) ==
        "62027449");  // "S256-7\tBo\t\t\t\t\t0\t30\t30\t\t0\t\t\t"
}

TEST_CASE("a configuration's digest follows its keys and values alone") {
  const Digest digest = of_config("[A]\nx = 1\ny = a, 0.5\n[B]\nz = 010\n");
  CHECK(of_config("# Hello\r\n[B]\r\nz=010\r\n[A]\r\ny = a,\r\n  0.50\r\nx = 7\r\nx = 1.0 ; again\r\n") == digest);
  for (const char* more : {"[A]\nx = 2", "[A]\ny = 0.5, a", "[B]\nz = 10", "[B]\nx = 1", "[Link Peer boat]",
                           "[A]\nx {editable:false} = 1"})
    CHECK(of_config(fmt::format("[A]\nx = 1\ny = a, 0.5\n[B]\nz = 010\n{}\n", more)) != digest);
}

TEST_CASE("no password goes into a digest") {
  CHECK(of_config("[A]\nMail Password = one\nURL = http://kari:one@host/x") ==
        of_config("[A]\nMail Password = two\nURL = http://kari:two@host/x"));
  CHECK(of_config("[A]\nURL = http://kari:one@host/x") != of_config("[A]\nURL = http://kari:one@other/x"));
  CHECK(of_config("[A]\nToken File = one") != of_config("[A]\nToken File = two"));
}

TEST_CASE("a system's folder has the same digests wherever it lies") {
  const auto chart = test::sea_with({});
  const storage::ScratchFolder folder;
  storage::replace_file(folder / "a/vessel.ini", as_bytes("[General]\nChart = sea.chart\nTag Sheet = tags.csv\n"));
  storage::replace_file(folder / "a/tags.csv", as_bytes("Tag\nS256-7\n"));
  CHECK_THROWS_WITH(digests_of_profile(folder / "a/vessel.ini"), Contains("sea.chart"));
  chart->save(folder / "a/sea.chart");
  const Digests digests = digests_of_profile(folder / "a/vessel.ini");
  std::string bytes = read_file(folder / "a/sea.chart");
  CHECK(digest_text(digests.chart) == to_hex(storage::sha256(as_bytes(bytes))).substr(0, 8));
  bytes.back() ^= 1;
  CHECK(chart_digest(folder.write("damaged.chart", bytes)) != digests.chart);
  CHECK(digests.sheet == of_sheet("Tag\nS256-7\n"));
  std::filesystem::rename(folder / "a", folder / "b");
  CHECK(digests_of_profile(folder / "b/vessel.ini") == digests);
}

TEST_CASE("a station's list of configurations reads back, and a bad entry is named") {
  const std::map<std::string, Digest> listed{{"one", 0x00000e10}, {"two", 0xfedcba98}};
  Config station;
  for (const auto& [name, digest] : listed) list_configuration(station, name, digest);
  CHECK(listed_configurations(config_from(station.print())) == listed);
  CHECK_THROWS_WITH(listed_configurations(config_from("[Fleet Digests]\none = 0x12\n")),
                    Contains("vessel.ini:2: '0x12' is not a digest"));
}

TEST_CASE("against a fleet's file, zones from an operator agree if all have them, but an old zones' file does not") {
  const Digests given{1, 2, 3, 4};
  std::vector rows{row_holding("shore", given, 9), row_holding("good", given, 9), row_holding("behind", given, 3),
                   row_holding("old", {1, 2, 7, 4}, 9)};
  const imc::Agreement station = rows.front();
  for (imc::Agreement& row : rows) judge_by_fleet(row, given, station, "fleet.ini");
  CHECK(all_agree(std::span{rows}.first(2)));
  CHECK_THAT(join(table_lines(rows), "\n"),
             Contains("behind disagrees: its zones are 00000003, but shore has 00000009.") &&
                 Contains("old disagrees: its zones are 00000007, but fleet.ini has 00000003.") &&
                 Contains("sent by an operator"));
  rows[1].in_touch = imc::Boolean::false_;
  CHECK_FALSE(all_agree(std::span{rows}.first(2)));
}
