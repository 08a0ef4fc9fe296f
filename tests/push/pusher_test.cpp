#include "push/pusher.hpp"

#include <catch2/catch.hpp>

#include "base/text_file.hpp"
#include "storage/scratch_folder.hpp"

using namespace lutra;
using namespace lutra::push;

namespace {

// tests/system/test_push.py has real ones. These are for the cases of who waits for whom.
struct PaperComputer final : Computer {
  Survey survey;
  std::optional<Request::Step> fails_at;
  bool has_switched = false;

  Reply ask(const Request& request) override {
    if (request.step == fails_at) throw Error{"it fails"};
    has_switched = has_switched || request.step >= Request::Step::activate;
    if (request.step == Request::Step::activate) survey.locked_out = request.locked_out;
    return {.survey = survey, .number = 2};
  }
  void send(const std::filesystem::path&, const Names&) override {}
};

struct PaperFleet {
  storage::ScratchFolder folder;
  std::vector<Target> targets;
  std::map<std::string, std::shared_ptr<PaperComputer>> computers;
  std::string said;

  PaperFleet() {
    for (const std::string boat : {"a", "b"}) {
      set_key(boat, boat);
      folder.write(boat + "/keys/mesh.key", "mesh");
    }
    for (const std::string name : {"shore", "a", "b"}) {
      computers[name] = std::make_shared<PaperComputer>();
      computers[name]->survey = {name, "1", true, {1, name, "/1/vessel.ini", "Hardware", list_files(folder / name)}};
      folder.write(name + "/vessel.ini", "[General]");
      targets.push_back({name, name, name == "shore", folder / name, "vessel.ini", computers[name]});
    }
  }

  void set_key(const std::string& boat, const std::string& key) const {
    folder.write(boat + "/keys/shore.key", key);
    folder.write("shore/keys/" + boat + ".key", key);
  }

  Names switched(const Options& options = {}) {
    push_to(targets, options, {[&](const std::string& line) { said += line + '\n'; }, [](auto&&) { return true; }});
    Names names;
    for (const auto& [name, computer] : computers) {
      if (computer->has_switched) names.push_back(name);
    }
    return names;
  }
};

}  // namespace

TEST_CASE("a boat that fails holds up the station only if their key changes") {
  PaperFleet fleet;
  using Step = Request::Step;
  fleet.computers["a"]->fails_at = GENERATE(Step::look, Step::check, Step::activate);
  SECTION("the same key") { CHECK(fleet.switched() == Names{"b", "shore"}); }
  SECTION("another key") {
    fleet.set_key("a", "new");
    CHECK(fleet.switched({.replaces_keys = true}) == Names{"b"});
    CHECK_THAT(fleet.said, Catch::Contains("it would lose its link to a"));
    CHECK(fleet.switched({.only = {"shore"}, .replaces_keys = true}) == Names{"b", "shore"});
  }
}

TEST_CASE("new keys for all go nowhere while one boat is armed") {
  PaperFleet fleet;
  fleet.computers["a"]->survey.obstacle = "it is armed";
  SECTION("the pairs'") {
    for (const std::string boat : {"a", "b"}) fleet.set_key(boat, "new " + boat);
    CHECK(fleet.switched({.replaces_keys = true}).empty());
  }
  SECTION("the mesh's") {
    for (const std::string boat : {"a", "b"}) fleet.folder.write(boat + "/keys/mesh.key", "new");
    CHECK(fleet.switched() == Names{"shore"});
  }
}

TEST_CASE("a wrong address gives no computer another's keys") {
  PaperFleet fleet;
  SECTION("two lead to one") { fleet.computers["a"]->survey.computer = "b"; }
  SECTION("they are swapped") { std::swap(fleet.computers["a"]->survey, fleet.computers["b"]->survey); }
  CHECK(fleet.switched() == Names{"shore"});
}

TEST_CASE("a push says who still lets a removed boat in") {
  PaperFleet fleet;
  fleet.targets.pop_back();
  remove(fleet.folder / "shore/keys/b.key");
  fleet.computers["shore"]->fails_at = Request::Step::activate;
  CHECK(fleet.switched() == Names{"a"});
  CHECK_THAT(fleet.said, Catch::EndsWith("shore still lets b in.\nNot done: shore.\n"));
  fleet.switched({.only = {"shore"}});
  CHECK_THAT(fleet.said, Catch::Contains("may still let the removed system in: a."));
  CHECK_THROWS_WITH(fleet.switched({.only = {"shor"}}), Catch::Contains("did you mean 'shore'"));
}

TEST_CASE("a folder with other keys replaces none unless that is asked for") {
  PaperFleet fleet;
  for (const std::string boat : {"a", "b"}) fleet.set_key(boat, "new " + boat);
  CHECK(fleet.switched({.only = GENERATE(Names{}, Names{"a"}, Names{"shore"})}).empty());
  CHECK_THAT(fleet.said, Catch::Contains("Copy keys/"));
  CHECK(fleet.switched({.replaces_keys = true}) == Names{"a", "b", "shore"});
}

TEST_CASE("a key that was replaced never comes back") {
  PaperFleet fleet;
  const std::string key = GENERATE("keys/shore.key", "keys/mesh.key");
  const std::string old_key = read_file(fleet.folder / "a" / key);
  fleet.folder.write("a/" + key, "new");
  REQUIRE(fleet.switched({.only = {"a"}, .replaces_keys = true}) == Names{"a"});
  PaperComputer& boat = *fleet.computers["a"];
  boat.has_switched = false;
  boat.survey.previous = boat.survey.current;
  boat.survey.current.files = list_files(fleet.folder / "a");

  SECTION("by going back") { CHECK(fleet.switched({.only = {"a"}, .goes_back = true}).empty()); }
  SECTION("from an old copy of the folder") {
    fleet.folder.write("a/" + key, old_key);
    CHECK(fleet.switched({.only = {"a"}, .replaces_keys = true}).empty());
  }
  CHECK_THAT(fleet.said, Catch::Contains("that would bring back " + key));
}

TEST_CASE("an id or a port changes at both ends of a link, or at neither") {
  PaperFleet fleet;
  const std::string before = "[IMC Addresses]\na = 0x2810\n";
  for (const auto& [name, computer] : fleet.computers) {
    fleet.folder.write(name + "/vessel.ini", before);
    computer->survey.current.files = list_files(fleet.folder / name);
  }
  SECTION("an id that is not meant to change") {
    for (const std::string name : {"shore", "a"})
      fleet.folder.write(name + "/vessel.ini", "[IMC Addresses]\na = 0x2811");
    CHECK(fleet.switched().empty());
    CHECK_THAT(fleet.said, Catch::Contains("give it Id = 0x2810"));
    fleet.targets[1].has_given_id = true;
    CHECK(fleet.switched() == Names{"a", "shore"});
  }
  SECTION("the station's port, while a boat is out of reach") {
    fleet.folder.write("shore/vessel.ini", before + "[Transports.Link]\nPort = 7000");
    fleet.computers["a"]->fails_at = Request::Step::look;
    CHECK(fleet.switched().empty());
    CHECK_THAT(fleet.said, Catch::Contains("it would lose its link to a"));
  }
}

TEST_CASE("going back undoes the last push, and no earlier one") {
  PaperFleet fleet;
  for (const auto& [name, computer] : fleet.computers) {
    computer->survey.previous = computer->survey.current;
    computer->survey.current.pushed_at = name == "a" ? "2026-06-02T10:00:00Z" : "2026-06-01T10:00:00Z";
  }
  fleet.computers["b"]->survey.obstacle = "it is armed";
  CHECK(fleet.switched({.goes_back = true}) == Names{"a"});
  CHECK_THAT(fleet.said, !Catch::Contains("refused"));
  CHECK(fleet.switched({.only = {"shore"}, .goes_back = true}) == Names{"a", "shore"});
}

TEST_CASE("no computer is pushed to while one would be renamed unasked") {
  PaperFleet fleet;
  fleet.computers["a"]->survey.current.system = "kari";
  CHECK(fleet.switched().empty());
  CHECK_THAT(fleet.said, Catch::Contains("the computer of a runs as kari"));
  CHECK(fleet.switched({.renames = true}) == Names{"a", "b", "shore"});
}
