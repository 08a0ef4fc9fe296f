#include "fleet/rehearsal.hpp"

#include <numeric>

#include "config/ini_reader.hpp"
#include "config/value.hpp"
#include "fleet/keyring.hpp"
#include "fleet/new_fleet.hpp"
#include "link/settings.hpp"
#include "support/fleet_folder.hpp"
#include "zones/zone_file.hpp"
#include "zones/zone_map.hpp"

namespace lutra {
namespace {

fleet::Fleet rehearsed(const fleet::Fleet& real) {
  fleet::Rehearsal rehearsal{fleet::choose_start_places(real, fleet::Waters{real}), fleet::rehearsed_fish(real)};
  rehearsal.ports.resize(2 * real.systems.size());
  std::iota(rehearsal.ports.begin(), rehearsal.ports.end(), 16010);
  return fleet::on_loopback(real, rehearsal);
}

TEST_CASE("fleet: a rehearsal starts the boats apart in safe water, with a fish in reach", "[fleet]") {
  const test::FleetFolder site;
  // The second place is on the quay.
  const std::string start = GENERATE("", "[Rehearsal]\nStart = 64.9880, 5.0106\n");
  const fleet::Fleet fleet = site.read(fleet::new_fleet_text(12, "fjord", "", {}) + start);
  const fleet::Waters waters{fleet};
  fleet::StartPlaces places = fleet::choose_start_places(fleet, waters);
  places.of_systems.erase("lutra-shore");
  REQUIRE(places.of_systems.size() == 12);
  for (const auto& [name, place] : places.of_systems) {
    CHECK(waters.room_m(place) > 0);
    CHECK(distance_m(place, places.middle) < 400);
    for (const auto& [other, others_place] : places.of_systems)
      CHECK((other == name || distance_m(place, others_place) > 35));
  }
  CHECK(waters.room_m(places.fish) > 0);
  CHECK(distance_m(places.fish, places.of_systems.at("ntnu-otter-01")) == Approx(250).margin(1));
}

TEST_CASE("fleet: zones of the file and of fleet.ini reach each system, and a rehearsal starts within them",
          "[fleet]") {
  const test::FleetFolder site;
  site.folder.write("permit.ini", "[Operating Area]\nCorners = 65.002,5.01, 65.006,5.01, 65.006,5.03, 65.002,5.03\n");
  const std::string text =
      "[Fleet]\nChart = fjord\nZones = permit.ini\n[Station lutra-shore]\n[Boat kari]\n"
      "[Keep Out net]\nCorners = 65.001,5.015, 65.007,5.015, 65.007,5.021, 65.001,5.021\n";
  CHECK(site.complaints(text).empty());
  const fleet::Fleet fleet = site.read(text);
  REQUIRE(fleet.geofence.all().size() == 2);
  fleet::write_rehearsal(rehearsed(fleet));
  Config profile;
  read_ini_file(profile, site.folder / "kari/rehearsal/vessel.ini");
  CHECK(zones::configured_zones(profile) == fleet.geofence);
  const Position start = parse_position(profile.value("Simulators.GPS", "Initial Position"));
  CHECK(zones::ZoneMap{fleet.geofence, {start}}.permitted().clearance_m({}) > 15);
  CHECK_THAT(site.complaints(text + "[Operating Area]\nCorners = 65.0,5.0, 65.1,5.0, 65.1,5.1\n"),
             Catch::Matchers::Contains("fleet.ini:8: the operating area is also in permit.ini:1"));
}

TEST_CASE("fleet: a rehearsal reaches nothing that is real", "[fleet]") {
  const test::FleetFolder site;
  const fleet::Fleet real = site.read(
      "[Fleet]\nMesh = true\n[Station lutra-shore]\nAddress = shore.example.org\n[Boat kari]\nAddress = 192.0.2.2\n"
      "[Boat ola]\n[Set all General]\nNetwork Interfaces = wlan0\nNetwork Interfaces -- Simulation = eth0\n"
      "[Set all Transports.InfluxDB]\nEnabled = Always\n[Set all Transports.JsonForward/map]\nEnabled = Always\n"
      "[Set all Transports.UDP]\nStatic Destinations = 192.0.2.9:6001\n[Set boats Plan.DB]\nDB Path = /srv/Plan.db\n"
      "[Set all IMC Addresses]\nlaptop = 0x4001\n[Set all Link Peer laptop]\nAddress = 192.0.2.7\n");
  fleet::Keyring::read(real).save(real);
  const fleet::Fleet fleet = rehearsed(real);
  for (const fleet::System& system : fleet.systems) {
    const std::string profile = system.config.print();
    for (const char* real_thing : {"example.org", "192.0.2", "wlan0", "eth0", "/srv"})
      CHECK(profile.find(real_thing) == std::string::npos);
    CHECK(system.config.value("Transports.InfluxDB", "Enabled") == "Never");
    CHECK(system.config.value("Transports.JsonForward/map", "Enabled") == "Never");
    CHECK(system.config.value("Transports.UDP", "Enabled") == (system.role == fleet::Role::boat ? "Never" : "Always"));
  }
  CHECK(fleet.at("ola").config.value("Link Peer kari", "Address") == "127.0.0.1:16012, mesh");
  CHECK(fleet.at("kari").config.value("Transports.Link", "Port") == "16012");
  CHECK(real.at("kari").config.find("Simulators.Fish") == nullptr);

  const auto stored_home = site.folder.write("kari/db/kari/Home", "where the last rehearsal began");
  const auto stored_plans = site.folder.write("kari/db/kari/Plan.db", "");
  fleet::write_rehearsal(fleet);
  CHECK_FALSE(exists(stored_home));
  CHECK(exists(stored_plans));
  const link::Keys own = link::read_keys(site.folder / "kari/rehearsal/keys/lutra-shore.key");
  CHECK(own == link::read_keys(site.folder / "lutra-shore/rehearsal/keys/kari.key"));
  CHECK(own != fleet::Keyring::read(real).of_pair("kari", "lutra-shore"));
  CHECK(fleet::Keyring::read(real).news().empty());
}

}  // namespace
}  // namespace lutra
