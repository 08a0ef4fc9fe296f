#include <catch2/catch.hpp>

#include "orders/drawn_orders.hpp"
#include "scenario/run.hpp"
#include "storage/scratch_folder.hpp"
#include "support/paths.hpp"
#include "support/virtual_web.hpp"

namespace lutra::test {
namespace {

using Json = nlohmann::json;

// The first boat serves a page too, and has a link of its own to the second.
constexpr std::string_view fleet_text = R"(
[Scenario]
Duration = 10000
[World]
Chart = fjord
[Radio]
Rate = 2000000
Delay = 0.02
[Vessel ntnu-otter-01]
Start = 0, -400
[Vessel ntnu-otter-02]
Start = 300, 100
[Vessel lutra-shore]
Start = 100, -100
[Set boats Link Peer lutra-shore]
Address = lutra-shore
[Set lutra-shore Link Peer ntnu-otter-02]
Role = vessel
[Set ntnu-otter-01 Link Peer ntnu-otter-02]
Address = ntnu-otter-02
[Set ntnu-otter-02 Link Peer ntnu-otter-01]
Role = vessel
[Set ntnu-otter-01 Transports.Console]
Enabled = Always
Port = 8001
[Set lutra-shore Transports.Console]
Port = 8000
[Set boats Supervisors.Preflight]
Enabled = Always
Manual Items = hatches closed
)";

const Names systems{"ntnu-otter-01", "ntnu-otter-02", "lutra-shore"};

// Gives an order every few seconds, and holds what each system then is against what the page says that it did.
class Trial {
public:
  Trial(std::uint64_t seed, std::uint16_t port, std::size_t rounds)
      : port_{port}, source_{seed, scenario_.origin}, left_{rounds * source_.kinds()} {
    scenario_.elements.emplace_back(
        [this](const scenario::ElementContext& stage) -> std::unique_ptr<scenario::Element> {
          for (scenario::SimulatedVessel& system : stage.fleet)
            watches_.try_emplace(system.name(), system, folder_ / "out" / "db" / system.name());
          return nullptr;
        });
    scenario::RunOptions options{.seed = seed, .out = folder_ / "out", .on_second = [this](Duration elapsed) {
                                   return step(static_cast<int>(to_seconds(elapsed)));
                                 }};
    options.live = {{}, [](Duration) {}, [] {}};
    options.live->ports.provide<Web>(web_);
    scenario::run(scenario_, options);
  }

  std::map<std::string, int> outcomes;  ///< Such as "start accepted".

private:
  bool step(int second) {
    constexpr int ready_s = 20;
    if (second == 5) web_->log_in(port_);
    if (second == 6) web_->ask("/api/fleet");
    if (second == 12)
      web_->ask("/api/orders", {{"to", "all"}, {"order", "checklist"}, {"action", "override"}, {"note", "a test"}});
    if (second < ready_s - 1) return true;
    if (second % 4 == 3) look();
    if (second % 4 != 0) return true;
    if (given_) judge();
    if (left_ == 0) return false;
    --left_;
    give();
    return true;
  }

  void give() {
    for (auto& [name, watch] : watches_) before_[name] = watch.facts();
    order_ = source_.next();
    const std::size_t to = source_.pick(8);
    order_.form["to"] = to < 5 ? systems[to % 2] : to < 7 ? "all" : systems[2];
    if (order_.form["order"] == "link-rule") order_.form["type"] = sent_type(order_.form["to"] != systems[2]);
    given_ = web_->ask("/api/orders", order_.form);
  }

  void look() {
    for (auto& [name, watch] : watches_) watch.ask();
    fleet_ = web_->ask("/api/fleet");
    list_ = web_->ask("/api/orders");
  }

  static Json json_of(const VirtualWeb::Answer& answer) {
    REQUIRE(answer->has_value());
    return Json::parse((*answer)->body);
  }

  // The list's last word on the order, by addressee.
  std::map<std::string, Json> entries() const {
    std::map<std::string, Json> found;
    const Json given = json_of(given_);
    for (const Json& entry : json_of(list_)) {
      const auto is_it = [&](const Json& each) { return each["id"] == entry["id"]; };
      if (given.is_array() && std::any_of(given.begin(), given.end(), is_it)) found[entry["to"]] = entry;
    }
    CHECK(found.size() == (given.is_array() ? given.size() : 0));
    return found;
  }

  void judge() {
    std::map<std::string, Json> shown = entries();
    const std::string kind = order_.form["order"];
    if (shown.empty()) ++outcomes[kind + " refused"];
    for (auto& [name, watch] : watches_) {
      INFO(name << ", after " << order_.form.dump() << " gave " << shown[name].dump());
      Facts expected = before_[name];
      Facts found = watch.facts();
      // The page was read a second ago.
      const bool has_finished = watch.take_finished();
      if (!has_finished) check_shown(name, found);
      const std::string state = shown[name].is_null() ? "" : shown[name]["state"];
      if (!state.empty()) ++outcomes[fmt::format("{} {}", kind, state)];
      if (state == "accepted") {
        REQUIRE(order_.effect);
        CHECK(shown[name]["info"].get<std::string>().starts_with("warning: ") == order_.warns);
        if (order_.form["to"] == "all" && (kind == "hold" || kind == "return")) CHECK(expected.contains("armed"));
        order_.effect(expected);
        // The boat makes those plans itself, and may store them.
        if (kind == "go" || kind == "return") leave_out({"stored go"}, expected, found);
        if (kind.ends_with("hunt")) leave_out({"stored hunt"}, expected, found);
      }
      // The station has no helm, plans or checklist, and so nothing to answer with.
      if (name != "lutra-shore") CHECK((state.empty() || state == "accepted" || state == "refused"));
      if (has_finished) leave_out({"plan", "recording", "logs started"}, expected, found);
      CHECK(only_in(found, expected) == only_in(expected, found));
    }
  }

  void check_shown(const std::string& name, const Facts& facts) const {
    const Json fleet = json_of(fleet_);
    for (const Json& system : fleet["systems"]) {
      if (system["name"] != name || system["kind"] != "boat") continue;
      CHECK(system.at("armed") == facts.contains("armed"));
      CHECK(system.at("plan")["running"] == facts.contains("plan"));
      if (facts.contains("plan")) CHECK(system.at("plan")["id"] == facts.at("plan"));
    }
  }

  static void leave_out(const Names& names, Facts& one, Facts& other) {
    for (const std::string& name : names) {
      one.erase(name);
      other.erase(name);
    }
  }

  static std::string only_in(const Facts& facts, const Facts& others) {
    std::string text;
    for (const auto& [name, value] : facts) {
      if (!others.contains(name) || others.at(name) != value) text += fmt::format("{} = {}; ", name, value);
    }
    return text;
  }

  storage::ScratchFolder folder_;
  scenario::Scenario scenario_ =
      scenario::read_scenario(folder_.write("fleet.ini", std::string{fleet_text}), search_path());
  std::shared_ptr<VirtualWeb> web_ = std::make_shared<VirtualWeb>();
  std::uint16_t port_;
  OrderSource source_;
  std::size_t left_;
  std::map<std::string, SystemWatch> watches_;
  std::map<std::string, Facts> before_;
  DrawnOrder order_;
  VirtualWeb::Answer given_;
  VirtualWeb::Answer fleet_;
  VirtualWeb::Answer list_;
};

}  // namespace

TEST_CASE("an order changes only its addressee, wholly or not at all, and the page says which", "[orders]") {
  const std::uint64_t seed = GENERATE(1, 2);
  const std::uint16_t port = GENERATE(8000, 8001);
  CAPTURE(seed, port);
  Trial trial{seed, port, 3};
  // It proves nothing if all is refused.
  for (const char* kind : {"abort", "start", "store", "set", "stop-log", "link-rule", "task"}) {
    CAPTURE(kind);
    CHECK(trial.outcomes[fmt::format("{} accepted", kind)] > 0);
  }
  for (const char* kind : {"start", "store", "set", "hunt", "go", "link-rule", "task"}) {
    CAPTURE(kind);
    CHECK(trial.outcomes[fmt::format("{} refused", kind)] > 0);
  }
}

TEST_CASE("orders of many more seeds change only their addressees", "[.][orders-many]") {
  const auto seed = GENERATE(range<std::uint64_t>(3, 23));
  CAPTURE(seed);
  Trial{seed, static_cast<std::uint16_t>(8000 + seed % 2), 3};
}

}  // namespace lutra::test
