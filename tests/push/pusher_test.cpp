#include "push/pusher.hpp"

#include <catch2/catch.hpp>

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
    has_switched = has_switched || request.step == Request::Step::activate;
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
    CHECK(fleet.switched() == Names{"b"});
    CHECK_THAT(fleet.said, Catch::Contains("it would lose its link to a"));
    CHECK(fleet.switched({.only = {"shore"}}) == Names{"b", "shore"});
  }
}

TEST_CASE("new keys for all go nowhere while one boat is armed") {
  PaperFleet fleet;
  fleet.computers["a"]->survey.obstacle = "it is armed";
  SECTION("the pairs'") {
    for (const std::string boat : {"a", "b"}) fleet.set_key(boat, "new " + boat);
    CHECK(fleet.switched().empty());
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
  CHECK_THROWS_WITH(fleet.switched({.only = {"shor"}}), Catch::Contains("did you mean 'shore'"));
}
