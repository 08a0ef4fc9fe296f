#include "study/tag_sheet.hpp"

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "base/time.hpp"
#include "devices/thelma_coverage.hpp"
#include "storage/scratch_folder.hpp"
#include "study/tag_description.hpp"

namespace lutra::study {
namespace {

using Catch::Contains;

TagSheet sheet_of(std::string_view text, std::string_view list = "") {
  const storage::ScratchFolder folder;
  folder.write("lists/a.txt", list);
  return TagSheet::read(folder.write("tags.csv", text));
}

TagRow row_with(std::string_view headings, std::string_view cells, std::string_view list = "") {
  return sheet_of(fmt::format("Tag;{}\nS256-7;{}\n", headings, cells), list).rows().at(0);
}

TEST_CASE("a tag sheet is read as a spreadsheet saves it", "[tags]") {
  const TagSheet sheet = sheet_of(
      "Merker v\xE5r 2026;;;\r\n\r\nSerial;ART;id;Protocol;Duty_sec;Type;Slope;Intercept;Navn;Weight\r\n"
      ";;;;s;;m;m;;g\r\n"
      "1;Laks;200,0;s256-71kHz;30 \x96 90;Depth;0,1;-0,5;\"Bj\xF8rn; <b>\";31\r\n;;;;\r\nSecond batch\r\n"
      "2;\xD8rret;200;R64K;7,5;ID;NA;NA\r\nTotal;;;;;;;;;31\r\n");
  REQUIRE(sheet.rows().size() == 2);
  const TagRow& salmon = *sheet.find({"S256", 200});
  CHECK(salmon.name == "Bjørn; <b>");
  CHECK(salmon.species == "Laks");
  CHECK(salmon.frequency_khz == 71);
  CHECK(salmon.shortest_interval_s == 30);
  CHECK(salmon.longest_interval_s == 90);
  CHECK(salmon.depth_m(25) == Approx(2));
  CHECK(salmon.depth_m(1) == 0);
  const TagRow& trout = *sheet.find({"R64K", 200});
  CHECK(trout.shortest_interval_s == 7.5);
  CHECK(trout.longest_interval_s == 7.5);
  CHECK(trout.sensor.quantity == "none");
  CHECK(!trout.depth_m(25));
  CHECK(sheet.find({"S64K", 200}) == nullptr);
  CHECK_THROWS_WITH(sheet.resolve({"", 200}), Contains("S256-200 and R64K-200"));
  CHECK(sheet_of("Our tags\nTag\nS256-1\n2\n").resolve({"", 1}).name() == "S256-1");
}

TEST_CASE("Innovasea's tag list and actel's biometrics are tag sheets", "[tags]") {
  const TagSheet innovasea = sheet_of(
      "Serial No.,# of ID's,Tag Family,VUE Tag ID,Step 1 Min Delay (sec),Step 1 Max Delay (sec),Step 2 Min Delay (sec),"
      "Step 2 Max Delay (sec),Sensor type,Range,Units,Slope,Intercept\n"
      "1,2,V9TP,A69-9006-101,20,40,60,180,P,68,Meters,0.3032,-1.2129\n"
      "1,2,V9TP,A69-9006-102,20,40,,,T,-5 to 35,°C,0.1575,-5\n");
  const TagRow& pressure = innovasea.rows().at(0);
  CHECK(pressure.tag.name() == "A69-9006-101");
  CHECK(pressure.frequency_khz == 69);
  CHECK(pressure.shortest_interval_s == 20);
  CHECK(pressure.longest_interval_s == 180);
  CHECK(pressure.depth_m(10) == Approx(1.8191));
  CHECK(innovasea.rows().at(1).sensor == Sensor{"temperature", "°C", 0.1575, -5});

  const TagSheet actel = sheet_of(
      "ID,Release.date,Serial.nr,Signal,Code.space,Sensor.unit,Group,Release.site\n"
      "1,2018-04-10 10:00:00,12,4453|4454,R64K,m|°C,A,RS1\n");
  REQUIRE(actel.rows().size() == 2);
  CHECK(actel.find({"R64K", 4453})->sensor.is_depth());
  CHECK(actel.find({"R64K", 4454})->sensor.quantity == "temperature");
  CHECK(actel.rows()[1].release_time_s == parse_iso_time("2018-04-10T10:00:00Z"));
  CHECK(actel.rows()[1].release_site == "RS1");
}

TEST_CASE("a column that counts the rows is not taken for the tags, and a slope's heading gives its unit", "[tags]") {
  for (const char* headings : {"ID,Transmitter", "No.,Acoustic tag", "Nr,Merke-ID"})
    CHECK(sheet_of(fmt::format("{}\n1,200\n2,201\n", headings)).rows().at(0).tag.number == 200);
  CHECK(row_with("Sensor;Slope (cm/count)", "depth;10").depth_m(20) == Approx(2));
}

TEST_CASE("a tag's intervals are a range, a period or a list", "[tags]") {
  for (const char* range : {"30-90", "30 to 90 s", "30s-90s", "30, 90", "30..90", "0,5-1,5 min", "90/30"}) {
    CAPTURE(range);
    const TagRow row = row_with("Interval", range);
    CHECK(row.shortest_interval_s == 30);
    CHECK(row.longest_interval_s == 90);
    CHECK(row.intervals_s.empty());
  }
  CHECK(row_with("Interval (min)", "2").shortest_interval_s == 120);
  CHECK(row_with("Interval (min);Interval (max)", "2;5").shortest_interval_s == 2);
  const std::vector<double> list_s{88, 62, 102};
  for (const char* list : {"88 62 102", "88,62,102", "\"88; 62; 102\"", "[88, 62, 102]"})
    CHECK(row_with("Intervals", list).intervals_s == list_s);
  for (const char* file :
       {"interval_s\n88\n62\n102\n", "Tag 7\n\n88\n62\n102", "88,62,102\n", "n,Delay\n1,88\n2,62\n3,102"})
    CHECK(row_with("Interval;List", "60-120;lists\\a.txt", file).intervals_s == list_s);
  CHECK(row_with("Interval", "lists/a.txt", "88\n62\n102").longest_interval_s == 102);
  CHECK_THROWS_WITH(row_with("Interval", "lists/a.txt", "88\n6x\n"), Contains("a.txt:2: interval: '6x'"));
  CHECK_THROWS_WITH(row_with("Interval", "lists/a.txt", "1 88\n2 62\n"), Contains("two columns"));
}

TEST_CASE("a release has its time in the usual spellings", "[tags]") {
  for (const char* time : {"2026-05-14 10:30", "14.05.2026 10:30:00", "14.05.26 10.30", "5/14/2026 10:30 AM",
                           "14/05/2026 10:30", "14-May-2026 10:30", "46156,4375", "2026-05-14T12:30:00+02:00"}) {
    CAPTURE(time);
    CHECK(row_with("Released", time).release_time_s == parse_iso_time("2026-05-14T10:30:00Z"));
  }
  CHECK(row_with("Release", "RS1").release_site == "RS1");
  CHECK(row_with("Release", "2026-05-14").release_site.empty());
  const TagRow row = row_with("Release date;Release time;Lat;Lon", "2026-05-14;10:30;63,5;10,25");
  CHECK(row.release_time_s == parse_iso_time("2026-05-14T10:30:00Z"));
  CHECK(row.release_place == Position::from_degrees(63.5, 10.25));
  CHECK(sheet_of("Tag,Released\n1,01/02/2026\n2,13/02/2026\n").rows()[0].release_time_s ==
        parse_iso_time("2026-02-01T00:00:00Z"));
}

TEST_CASE("a mistake in a tag sheet is named with its line", "[tags]") {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"Tag,Name\nS256-1,a\n\ns256-1,b\n", "tags.csv:4: the tag S256-1 is on line 2 too"},
           {"Tag,Name\nS256-1,a\n1,b\n", "is on line 2 too"},
           {"Nr,Sender\n1,200\n2,201\n", "'nr' seems to count the rows"},
           {"Tag,Interval\n1,46216\n", "46216 s is not from"},
           {"Tag,Sensor,Slope (cm),Unit\n1,depth,10,m\n", "have another unit"},
           {"Tag,Name\n", "it lists no tags"},
           {"Fish,Weight\na,1\n", "no line has a heading for the tags"},
           {"Tag,Name,Weight\n,a,31\n", "tags.csv:2: tag: it is empty"},
           {"Tag;Name\n1,200;a\n", "'1,200' is no tag"},
           {"Tag,Protocol\n1,S265\n", "'S265' is no protocol"},
           {"Tag,Protocol\nR64K-1,S256\n", "is not that of the tag"},
           {"Tag,Slope,Slope\n1,2,3\n", "two columns are named 'slope'"},
           {"Tag,Sensor,Slope\n1,depth,0,1\n", "is a comma not quoted?"},
           {"Tag,Slope\n1,0.1\n", "no sensor or unit"},
           {"Tag,Sensor,Slope\n1,dept,0.1\n", "did you mean 'depth'"},
           {"Tag,Sensor,Slope,Unit\n1,depth,0.1,psi\n", "not in 'psi'"},
           {"Tag;Interval\n1;30,90\n", "write 30-90 or 30.90"},
           {"Tag,Interval\n1,13.jul\n", "was it made a date?"},
           {"Tag,Interval\n1,2026-07-13\n", "no range of two numbers"},
           {"Tag,Min interval,Max interval\n1,30,\n", "the other end"},
           {"Tag,Frequency\n1,6.9\n", "no frequency"},
           {"Tag,Released\n1,01/02/2026\n", "the day or the month first"},
           {"Tag,Released\n1,2026-02-30\n", "is no date"}})
    CHECK_THROWS_WITH(sheet_of(text), Contains(cause));
}

TEST_CASE("a tag's description keeps its row", "[tags]") {
  const TagRow row = row_with("Name;Sensor;Slope;Intercept", "=A1;Depth (cm);20;-50");
  const auto told = to_row(describe(row, row.tag));
  REQUIRE(told);
  CHECK(told->name == "=A1");
  CHECK(told->depth_m(10) == Approx(1.5));
  CHECK(row_with("Sensor;Unit;Slope", "Tiefe;m;0,5").depth_m(4) == 2);
  CHECK(!to_row({.tag = "S256-7", .slope = NAN}));
}

TEST_CASE("the receiver is set to hear the most of the sheet's tags", "[tags]") {
  using devices::cover_tags;
  std::vector<devices::SoughtTag> tags{{"S256-1", 69, "S256"}, {"2", 0, ""}};
  CHECK(cover_tags(tags, {}, {}) == devices::ThelmaListening{69, 8});
  tags = {{"S256-1", 67, "S256"}, {"R256-2", 71, "R256"}};
  CHECK(cover_tags(tags, {}, {}).text() == "67, 69, 71 kHz for R256, R04K, R64K, S256");
  CHECK(devices::describe_unheard(tags, cover_tags(tags, {}, {})).empty());
  CHECK(cover_tags(tags, {67}, {}).text() == "67 kHz for R64K, R01M, OPi, S256, S64K, OPs");
  tags.push_back({"S256-3", 77, "S256"});
  tags.push_back({"A69-1602-4", 69, "A69-1602"});
  CHECK(devices::describe_unheard(tags, cover_tags(tags, {}, {})) ==
        "it cannot hear 2 of the sheet's 4 tags: S256-3 at 77 kHz, A69-1602-4");
}

}  // namespace
}  // namespace lutra::study
