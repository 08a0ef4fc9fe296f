#include "chart/fjord.hpp"
#include "fleet/ids.hpp"
#include "fleet/new_fleet.hpp"
#include "link/settings.hpp"
#include "support/fleet_folder.hpp"

namespace lutra {
namespace {

using Catch::Matchers::Contains;

const std::string station_and_two = "[Station lutra-shore]\nAddress = 10.0.0.1\n[Boat kari]\n[Boat ola]\n";

std::string peers_of(const fleet::System& system) {
  Names peers;
  for (const link::PeerSettings& peer : link::read_peers(system.config)) {
    peers.push_back(fmt::format("{} {} <{}>", peer.name, peer.role == link::PeerRole::operator_ ? "operator" : "vessel",
                                system.config.value("Link Peer " + peer.name, "Address")));
  }
  return join(peers, "; ");
}

TEST_CASE("fleet: a new file is good, also with all its examples switched on", "[fleet]") {
  const test::FleetFolder site;
  const std::string text = fleet::new_fleet_text(5, "fjord", "", chart::fjord_origin);
  CHECK(site.complaints(text).empty());
  const fleet::Fleet fleet = site.read(text);
  REQUIRE(fleet.systems.size() == 6);
  CHECK(fleet.station().name == "lutra-shore");
  CHECK(fleet.station().id == 0x8100);
  CHECK(fleet.at("ntnu-otter-01").id == 0x2810);
  CHECK(fleet.at("ntnu-otter-05").id == 0x2814);
  CHECK(fleet::lacks_for_sea(fleet).size() == 2);

  std::string filled;
  for (std::string line : split(text, "\n")) {
    if (line.starts_with("# [") || line.find(" = ") != std::string::npos) line.erase(0, line.starts_with('#') ? 2 : 0);
    filled += line + '\n';
  }
  site.folder.write("tags.csv", "tag\n200\n");
  for (const fleet::System& system : fleet.systems)
    site.folder.write(system.name + "-calibration.ini", "[General]\nBattery Packs = 3\n");
  CHECK(site.complaints(filled).find("error") == std::string::npos);
  const fleet::Fleet real = site.read(filled);
  CHECK(real.at("ntnu-otter-05").ssh == "pi@192.168.1.15");
  CHECK(real.at("ntnu-otter-01").config.value("General", "Battery Packs") == "2");
  CHECK(real.geofence.summary() == "an operating area and 1 keep-out zone");
  CHECK(fleet::lacks_for_sea(real).size() == 1);
}

TEST_CASE("fleet: peers and roles follow from who has an address", "[fleet]") {
  const test::FleetFolder site;
  fleet::Fleet fleet = site.read(station_and_two);
  CHECK(peers_of(fleet.station()) == "kari vessel <>; ola vessel <>");
  CHECK(peers_of(fleet.at("kari")) == "lutra-shore operator <10.0.0.1>");
  CHECK(link::fleet_ids(fleet.at("kari").config).size() == 3);

  fleet = site.read("[Boat a]\nAddress = 10.0.0.2:7000\n[Boat b]\nAddress = 10.0.0.3\n[Boat c]\n[Station quay]\n");
  CHECK(peers_of(fleet.station()) == "a vessel <10.0.0.2:7000>; b vessel <10.0.0.3>; c vessel <>");
  CHECK(peers_of(fleet.at("a")) == "quay operator <>; b vessel <>; c vessel <>");
  CHECK(peers_of(fleet.at("b")) == "quay operator <>; a vessel <10.0.0.2:7000>; c vessel <>");
  CHECK(fleet.at("a").config.value("Transports.Link", "Port") == "7000");
  CHECK(fleet.at("a").ssh == "10.0.0.2");
  CHECK_THAT(fleet::lacks_for_sea(fleet).back().text, Contains("a real c could not call it"));

  fleet = site.read("[Fleet]\nMesh = true\n" + station_and_two + "[Node buoy]\nPosition = 65, 5\nGateway = true\n");
  CHECK(peers_of(fleet.at("ola")) == "lutra-shore operator <10.0.0.1, mesh>; kari vessel <mesh>");
  CHECK(fleet.at("buoy").config.value("Transports.Mesh", "Gateway") == "true");
  CHECK(fleet.at("kari").has_mesh);
  CHECK_FALSE(fleet.station().has_mesh);
}

TEST_CASE("fleet: an id never changes, and never passes to another boat", "[fleet]") {
  const test::FleetFolder site;
  const fleet::Fleet first = site.read(station_and_two);
  fleet::record_ids(first);
  const fleet::Fleet second = site.read("[Station lutra-shore]\n[Boat new]\n[Boat ola]\n[Boat ntnu-otter-02]\n");
  fleet::record_ids(second);
  CHECK(second.at("ola").id == first.at("ola").id);
  CHECK(second.at("new").id > first.at("ola").id);
  CHECK(second.at("ntnu-otter-02").id == 0x2811);
  CHECK(site.read(station_and_two).at("kari").id == first.at("kari").id);
  CHECK_THAT(site.complaints(station_and_two + fmt::format("Id = {}\n", first.at("kari").id)),
             Contains("fleet.ini:5: ola has the id 0x2814, as has kari"));
}

TEST_CASE("fleet: ordinary keys are set for all, some or one, and the narrowest wins", "[fleet]") {
  const test::FleetFolder site;
  site.folder.write("kari.ini", "[General]\nBattery Packs = 3\n[Supervisors.Grounding]\nBraking = 0.7\n");
  const std::string text =
      "[Set ola General]\nLeast Depth = 2\n[Set boats General]\nLeast Depth = 3\n[Set all General]\nLeast Depth = 4\n"
      "[Set all Transports.UDP]\nTransports+ = Depth\nTransports- = Rpm\n"
      "[Set all Sensors.GPS]\nSerial Port - Baud Rate = 9600\n[Set all Link Peer lutra-shore]\nVoltage = rate 1\n"
      "[Station lutra-shore]\n[Boat ola]\n[Boat kari]\nCalibration = kari.ini\n";
  const fleet::Fleet fleet = site.read(text);
  const Config& kari = fleet.at("kari").config;
  CHECK(fleet.at("ola").config.value("General", "Least Depth") == "2");
  CHECK(kari.value("General", "Least Depth") == "3");
  CHECK(fleet.station().config.value("General", "Least Depth") == "4");
  CHECK(kari.find("General")->find("Least Depth")->place.line == 4);
  CHECK(kari.value("General", "Battery Packs") == "3");
  CHECK(fleet.at("ola").config.value("General", "Battery Packs") == "4");
  const Names types = split(kari.value("Transports.UDP", "Transports"));
  CHECK((contains(types, "Depth") && contains(types, "Heartbeat") && !contains(types, "Rpm")));
  CHECK(kari.value("Sensors.GPS", "Serial Port - Baud Rate") == "9600");
  CHECK(fleet.station().config.find("Sensors.GPS") == nullptr);
  CHECK(fleet.station().peers == Names{"ola", "kari"});
  CHECK(site.complaints(text).empty());
  CHECK_THAT(site.complaints(text + "[Set boats Supervisors.Grounding]\nBraking = 2\n"),
             Contains("fleet.ini:19: warning: Braking replaces the value that was measured for kari, in kari.ini:4"));
}

TEST_CASE("fleet: a hand-written profile keeps its keys and its id, but not its peers", "[fleet]") {
  const test::FleetFolder site;
  site.folder.write("old.ini", fmt::format("[Require {}]\n[IMC Addresses]\nkari = 0x2900\nlost = 0x2901\n"
                                           "[Link Peer lost]\n[General]\nBattery Packs = 2\n",
                                           test::search_path().configuration("ntnu-otter-01").string()));
  const fleet::Fleet fleet = site.read("[Station lutra-shore]\n[Boat kari]\nConfiguration = old.ini\n");
  CHECK(fleet.at("kari").id == 0x2900);
  CHECK(fleet.at("kari").config.value("General", "Vehicle") == "kari");
  CHECK(fleet.at("kari").config.value("General", "Battery Packs") == "2");
  CHECK(peers_of(fleet.at("kari")) == "lutra-shore operator <>");
}

TEST_CASE("fleet: boats that share a home get berths, and one with its own goes right there", "[fleet]") {
  const test::FleetFolder site;
  const fleet::Fleet fleet = site.read("[Fleet]\nHome = 65, 5\n" + station_and_two + "[Boat per]\nHome = 65.001, 5\n");
  const auto berth = [&](const char* name) {
    const Section& keys = *fleet.at(name).config.find("Supervisors.Failsafes");
    return fmt::format("{} of {} at {}", keys.value("Berth"), keys.value("Berths"), keys.value("Home"));
  };
  CHECK(berth("kari") == "0 of 2 at 65.000000,5.000000");
  CHECK(berth("ola") == "1 of 2 at 65.000000,5.000000");
  CHECK(berth("per") == "0 of 1 at 65.001000,5.000000");
}

TEST_CASE("fleet: a mistake is told with its file, line and cause", "[fleet]") {
  const test::FleetFolder site;
  site.folder.write("sim.ini",
                    "# The calibration of ola, from its sea trial.\n# Note: the log is of a\n# simulated boat, so\n");
  site.folder.write("kari.ini", "# The calibration of kari, from its sea trial.\n");
  site.folder.write("study/tags.csv", "tag,interval\n200,../list.csv\n");
  site.folder.write("empty.ini", "");
  site.folder.write("named.ini", "[General]\nVehicle = kari\n");
  site.folder.write("list.csv", "30\n40\n35\n");
  const std::vector<std::pair<std::string, std::string>> cases{
      {"[Boat kari]", "fleet.ini:5: [Boat kari] is on line 3 already"},
      {"[Node kari]", "fleet.ini:5: the system on line 3 is also called kari"},
      {"[Baot per]", "fleet.ini:5: a fleet has no section [Baot per]; did you mean 'Boat'?"},
      {"[Sensors.GPS]\nA = 1", "fleet.ini:5: a fleet has no section [Sensors.GPS]; ordinary keys go under [Set all"},
      {"[Boat ../per]", "fleet.ini:5: [Boat ../per]: a name is up to 40 of"},
      {"[Boat keys]", "fleet.ini:5: [Boat keys]: a system may be called none of"},
      {"[Station other]", "fleet.ini:5: a fleet has one station"},
      {"[Node buoy]", "fleet.ini:5: a node relays for the mesh"},
      {"Adress = 10.0.0.2", "fleet.ini:5: [Boat ola] has no key 'Adress'; did you mean 'Address'?"},
      {"Address = 10.0.0.300", "fleet.ini:5: Address: '10.0.0.300' is not like"},
      {"Address = a\nAddress = b", "fleet.ini:6: Address is set on line 5 already"},
      {"Address = 10.0.0.1", "fleet.ini:5: error: ola has the same address as lutra-shore"},
      {"SSH = pi@10.0.0.1", "fleet.ini:5: error: lutra-shore and ola would be pushed to the same computer"},
      {"SSH = -oProxyCommand=x", "fleet.ini:5: SSH: '-oProxyCommand=x' is not a destination"},
      {"Id = 0x4001", "fleet.ini:5: Id: 0x4001 is not from 0x0001 to 0x3fff"},
      {"Calibration = none.ini", "fleet.ini:5: Calibration: there is no file none.ini"},
      {"Calibration = sim.ini", "fleet.ini:5: error: Calibration: it was fitted to a simulated boat"},
      {"Calibration = kari.ini", "fleet.ini:5: warning: Calibration: it was measured for kari, not for ola"},
      {"Home = 5, 65\n[Fleet]\nChart = fjord", "fleet.ini:5: error: Home: 5.000000,65.000000 is outside the chart"},
      {"Home = 65.0001, 5\n[Fleet]\nHome = 65, 5", "fleet.ini:5: warning: Home: it is 11 m from that of kari"},
      {"[Fleet]\nChart = kari.ini", "fleet.ini:6: Chart: "},
      {"[Set olla General]", "fleet.ini:5: no system is called 'olla'; did you mean 'ola'?"},
      {"[Set ola General]\nVehicle = per", "fleet.ini:6: a system is named by its own section"},
      {"[Set ola General]\nWater Level = 1", "fleet.ini:6: warning: [General] Water Level must be the same for"},
      {"[Set ola Link Peer lutra-shore]\nKey File = a", "fleet.ini:6: the fleet makes this key itself"},
      {"[Set ola Link Peer lutra-shore]\nEncryption = false", "fleet.ini:6: error: ola does not encrypt, but its peer"},
      {"[Set ola Link Peer kari]", "fleet.ini:5: warning: kari is a peer of ola, but ola is none of kari"},
      {"[Set all Transports.InfluxDB]\nToken File = t", "fleet.ini:6: error: Token File: there is no file t"},
      {"[Fleet]\nMesh = true\n[Set ola Transports.Mesh]\nChannel = 3",
       "fleet.ini:8: warning: [Transports.Mesh] Channel"},
      {"Home = 65, 5\n[Keep Out net]\nCorners = 64.9,4.9, 65.1,4.9, 65.0,5.2",
       "fleet.ini:6: error: the keep-out zone 'net' covers the home of ola"},
      {"[Keep Out net]\nCorners = 64.9,4.9, 65.1,4.9, 65.0,5.2; 65.0,5.3", "fleet.ini:6: ';' starts a comment"},
      {"[Set all Transports.Link]\nPort = 7000", "fleet.ini:2: warning: lutra-shore listens on port 7000"},
      {"[Fleet]\nTag Sheet = study/tags.csv", "fleet.ini:6: Tag Sheet: study/tags.csv: ../list.csv cannot go with it"},
      {"SSH = pi@10.0.0.2:2222", "fleet.ini:5: SSH: 'pi@10.0.0.2:2222' is not a destination"},
      {"Address = 0.0.0.0", "fleet.ini:5: warning: with 0.0.0.0, the others would call themselves"},
      {"Calibration = empty.ini", "fleet.ini:5: warning: Calibration: that file sets nothing"},
      {"Calibration = named.ini", "named.ini:2: this would give ola the name kari"},
      {"[Fleet]\nZones = empty.ini", "fleet.ini:6: warning: Zones: that file has no zone"},
      {"Configuration = lutra-shore", "fleet.ini:5: error: ola lacks Supervisors.Vehicle"},
      {"[Set ola Transports.Link]\nEnabled = Never", "fleet.ini:6: error: ola lacks Transports.Link"},
      {"[Set ola Supervisors.Zones]\nEnabled = Never", "fleet.ini:6: warning: ola lacks Supervisors.Zones"},
      {"[Set all General]\nA = 1\n[Set all General]\nA = 2", "fleet.ini:8: A is set on line 6 already"},
      {"[Set ola Supervisors.Failsafes]\nHome = 5, 65\n[Fleet]\nChart = fjord\n[Keep Out net]\n"
       "Corners = 65.001,5.001, 65.002,5.001, 65.002,5.002",
       "fleet.ini:6: error: Home: 5.000000,65.000000 is outside the chart"},
      {"[Fleet]\nChart = fjord\n[Keep Out net]\nCorners = 5.001,65.001, 5.001,65.002, 5.002,65.002",
       "fleet.ini:7: error: the keep-out zone 'net' lies outside the chart"},
      {"[Rehearsal]\nFish = salmon", "fleet.ini:6: Fish: "},
  };
  for (const auto& [more, expected] : cases) {
    CAPTURE(more);
    CHECK_THAT(site.complaints(station_and_two + more), Contains(expected));
  }
  CHECK(site.complaints(station_and_two).empty());
  CHECK(split(site.complaints(station_and_two + "Id = x\nHome = y\n[Boat]\n"), "\n").size() == 3);
  CHECK_THAT(site.complaints(""), Contains("fleet.ini: a fleet needs a station"));
}

}  // namespace
}  // namespace lutra
