#include "hunt/relief.hpp"

#include <catch2/catch.hpp>

#include "base/random.hpp"

using namespace lutra;
using hunt::Duty;

namespace {

// Boats that work 2 km from home, as far as their batteries and their turns go.
struct RotaFleet {
  static constexpr double passage_s = 2000 / 1.3;
  static constexpr double step_s = 5;

  struct Member {
    hunt::Relief relief;
    hunt::Relief::Boat boat;
    double percent_per_s = 0;
    double charge_percent = 100;
    std::optional<double> left_at_s;
  };

  RotaFleet(int count, double spread, std::uint64_t seed = 1) {
    Random random{seed};
    for (int id = 0; id < count; ++id) {
      members.push_back({hunt::Relief{static_cast<imc::SystemId>(id + 1), 3660},
                         {.hunt = 7,
                          .has_arrived = true,
                          .has_plan = true,
                          .is_armed = true,
                          .needed_percent = 19,
                          .way_home_m = 2000},
                         10.0 / 3600 * random.uniform(1 - spread, 1 + spread)});
    }
  }

  void sail(Member& member) {
    hunt::Relief::Boat& boat = member.boat;
    if (!member.left_at_s && (member.relief.calls_home() || boat.charge_percent <= boat.needed_percent)) {
      member.left_at_s = time_s;
      ++(member.relief.calls_home() ? turns : failsafes);
    }
    const double away_s = time_s - member.left_at_s.value_or(-HUGE_VAL);
    boat.is_returning = away_s < passage_s;
    boat.is_home = !boat.is_returning && away_s < passage_s + change_s;
    boat.has_plan = !boat.is_returning && !boat.is_home;
    boat.hunt = boat.has_plan ? std::optional<std::uint16_t>{7} : std::nullopt;
    boat.has_arrived = away_s > 2 * passage_s + change_s;
    if (boat.has_arrived) member.left_at_s.reset();
    if (boat.is_home) member.charge_percent = 100;
  }

  void run(double hours) {
    for (; time_s < hours * 3600; time_s += step_s) {
      const Instant now = Instant{} + from_seconds(time_s);
      int working = 0;
      for (Member& member : members) {
        member.charge_percent -= member.percent_per_s * step_s;
        member.boat.charge_percent = std::round(member.charge_percent);
        member.boat.hunt_left_s = ends_s - time_s;
        sail(member);
        member.relief.update(member.boat, now);
        working += member.left_at_s ? 0 : 1;
      }
      fewest_working = std::min(fewest_working, working);
      if (!has_radio || std::fmod(time_s, 20) != 0) continue;
      for (std::size_t from = 0; from < members.size(); ++from) {
        for (Member& member : members)
          member.relief.hear(static_cast<imc::SystemId>(from + 1), members[from].relief.state(), now);
      }
    }
  }

  std::vector<Member> members;
  double time_s = 0;
  double change_s = 600;
  double ends_s = HUGE_VAL;
  bool has_radio = true;
  int turns = 0;
  int failsafes = 0;
  int fewest_working = 100;
};

}  // namespace

TEST_CASE("boats that set out together go home one at a time, before they must") {
  const int count = GENERATE(2, 3, 6);
  RotaFleet fleet{count, GENERATE(0.0, 0.25), GENERATE(1U, 2U)};
  fleet.run(72);
  CHECK(fleet.failsafes == 0);
  CHECK(fleet.fewest_working == count - std::max(1, count / 3));
  // A full charge lasts about eight hours, and the rota wastes little of it.
  CHECK(fleet.turns >= 6 * count);
  CHECK(fleet.turns <= 12 * count);
}

TEST_CASE("without turns the whole fleet runs low at once") {
  RotaFleet fleet{3, 0};
  for (auto& member : fleet.members) member.relief.settings.takes_turns = false;
  fleet.run(10);
  CHECK(fleet.turns == 0);
  CHECK(fleet.fewest_working == 0);
}

TEST_CASE("nobody goes home early from a hunt that its batteries will outlast, or when it is alone") {
  const bool is_alone = GENERATE(true, false);
  RotaFleet fleet{is_alone ? 1 : 3, 0};
  if (!is_alone) fleet.ends_s = 7.2 * 3600;
  fleet.run(7.2);
  CHECK(fleet.turns == 0);
}

TEST_CASE("the others stay until their limit while a boat waits at home, or while they hear nobody") {
  RotaFleet fleet{3, 0};
  fleet.change_s = 1e6;
  fleet.run(1);
  fleet.has_radio = GENERATE(true, false);
  fleet.run(7.5);
  CHECK(fleet.turns == (fleet.has_radio ? 1 : 0));
}

TEST_CASE("a boat's endurance follows the measured fall of its charge") {
  RotaFleet fleet{1, 0};
  fleet.run(3);
  CHECK(fleet.members[0].relief.state().endurance == Approx((70 - 19 - 3) * 360).epsilon(0.05));
}

TEST_CASE("a boat that is sent back without fresh batteries is not called home again") {
  RotaFleet fleet{3, 0};
  while (fleet.turns == 0) fleet.run(fleet.time_s / 3600 + 0.01);
  fleet.run(fleet.time_s / 3600 + 0.01);
  auto& first = *std::ranges::find_if(fleet.members, [](const auto& each) { return each.left_at_s.has_value(); });
  first.left_at_s.reset();
  fleet.run(fleet.time_s / 3600 + 0.5);
  CHECK(first.relief.state().duty == Duty::working);
}

TEST_CASE("the boats of a census stay together until each has used its spare charge") {
  RotaFleet fleet{3, 0.1};
  for (auto& member : fleet.members) member.boat.holds_fish = false;
  while (fleet.turns == 0) fleet.run(fleet.time_s / 3600 + 0.01);
  const auto& first = *std::ranges::find_if(fleet.members, [](const auto& each) { return each.left_at_s.has_value(); });
  CHECK(first.charge_percent == Approx(19 + 3).margin(1));
  fleet.run(30);
  CHECK(fleet.failsafes == 0);
}

TEST_CASE("a boat does not leave early if it could not be back before the hunt ends") {
  RotaFleet fleet{3, 0};
  for (auto& member : fleet.members) member.relief.settings.change_s = 6 * 3600;
  fleet.ends_s = 8.5 * 3600;
  fleet.run(7.5);
  CHECK(fleet.turns == 0);
}

TEST_CASE("a boat says hours ahead when it will turn for home") {
  RotaFleet fleet{3, 0.1};
  const bool takes_turns = GENERATE(true, false);
  for (auto& member : fleet.members) member.relief.settings.takes_turns = takes_turns;
  fleet.run(2.5);
  const auto& first =
      *std::ranges::min_element(fleet.members, {}, [](const auto& each) { return each.relief.state().turn; });
  const double foretold_s = fleet.time_s + first.relief.state().turn;
  while (fleet.turns + fleet.failsafes == 0) fleet.run(fleet.time_s / 3600 + 0.01);
  CHECK(fleet.time_s > 4 * 3600);
  CHECK(fleet.time_s == Approx(foretold_s).margin(1200));
}
