#include "safety/helm.hpp"

#include <catch2/catch.hpp>

using namespace lutra;
using control::Thrust;
using imc::HelmRank;
using safety::Helm;

TEST_CASE("the helm boots disarmed, and then nobody gets thrust") {
  Helm helm;
  const HelmRank rank = GENERATE(HelmRank::plan, HelmRank::operator_, HelmRank::guard, HelmRank::disarmed);
  helm.claim("a", {rank});
  helm.demand({rank, 1, 1}, {});
  CHECK(helm.state().rank == HelmRank::disarmed);
  CHECK(helm.thrust({}) == Thrust{});
  helm.arm();
  CHECK(helm.thrust({}) == Thrust{});
}

TEST_CASE("the helm goes by rank, and comes back when that is given up") {
  Helm helm;
  helm.arm();
  helm.change_maneuver(true);
  const std::array ranks{HelmRank::standby,         HelmRank::plan,         HelmRank::mesh_healer,
                         HelmRank::failsafe_return, HelmRank::operator_,    HelmRank::collision_guard,
                         HelmRank::guard,           HelmRank::failsafe_stop};
  const auto name = [](HelmRank rank) { return std::to_string(static_cast<int>(rank)); };
  for (const HelmRank rank : ranks) {
    helm.claim(name(rank), {rank, "why"});
    helm.claim("a later equal", {rank});
    CHECK(helm.state().holder == name(rank));
  }
  helm.demand({HelmRank::failsafe_stop, 1, 1}, {});
  CHECK(helm.thrust({}) == Thrust{});

  helm.claim("a later equal", {});
  helm.claim(name(HelmRank::failsafe_stop), {});
  helm.demand({HelmRank::guard, -0.5, -2}, {});
  helm.demand({HelmRank::operator_, 1, 1}, {});
  helm.demand({HelmRank::plan, 1, 1}, {});
  CHECK(helm.thrust({}) == Thrust{-0.5, -1});
  CHECK(helm.thrust(Instant{Helm::demand_lifetime}) == Thrust{});

  helm.claim("pad", {HelmRank::operator_, "", imc::Boolean::true_});
  CHECK(helm.thrust({}) == Thrust{});
  helm.demand({HelmRank::operator_, 1, std::nanf("")}, {});
  CHECK(helm.thrust({}) == Thrust{1, 0});
  helm.claim("failsafe", {HelmRank::failsafe_stop});
  CHECK(helm.thrust({}) == Thrust{});
}

TEST_CASE("an override of the guards belongs to one teleoperation") {
  const imc::HelmClaim override{HelmRank::operator_, "", imc::Boolean::true_};
  Helm helm;
  helm.arm();
  helm.claim("guard", {HelmRank::guard});
  helm.claim("pad", override);
  CHECK(helm.state().holder == "guard");
  helm.change_maneuver(true);
  CHECK(helm.state().holder == "guard");
  helm.claim("pad", override);
  CHECK(helm.state().rank == HelmRank::operator_override);
  helm.change_maneuver(GENERATE(false, true));
  CHECK(helm.state().holder == "guard");
}

TEST_CASE("a lease does not count while its holder is silent") {
  Helm helm;
  helm.arm();
  helm.claim("plan", {HelmRank::plan});
  helm.claim("guard", {HelmRank::guard});
  helm.demand({HelmRank::guard, 1, 1}, {});
  helm.check_holders([](const std::string& claimant) { return claimant == "guard"; });
  CHECK(helm.state().holder == "plan");
  helm.check_holders([](const std::string&) { return false; });
  CHECK(helm.state().holder == "guard");
  CHECK(helm.thrust({}) == Thrust{});
}
