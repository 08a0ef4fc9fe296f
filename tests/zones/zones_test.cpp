#include "support/zones.hpp"

#include <catch2/catch.hpp>

#include "base/format_mark.hpp"
#include "base/text_file.hpp"
#include "storage/scratch_folder.hpp"
#include "support/paths.hpp"
#include "zones/zone_courier.hpp"
#include "zones/zone_file.hpp"
#include "zones/zone_map.hpp"
#include "zones/zone_message.hpp"
#include "zones/zone_store.hpp"

using namespace lutra;
using namespace lutra::zones;
using Catch::Contains;
using test::box_corners;
using test::zones_of;

namespace {

const Zone basin{"", box_corners(-500, -500, 500, 500)};
const Zone pens{"Måsøy <pens> = 2", box_corners(0, 0, 100, 100)};
const Zone divers{"divers", box_corners(-200, -200, -100, -100)};

}  // namespace

TEST_CASE("zones are the same after a file and a message, and in any order", "[zones]") {
  const storage::ScratchFolder folder;
  const Zones all = zones_of({pens, basin, divers});
  CHECK(read_zones(folder.write("zones.ini", to_ini(all))) == all);
  CHECK(from_message(to_message(all)) == all);
  CHECK(zones_of({divers, pens, basin}).digest() == all.digest());
  CHECK(zones_of({basin, pens, {"divers", box_corners(-200, -200, -100, -100.1)}}).digest() != all.digest());
  CHECK(all.summary() == "an operating area and 2 keep-out zones");
  CHECK_THAT(to_kml(all), Contains("<name>Keep Out Måsøy &lt;pens&gt; = 2</name>"));
  CHECK(Zones{}.digest().empty());
}

TEST_CASE("a file of zones may be written in several ways", "[zones]") {
  const storage::ScratchFolder folder;
  const auto read = [&](const std::string& text) { return read_zones(folder.write("zones.ini", text)); };
  CHECK(read("[keep-out a]\r\ncorners = 65.0 5.0\r\n 65.1 5.0\r\n 65.1, 5.1, 65.0,5.0\r\n") ==
        read("[Keep Out a]\nCorners = 65.0,5.0, 65.1,5.0, 65.1,5.1"));
}

TEST_CASE("a mistake in a file of zones is named with its line", "[zones]") {
  const auto [text, error] = GENERATE(table<std::string, std::string>({
      {"[Keep Out a]\nCorners = 65.0,5.0, 65.1,5.0", ":2: [Keep Out a]: the keep-out zone 'a' needs 3 to 200 corners"},
      {"[Keep Out a]\nCorners = 65.0,5.0, 65.1,5.0, 65.1", ":2: [Keep Out a]: there are 5 numbers"},
      {"[Keep Out a]\nCorners = 65,0 5,0 65,1 5,0 65,1 5,1", "no number has a decimal point"},
      {"[Keep Out a]\nCorners = 65.0,5.0, 65.1,5.1, 65.1,5.0, 65.0,5.1", "crosses itself, after its corners 1 and 3"},
      {"[Keep Out a]\nCorners = 65.0,5.0, 65.1,5.0, 65.2,5.0", "encloses nothing"},
      {"[Keep Out a]\nCorners = 65.0,5.0, 65.1,5.0, 5.1,65.1", "is over 200 km from"},
      {"[Keep Out a]\nCorners = 65.0,5.0, 65.1,5.0, 65.1N,5.1E", "'65.1N,5.1E' is not LAT,LON"},
      {"[Keep Out]\nCorners = 65.0,5.0, 65.1,5.0, 65.1,5.1", "needs a name"},
      {"[Keep Out a]\nCorner = 65.0,5.0", ":2: [Keep Out a] has only the key 'Corners'"},
      {"[Operating Area]", ":1: [Operating Area] needs 'Corners'"},
      {"\n[Keepout a]\nCorners = 1", ":2: [Keepout a] is neither"},
      {"[Keep Out a]\nCorners = 65.0,5.0, 65.1,5.0, 65.1,5.1; 65.0,5.1", ":2: ';' starts a comment"},
      {"[Keep Out a]\nCorners = 65.0,5.0, 65.1,5.0, 65.1,5.1\n[Keep Out a]\nCorners = 65.0,5.0, 65.2,5.0, 65.1,5.1",
       ":3: [Keep Out a] is given twice"},
  }));
  const storage::ScratchFolder folder;
  CHECK_THROWS_WITH(read_zones(folder.write("zones.ini", text)), Contains(error));
}

TEST_CASE("a message whose zones do not add up is refused", "[zones]") {
  imc::Zones message = to_message(zones_of({pens, divers}));
  message.counts.back() = 200;
  CHECK_THROWS_WITH(from_message(message), Contains("do not match"));
}

TEST_CASE("a long edge follows the parallel, as the page draws it", "[zones]") {
  const auto at = Position::from_degrees;
  const ZoneMap map{zones_of({{"north", {at(65, 4), at(65, 6), at(65.5, 5)}}}), {at(65, 5)}};
  CHECK(std::abs(map.permitted().clearance_m({0, 0})) < 0.1);
}

TEST_CASE("sent zones hold until the configured ones change, and added ones hold even then", "[zones]") {
  const storage::ScratchFolder folder;
  const auto file = folder / "Zones.ini";
  const Zones configured = zones_of({basin, pens});
  const Zones sent = zones_of({{"", box_corners(-900, -900, 900, 900)}, divers});
  write_sent_zones(file, SentZones::of(sent, 7, "$(kari; #1", configured));
  CHECK(load_sent_zones(file, configured).sent->zones == sent);

  const Zone smaller{"", box_corners(-400, -400, 400, 400)};
  CHECK(zones_in_force(zones_of({smaller, pens}), folder.path()) == zones_of({smaller, pens, divers}));
  const StoredZones stored = load_sent_zones(file, zones_of({smaller, pens}));
  CHECK(stored.has_new_configuration);
  CHECK(stored.sent->zones == zones_of({smaller, pens, divers}));
  CHECK(load_sent_zones(file, configured).sent->zones == zones_of({basin, pens, divers}));
}

TEST_CASE("stored zones of format 1 open, and no part of the file passes for the whole", "[zones]") {
  const storage::ScratchFolder folder;
  const std::string text = read_file(test::search_path().checkout() / "tests/stored/0.6/db/ntnu-otter-01/Zones.ini");
  const SentZones sent = parse_sent_zones(text, "Zones.ini");
  CHECK(sent.author == "the operator");
  CHECK(sent.zones.summary() == "an operating area and 3 keep-out zones");
  CHECK(distance_m(sent.zones.find("divers")->corners.front(), displaced(chart::fjord_origin, {-60, -400})) < 0.02);
  for (std::size_t size = 0; size + 1 < text.size(); ++size) CHECK_THROWS(parse_sent_zones(text.substr(0, size), "a"));

  const auto file = folder.write("Zones.ini", text.substr(0, 200));
  CHECK_THAT(load_sent_zones(file, {}).loss, Contains("set aside as Zones.ini.damaged-1"));
  CHECK_FALSE(load_sent_zones(file, {}).loss.empty());

  const std::string newer = "# Lutra's zones, format 2\n";
  CHECK_THAT(load_sent_zones(folder.write("Zones.ini", newer), {}).loss, Contains("has zones format 2"));
  CHECK_THROWS_AS(write_sent_zones(file, sent), NewerFormat);
  CHECK(read_file(file) == newer);
}

TEST_CASE("a station sends zones only to a boat that has just reported older ones", "[zones]") {
  using Boats = std::vector<imc::SystemId>;
  const Instant start = Instant{} + 1h;
  ZoneCourier courier;
  courier.hear(1, {.sent_at = 5}, start - 10min);
  courier.hear(2, {.sent_at = 5}, start);
  courier.hear(3, {.sent_at = 12}, start);
  CHECK(courier.take_due(9, start) == Boats{2});
  CHECK(courier.take_due(9, start + 30s).empty());
  courier.hear(1, {.sent_at = 5}, start + 40s);
  courier.hear(2, {.sent_at = 5, .refused_at = 9}, start + 40s);
  CHECK(courier.take_due(9, start + 40s) == Boats{1});
  courier.hear(2, {.sent_at = 5, .refused_at = 9}, start + 130s);
  CHECK(courier.take_due(9, start + 130s) == Boats{2});
  CHECK(courier.latest_s() == 12);
}
