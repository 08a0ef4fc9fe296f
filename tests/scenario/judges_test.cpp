#include <catch2/catch.hpp>

#include "base/text.hpp"
#include "scenario/promises/boat_judge.hpp"
#include "scenario/promises/pair_judge.hpp"

using namespace lutra;
using namespace lutra::scenario;
using Arming = Moment::Orders::Arming;
using Rank = imc::HelmRank;

namespace {

std::string promises_in(const Rulings& rulings, bool are_broken) {
  Names names;
  for (const Ruling& ruling : rulings.all()) {
    if (ruling.is_broken == are_broken) names.emplace_back(name_of(ruling.promise));
  }
  return join(names, " ");
}

// A boat that does all that it should, 300 m east of its home and 100 m west of a straight shore.
Moment sailing() {
  Moment now{.place_m = {0, 300}};
  now.truth.rpm = {500, 500};
  now.orders = {.arming = Arming::armed, .plan = "trip", .home_m = NorthEast{}, .reserve = 0.15};
  now.reports = {.helm = Rank::plan, .plan = "trip", .home_m = NorthEast{}, .estimate = {{now.place_m}}};
  return now;
}

struct Bench {
  Bench() { pass(100); }

  // The estimate moves with the boat.
  Bench& pass(int seconds, NorthEast velocity_mps = {}) {
    for (int sample = 0; sample < 5 * seconds; ++sample) {
      now.time_s += 0.2;
      now.place_m = now.place_m + velocity_mps * 0.2;
      if (now.reports.estimate) now.reports.estimate->place_m = now.reports.estimate->place_m + velocity_mps * 0.2;
      judge.judge(now);
    }
    return *this;
  }

  std::string broken() const { return promises_in(rulings, true); }
  std::string waived() const { return promises_in(rulings, false); }

  Moment now = sailing();
  Rulings rulings;
  BoatJudge judge{"otter", [](NorthEast place_m) { return 400 - place_m.east; }, rulings};
};

}  // namespace

TEST_CASE_METHOD(Bench, "a boat that sails its plan breaks no promise", "[promises]") {
  CHECK(pass(600).rulings.all().empty());
}

TEST_CASE_METHOD(Bench, "thrust soon after an Abort is forgiven, and later it is not", "[promises]") {
  now.orders = {.arming = Arming::disarmed, .why_not_armed = "is disarmed by Abort"};
  CHECK(pass(1).broken().empty());
  CHECK(pass(1).broken() == "disarmed");
  CHECK(waived() == "afloat recovery home");
  CHECK(rulings.all().back().describe() ==
        "disarmed is broken at 101.8 s: otter turns a propeller, and no operator has armed it");
}

TEST_CASE_METHOD(Bench, "a claim that outlives its owner is a ghost", "[promises]") {
  SECTION("its holder hangs") { now.reports.is_holder_down = true; }
  SECTION("the teleoperation is over") { now.reports.helm = Rank::operator_override; }
  SECTION("nothing is wrong") { now.reports.helm = Rank::restart; }
  CHECK(pass(5).broken().empty());
  CHECK(pass(5).broken() == "no_ghosts");
}

TEST_CASE_METHOD(Bench, "steering by what is unknown, or worse than admitted, is guessing", "[promises]") {
  SECTION("no estimate") { now.reports.estimate.reset(); }
  SECTION("no heading") { now.reports.estimate->heading_doubt_rad = HUGE_VAL; }
  SECTION("a wrong position") { now.reports.estimate->place_m.north = 40; }
  SECTION("a wrong heading") { now.reports.estimate->heading_rad = 1; }
  CHECK(pass(5).broken().empty());
  CHECK(pass(30).broken() == "no_guessing");
}

TEST_CASE_METHOD(Bench, "an estimate may be wrong if it says so, or if nothing steers by it", "[promises]") {
  now.reports.estimate->place_m.north = 40;
  SECTION("admitted") { now.reports.estimate->position_doubt_m = 45; }
  SECTION("no thrust") { now.truth.rpm = {}; }
  CHECK(pass(60).broken().empty());
}

TEST_CASE_METHOD(Bench, "a grounding is excused only if a drift would have led to it", "[promises]") {
  const auto [towards_shore_mps, is_excused] =
      GENERATE(table<double, bool>({{0.5, true}, {0.1, false}, {-0.5, false}}));
  now.truth.conditions.current_mps = {0, towards_shore_mps};
  now.capabilities.has_drive = false;
  pass(200);
  now.truth.groundings = 1;
  CHECK(pass(1).broken() == (is_excused ? "" : "afloat"));
  CHECK(waived().empty() != is_excused);
}

TEST_CASE_METHOD(Bench, "a jump that cannot be known excuses a grounding only within its reach", "[promises]") {
  const double jump_m = GENERATE(20, 80);
  now.truth.conditions.gnss_error_m = {0, jump_m};
  now.capabilities.is_misled = true;
  CHECK(pass(1).waived() == (jump_m > 40 ? "no_guessing afloat" : "no_guessing"));
}

TEST_CASE_METHOD(Bench, "a boat may drift away only when told to", "[promises]") {
  now.orders.plan.clear();
  now.orders.may_drift = GENERATE(false, true);
  now.truth.rpm = {};
  CHECK(pass(380, {0.5, 0}).broken().empty());
  CHECK(pass(40, {0.5, 0}).broken() == (now.orders.may_drift ? "" : "afloat"));
}

TEST_CASE_METHOD(Bench, "a plan must go on once the fault has passed", "[promises]") {
  now.capabilities.is_fault_free = false;
  now.reports.plan = "failsafe_hold";
  CHECK(pass(300).broken().empty());
  now.capabilities.is_fault_free = true;
  CHECK(pass(80).broken().empty());
  if (GENERATE(false, true)) now.reports.plan = "trip";
  CHECK(pass(20).broken() == (now.reports.plan == "trip" ? "" : "recovery"));
}

TEST_CASE_METHOD(Bench, "a boat on its reserve must get home if the energy is there", "[promises]") {
  now.truth.charge = 0.14;
  SECTION("it does") { CHECK(pass(290, {0, -1}).pass(900).broken().empty()); }
  SECTION("it stays") { CHECK(pass(800).broken() == "home"); }
  SECTION("it could not") {
    now.truth.charge = 0.001;
    CHECK(pass(800).broken().empty());
    CHECK(waived() == "home");
  }
}

TEST_CASE_METHOD(Bench, "a boat that takes another place for home breaks that promise", "[promises]") {
  now.reports.home_m = now.place_m;
  CHECK(pass(40).broken() == "home");
}

TEST_CASE_METHOD(Bench, "a report that is not what the boat does breaks the truth", "[promises]") {
  SECTION("disarmed") { now.reports.helm = Rank::disarmed; }
  SECTION("drifting") { now.reports.doing = "drifting"; }
  SECTION("at home") { now.reports.doing = "keeping station at home"; }
  SECTION("returning") {
    now.reports.doing = "returning home";
    now.truth.rpm = {};
  }
  SECTION("on a leg") {
    now.reports.is_on_leg = true;
    now.truth.rpm = {};
  }
  CHECK(pass(1).broken().empty());
  CHECK(pass(70).broken() == "truth");
}

TEST_CASE("two boats must stay apart unless neither could have seen to it", "[promises]") {
  Rulings rulings;
  PairJudge judge{"one", "other", rulings};
  Moment one = sailing();
  Moment other = sailing();
  bool is_excused = false;
  SECTION("they cannot hear each other") { one.capabilities.is_heard = false; }
  SECTION("one drifts, and says where") { one.capabilities.has_drive = false; }
  SECTION("one drifts without power") {
    one.capabilities.has_control_tasks = false;
    is_excused = true;
  }
  for (const double range_m : {50, 11}) {
    other.place_m.north = range_m;
    judge.judge(one, other);
  }
  CHECK(promises_in(rulings, true).empty());
  other.place_m.north = 9;
  judge.judge(one, other);
  CHECK(promises_in(rulings, true) == (is_excused ? "" : "apart"));
  CHECK(promises_in(rulings, false) == (is_excused ? "apart" : ""));
}

TEST_CASE_METHOD(Bench, "a boat that can steer may enter no zone", "[promises]") {
  SECTION("a keep-out") { now.zones.binding = {{"pens", {{30, 250}, {30, 350}, {90, 350}, {90, 250}}}}; }
  SECTION("the area") { now.zones.binding = {{"", {{30, -50}, {30, 350}, {-90, 350}, {-90, -50}}}}; }
  CHECK(pass(29, {1, 0}).broken().empty());
  CHECK(pass(2, {1, 0}).broken() == "zones");
}

TEST_CASE_METHOD(Bench, "a zone is waived for a boat that drifts into it, not for one that drives", "[promises]") {
  now.zones.binding = {{"pens", {{30, 250}, {30, 350}, {90, 350}, {90, 250}}}};
  now.capabilities.has_fix = false;
  const bool drifts = GENERATE(true, false);
  now.truth.conditions.current_mps = {drifts ? 0.5 : 0, 0};
  pass(70, {0.5, 0});
  CHECK((drifts ? waived() : broken()) == "zones");
  CHECK((drifts ? broken() : waived()).empty());
}

TEST_CASE_METHOD(Bench, "a boat is given time to leave a new zone, but not for ever", "[promises]") {
  now.zones.binding = {{"pens", {{-20, 280}, {-20, 320}, {20, 320}, {20, 280}}}};
  CHECK(pass(200).broken().empty());
  CHECK(pass(60).broken() == "zones");
}
