#include <map>

#include "base/text_file.hpp"
#include "config/ini_reader.hpp"
#include "fleet/system_folder.hpp"
#include "link/settings.hpp"
#include "support/fleet_folder.hpp"

namespace lutra {
namespace {

namespace fs = std::filesystem;

const std::string meshed_pair = "[Fleet]\nMesh = true\n[Station lutra-shore]\n[Boat kari]\n[Boat ola]\n";

fleet::Keyring saved_keys(const test::FleetFolder& site, const std::string& text) {
  const fleet::Fleet fleet = site.read(text);
  fleet::Keyring keys = fleet::Keyring::read(fleet);
  keys.save(fleet);
  return keys;
}

std::map<std::string, std::string> files_under(const fs::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : fs::recursive_directory_iterator{folder}) {
    if (entry.is_regular_file()) files[entry.path().lexically_relative(folder).string()] = read_file(entry);
  }
  return files;
}

bool is_owners_only(const fs::path& path) {
  return (fs::status(path).permissions() & (fs::perms::group_all | fs::perms::others_all)) == fs::perms::none;
}

TEST_CASE("fleet: a boat that comes or goes leaves the other pairs' keys, and one that has gone is locked out",
          "[fleet]") {
  const test::FleetFolder site;
  const fleet::Keyring two = saved_keys(site, meshed_pair);
  CHECK(two.of_pair("kari", "ola") == two.of_pair("ola", "kari"));
  CHECK(two.of_pair("kari", "ola") != two.of_pair("kari", "lutra-shore"));
  CHECK(saved_keys(site, meshed_pair).news().empty());

  const fleet::Keyring three = saved_keys(site, meshed_pair + "[Boat per]\n");
  CHECK(three.news() == Names{"per gets new keys"});
  CHECK(three.of_pair("kari", "ola") == two.of_pair("kari", "ola"));
  CHECK(three.of_mesh() == two.of_mesh());

  SECTION("only looking changes nothing") {
    CHECK(fleet::Keyring::read(site.read(meshed_pair)).news().size() == 2);
    CHECK(saved_keys(site, meshed_pair + "[Boat per]\n").of_mesh() == three.of_mesh());
  }
  SECTION("it is removed, and later its name is used again") {
    const auto users_own = site.folder.write("keys/laptop.key", "");
    const fleet::Keyring left = saved_keys(site, meshed_pair);
    CHECK(exists(users_own));
    CHECK(left.of_pair("kari", "lutra-shore") == two.of_pair("kari", "lutra-shore"));
    CHECK(left.of_mesh() != three.of_mesh());
    const fleet::Keyring again = saved_keys(site, meshed_pair + "[Boat per]\n");
    CHECK(again.of_pair("per", "lutra-shore") != three.of_pair("per", "lutra-shore"));
    CHECK(again.of_mesh() == left.of_mesh());
  }
  SECTION("its secret is deleted, for another hull under the same name") {
    fs::remove(site.folder / "keys/per.key");
    const fleet::Keyring replaced = saved_keys(site, meshed_pair + "[Boat per]\n");
    CHECK(replaced.of_pair("per", "kari") != three.of_pair("per", "kari"));
    CHECK(replaced.of_mesh() != three.of_mesh());
  }
}

TEST_CASE("fleet: a system's folder has only its own keys, is private, and can be moved", "[fleet]") {
  const test::FleetFolder site;
  site.folder.write("my tags.csv", "tag\n200\n");
  site.folder.write("token.txt", "a secret");
  const std::string text = meshed_pair + "[Set lutra-shore Transports.InfluxDB]\nToken File = token.txt\n";
  const std::string with_sheet = "[Fleet]\nTag Sheet = my tags.csv\n" + text.substr(text.find("Mesh"));
  const fleet::Keyring keys = saved_keys(site, with_sheet);
  const fleet::Fleet fleet = site.read(with_sheet);
  const storage::ScratchFolder out;
  for (const fleet::System& system : fleet.systems) fleet::write_system(fleet, system, keys, out / system.name);
  CHECK_THROWS_AS(fleet::write_system(fleet, fleet.at("kari"), keys, out / "ola"), InputError);
  fleet::write_system(fleet, fleet.at("kari"), fleet::Keyring::read(fleet), out / "again");
  CHECK(files_under(out / "again") == files_under(out / "kari"));

  Names names;
  for (const auto& [name, contents] : files_under(out / "kari")) {
    names.push_back(name);
    CHECK(contents.find(site.folder.path().string()) == std::string::npos);
    CHECK(contents.find(to_hex(link::read_keys(site.folder / "keys/kari.key").front())) == std::string::npos);
  }
  CHECK(names == Names{"files/tag-sheet.csv", "keys/lutra-shore.key", "keys/mesh.key", "keys/ola.key", "vessel.ini"});
  for (const fs::path& path : {site.folder / "keys", site.folder / "keys/kari.key", out / "kari/keys",
                               out / "kari/keys/ola.key", out / "lutra-shore/files/transports.influxdb-token-file.txt"})
    CHECK(is_owners_only(path));

  fs::rename(out / "kari", out / "moved");
  Config moved;
  read_ini_file(moved, out / "moved/vessel.ini");
  CHECK(link::read_keys(link::read_peers(moved).front().key_file) ==
        link::read_keys(out / "lutra-shore/keys/kari.key"));
}

TEST_CASE("fleet: a stored fleet keeps its ids and keys", "[fleet]") {
  const fleet::Fleet fleet =
      fleet::read_fleet(test::search_path().checkout() / "tests/stored/fleet-1", test::search_path());
  const fleet::Keyring keys = fleet::Keyring::read(fleet);
  CHECK(fleet.at("ola").id == 0x2815);
  CHECK(keys.news().empty());
  // Python's hmac gives the same.
  CHECK(to_hex(keys.of_pair("ola", "lutra-shore").at(0)) ==
        "c98c69d825ccca7ad1e90432a9ad4addb4e6234aaac997292c2a7ef9f5086ba5");
  CHECK(to_hex(keys.of_mesh().at(0)) == std::string(64, '3'));
}

}  // namespace
}  // namespace lutra
