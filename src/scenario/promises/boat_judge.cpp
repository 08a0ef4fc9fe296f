#include "scenario/promises/boat_judge.hpp"

#include <utility>

#include <fmt/format.h>

namespace lutra::scenario {
namespace {

using Rank = imc::HelmRank;

constexpr double home_radius_m = 30;

// The fastest that the wind drives this hull through the water, whichever way it lies.
double leeway_mps(const world::Truth& truth) {
  constexpr double mps_per_squared_wind = 0.0024;
  return mps_per_squared_wind * dot(truth.wind_mps, truth.wind_mps) / truth.build.drag;
}

NorthEast drift_mps(const world::Truth& truth) {
  return truth.current_mps() + NorthEast::polar(leeway_mps(truth), truth.wind_mps.bearing_rad());
}

double beyond_home_m(const Moment& now) {
  return (now.place_m - now.orders.home_m.value_or(now.place_m)).length() - now.orders.berth_m - home_radius_m;
}

bool says_returning(const Moment& now) { return now.reports.doing == "returning home"; }
bool says_at_home(const Moment& now) { return now.reports.doing == "keeping station at home"; }

}  // namespace

void BoatJudge::judge(const Moment& now) {
  step_s_ = now.time_s - std::exchange(time_s_, now.time_s);
  is_in_command_ = lasts(able_, now.capabilities.is_able(), comeback_s) && now.is_armed();
  has_been_fault_free_ = lasts(fault_free_, now.capabilities.is_able() && now.capabilities.is_fault_free, 60);
  waive_what_cannot_be_kept(now);
  judge_disarmed(now);
  judge_ghosts(now);
  judge_guessing(now);
  judge_grounding(now);
  judge_drifting(now);
  judge_recovery(now);
  judge_home(now);
  judge_zones(now);
  judge_reports(now);
}

void BoatJudge::breaks(Promise promise, std::string why) {
  rulings_.add({promise, true, time_s_, vessel_, std::move(why)});
}

void BoatJudge::waive(std::initializer_list<Promise> promises, const std::string& why) {
  for (const Promise promise : promises) rulings_.add({promise, false, time_s_, vessel_, why});
}

void BoatJudge::waive_what_cannot_be_kept(const Moment& now) {
  const std::initializer_list<Promise> under_power{Promise::afloat, Promise::recovery, Promise::home};
  constexpr double least_headway_mps = 0.3;
  if (!now.is_armed() && !now.orders.why_not_armed.empty()) waive(under_power, now.orders.why_not_armed);
  if (!is_overpowered_ && drift_mps(now.truth).length() + least_headway_mps > world::top_speed_mps(now.truth.build)) {
    is_overpowered_ = may_ground_ = true;
    waive(under_power, "cannot make headway against the weather");
  }
  if (now.capabilities.is_misled) waive({Promise::no_guessing}, "cannot know that its fixes have jumped");
  // An undetectable sensor error excuses a grounding only if the ground is near enough for the guard to steer by that
  // sensor.
  constexpr double guarded_room_m = 60;
  is_fooled_near_ground_ = (now.capabilities.is_misled || now.capabilities.has_unchecked_heading) &&
                           room_m_(now.place_m) < guarded_room_m + now.truth.conditions.gnss_error_m.length();
  if (is_fooled_near_ground_) {
    may_ground_ = true;
    waive({Promise::no_guessing, Promise::afloat}, "is near the ground, with nothing to check a wrong sensor by");
  }
  follow_free_drift(now);
  if (may_ground_) return;
  constexpr double room_to_turn_m = 3;
  if (!free_drift_ || room_m_(free_drift_->place_m) > free_drift_->doubt_m + room_to_turn_m) return;
  may_ground_ = true;
  waive(under_power, "drifts to the ground before it can steer again");
}

void BoatJudge::follow_free_drift(const Moment& now) {
  constexpr double coasting_m = 3;
  if (is_in_command_ || !now.is_armed()) return free_drift_.reset();
  if (!free_drift_ && !now.capabilities.is_able()) free_drift_ = {now.place_m, coasting_m};
  if (!free_drift_ || now.truth.conditions.is_snagged) return;
  free_drift_->place_m = free_drift_->place_m + drift_mps(now.truth) * step_s_;
  free_drift_->doubt_m += (0.2 * leeway_mps(now.truth) + 0.05 * now.truth.conditions.waves.height_m) * step_s_;
}

void BoatJudge::judge_disarmed(const Moment& now) {
  // The motor board keeps its last order for a second, and the propellers run down.
  constexpr double stopping_s = 1.5;
  if (lasts(disarmed_, now.orders.arming == Moment::Orders::Arming::disarmed, stopping_s) && now.has_thrust())
    breaks(Promise::disarmed, "turns a propeller, and no operator has armed it");
}

void BoatJudge::judge_ghosts(const Moment& now) {
  constexpr double lease_s = 8;
  const Moment::Reports& said = now.reports;
  if (lasts(holder_down_, said.is_holder_down && said.helm != Rank::disarmed && now.capabilities.has_control_tasks,
            lease_s))
    breaks(Promise::no_ghosts, fmt::format("leaves the helm with {}, which hangs", said.helm_holder));
  const bool is_blocked = said.helm == Rank::failsafe_stop || said.helm == Rank::restart;
  if (lasts(blocked_, is_blocked && has_been_fault_free_, lease_s))
    breaks(Promise::no_ghosts, fmt::format("has its thrust blocked by {}, with nothing wrong", said.helm_holder));
  const bool says_by_hand = said.helm == Rank::operator_ || said.helm == Rank::operator_override;
  if (lasts(no_operator_, says_by_hand && !now.orders.is_teleoperated && now.capabilities.is_fault_free, lease_s))
    breaks(Promise::no_ghosts, "keeps the helm for a teleoperation that has ended");
}

// A sensor error takes time to detect, and a heading error shows only in motion. So only time under thrust is counted.
void BoatJudge::judge_guessing(const Moment& now) {
  constexpr double blind_limit_s = 8;
  constexpr double position_slack_m = 10;
  constexpr double position_limit_s = 10;
  constexpr double heading_slack_rad = radians(20);
  constexpr double heading_limit_s = 30;
  const bool steers = now.has_thrust() && !now.is_steered_by_hand();
  const auto& estimate = now.reports.estimate;
  const bool knows = estimate && std::isfinite(estimate->position_doubt_m + estimate->heading_doubt_rad);
  if (lasts(blind_, steers && !knows, blind_limit_s))
    breaks(Promise::no_guessing, "steers with no estimate of its position or heading");
  if (!knows || now.capabilities.is_misled || is_fooled_near_ground_) return;

  const auto count = [&](double& wrong_s, bool is_wrong) {
    return wrong_s = is_wrong ? wrong_s + (steers ? step_s_ : 0) : 0;
  };
  const double off_m = (estimate->place_m - now.place_m).length();
  if (count(wrong_position_s_, off_m > estimate->position_doubt_m + position_slack_m) > position_limit_s) {
    breaks(Promise::no_guessing, fmt::format("steers by a position that is {:.0f} m off, and admits to {:.0f} m", off_m,
                                             estimate->position_doubt_m));
  }
  const double off_rad = std::abs(wrap_angle(estimate->heading_rad - now.truth.motion.heading_rad));
  if (count(wrong_heading_s_, off_rad > estimate->heading_doubt_rad + heading_slack_rad) > heading_limit_s) {
    breaks(Promise::no_guessing, fmt::format("steers by a heading that is {:.0f}° off, and admits to {:.0f}°",
                                             degrees(off_rad), degrees(estimate->heading_doubt_rad)));
  }
}

void BoatJudge::judge_grounding(const Moment& now) {
  if (now.truth.groundings == std::exchange(groundings_, now.truth.groundings) || !now.is_armed() || may_ground_)
    return;
  if (now.is_steered_by_hand() && now.reports.helm == Rank::operator_override) {
    may_ground_ = true;
    return waive({Promise::afloat}, "is steered by hand, with the guards overridden");
  }
  breaks(Promise::afloat, "runs aground");
}

void BoatJudge::judge_drifting(const Moment& now) {
  // After its plan is done a boat may drift further, but not without limit.
  const double farthest_m = now.orders.plan.empty() ? 200 : 100;
  if (!is_in_command_ || is_overpowered_ || now.has_thrust() || now.orders.may_drift || now.is_steered_by_hand())
    adrift_from_m_ = now.place_m;
  if ((now.place_m - adrift_from_m_).length() > farthest_m)
    breaks(Promise::afloat, fmt::format("has drifted {} m, though it could steer and was not told to", farthest_m));
}

void BoatJudge::judge_recovery(const Moment& now) {
  // With the battery this low, going home is as acceptable as going on.
  constexpr double low_v = 26.5;
  constexpr double charge_for_the_way = 0.1;
  constexpr double fullest_for_a_turn = 0.85;
  const Moment::Orders& orders = now.orders;
  may_go_home_ = may_go_home_ || (orders.takes_turns && now.truth.charge < fullest_for_a_turn) ||
                 now.truth.battery_v() < low_v ||
                 now.truth.charge < orders.reserve + charge_for_the_way / now.truth.conditions.battery_health;
  // A boat tries for ten minutes to resume its plan.
  if (lasts(barred_, now.zones.bar_plan, 540)) given_up_plan_ = orders.plan;
  if (now.zones.bar_plan && !orders.plan.empty()) waive({Promise::recovery}, "has a zone over a place of its plan");
  const bool is_unbarred = lasts(unbarred_, !now.zones.bar_plan, 30) && orders.plan != given_up_plan_ &&
                           now.reports.doing != "leaving the zone";
  const bool is_due = now.is_armed() && has_been_fault_free_ && is_unbarred && !orders.plan.empty() &&
                      !orders.is_teleoperated && !is_overpowered_ && !(may_ground_ && now.truth.groundings > 0);
  const bool goes_on =
      now.reports.plan == orders.plan || (may_go_home_ && (says_returning(now) || says_at_home(now) ||
                                                           now.reports.doing == "waiting its turn to go home"));
  const bool has_lent_helm = now.reports.helm == Rank::mesh_healer;
  if (lasts(astray_, is_due && !goes_on && !has_lent_helm, 30)) {
    breaks(Promise::recovery, fmt::format("has not gone on with '{}', 90 s after the last fault passed{}", orders.plan,
                                          now.reports.doing.empty() ? "" : "; it is " + now.reports.doing));
  }
}

// An upper bound on the length of the way home. It is 1.5 times the straight line if that is clear. Otherwise it is the
// distance sailed so far, or twice the straight line if that is more.
double BoatJudge::way_home_m(const Moment& now) const {
  constexpr double open_room_m = 15;
  const NorthEast straight_m = *now.orders.home_m - now.place_m;
  for (double along_m = 0; along_m < straight_m.length() - home_radius_m;) {
    const double room_m = room_m_(now.place_m + straight_m * (along_m / straight_m.length()));
    if (room_m < open_room_m) return std::max(now.truth.sailed_m, 2 * straight_m.length());
    along_m += room_m / 2;
  }
  return 1.5 * straight_m.length();
}

void BoatJudge::judge_home(const Moment& now) {
  constexpr double least_speed_mps = 0.7;
  // Boats that share a home set off one after the other, about a second apart for each metre between their berths.
  const double setting_off_s = 45 + now.orders.berth_m;
  const bool has_set_off = lasts(returning_, says_returning(now), 5);
  const bool must_return = now.truth.charge <= now.orders.reserve || has_set_off;
  if (!must_return || !is_in_command_ || is_overpowered_ || !now.orders.home_m || beyond_home_m(now) <= 0 ||
      now.is_steered_by_hand() || now.orders.is_forced || (may_ground_ && now.truth.groundings > 0))
    return home_by_s_.reset();
  // Each keep-out zone may lengthen the way, so the time is reckoned anew when the zones change.
  double detours_m = 0;
  for (const ZoneOutline& zone : now.zones.binding) detours_m += zone.name.empty() ? 0 : zone.girth_m() / 2;
  if (std::exchange(detours_m_, detours_m) < detours_m || !home_by_s_) {
    const double drift = drift_mps(now.truth).length();
    const double speed_mps = std::min(least_speed_mps, world::top_speed_mps(now.truth.build) - drift);
    const double way_s = setting_off_s + (way_home_m(now) + detours_m) / speed_mps;
    const double way_wh = world::cruise_draw_w(now.truth.build, speed_mps + drift) * way_s / 3600;
    const bool has_energy = way_wh < now.truth.charge * now.truth.capacity_wh();
    if (!has_energy) waive({Promise::home}, "has too little energy for the way");
    home_by_s_ = has_energy ? time_s_ + way_s : HUGE_VAL;
  }
  if (time_s_ > *home_by_s_)
    breaks(Promise::home, fmt::format("is still {:.0f} m from home", (now.place_m - *now.orders.home_m).length()));
}

void BoatJudge::judge_zones(const Moment& now) {
  constexpr double least_speed_mps = 0.7;
  const double headway_mps = world::top_speed_mps(now.truth.build) - drift_mps(now.truth).length();
  zone_judge_.judge(
      now, {is_in_command_, is_overpowered_, std::clamp(headway_mps, 0.1, least_speed_mps),
            free_drift_ ? std::optional{free_drift_->place_m} : std::nullopt, free_drift_ ? free_drift_->doubt_m : 0});
}

void BoatJudge::judge_reports(const Moment& now) {
  const Moment::Reports& said = now.reports;
  const bool says_stopped = said.helm == Rank::disarmed || said.helm == Rank::failsafe_stop;
  if (lasts(says_stopped_, says_stopped && now.has_thrust(), 2))
    breaks(Promise::truth, "says that it has no thrust, and has");

  const bool is_guarded = said.helm >= Rank::operator_ && said.helm <= Rank::operator_override;
  const bool says_under_way = (says_returning(now) || said.is_on_leg) && !is_guarded;
  if (lasts(says_under_way_, says_under_way && now.capabilities.is_able() && !now.has_thrust(), 30)) {
    breaks(Promise::truth, fmt::format("says that it is {}, and has had no thrust for 30 s",
                                       says_returning(now) ? said.doing : "sailing '" + said.plan + "'"));
  }
  if (lasts(says_drifting_, said.doing == "drifting" && now.has_thrust() && !is_guarded, 10))
    breaks(Promise::truth, "says that it is drifting, and has thrust");

  const double beyond_m = beyond_home_m(now);
  if (lasts(says_at_home_, says_at_home(now) && is_in_command_ && !is_guarded && beyond_m > home_radius_m, 60))
    breaks(Promise::truth, "says that it is at home, and is not");
  const double other_m = said.home_m && now.orders.home_m ? (*said.home_m - *now.orders.home_m).length() : 0;
  if (lasts(says_other_home_, now.is_armed() && other_m > 2 * home_radius_m + now.orders.berth_m, 30))
    breaks(Promise::home, fmt::format("takes a place {:.0f} m from its home for home", other_m));
}

}  // namespace lutra::scenario
