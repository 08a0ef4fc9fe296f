#include "scenario/promises/zone_judge.hpp"

#include <utility>

#include <fmt/format.h>

namespace lutra::scenario {
namespace {

std::string title_of(const ZoneOutline& zone) {
  return zone.name.empty() ? "the water outside the operating area" : fmt::format("the keep-out zone '{}'", zone.name);
}

}  // namespace

void ZoneJudge::judge(const Moment& now, const Circumstances& circumstances) {
  const auto is_lifted = [&](const Watched& watched) {
    return std::ranges::none_of(now.zones.binding, [&](const auto& zone) { return zone.is_same_as(watched.zone); });
  };
  std::erase_if(watched_, is_lifted);
  for (const ZoneOutline& zone : now.zones.binding) {
    if (std::ranges::none_of(watched_, [&](const Watched& watched) { return zone.is_same_as(watched.zone); }))
      watched_.push_back({zone, now.time_s});
  }
  for (Watched& watched : watched_) judge(watched, now, circumstances);

  if (!now.zones.refusal.empty()) rule(false, now, "has refused zones: " + now.zones.refusal);
  const bool could_answer = now.capabilities.is_fault_free && now.capabilities.has_control_tasks;
  if (unanswered_.length_s(now.zones.is_awaiting_answer && could_answer, now.time_s) > 60)
    rule(true, now, "has neither taken nor refused its new zones");
}

void ZoneJudge::judge(Watched& watched, const Moment& now, const Circumstances& circumstances) {
  // A new zone may come so near that the boat cannot stop before it.
  constexpr double stopping_m = 10;
  constexpr double stopping_s = 10;
  constexpr double outside_m = 2;
  constexpr double room_to_turn_m = 3;
  const double room_m = watched.zone.room_m(now.place_m);
  const bool is_overridden = now.is_steered_by_hand() && now.reports.helm == imc::HelmRank::operator_override;
  if (room_m > outside_m) watched.is_put_there = false;
  if (room_m <= outside_m && (!now.is_armed() || is_overridden)) watched.is_put_there = true;

  if (circumstances.is_in_command) watched.excuse.clear();
  if (circumstances.free_drift_m &&
      watched.zone.room_m(*circumstances.free_drift_m) < circumstances.drift_doubt_m + room_to_turn_m)
    watched.excuse = "it drifts there before it can steer again";
  if (now.capabilities.is_misled || now.capabilities.has_unchecked_heading)
    watched.excuse = "it has nothing to check a wrong sensor by";
  if (circumstances.is_overpowered) watched.excuse = "it cannot make headway against the weather";

  if (room_m > (now.time_s < watched.since_s + stopping_s ? stopping_m : outside_m)) watched.is_clear = true;
  if (room_m < 0 && std::exchange(watched.is_clear, false) && now.is_armed()) {
    const std::string excuse = is_overridden ? "it is steered by hand, with the guards overridden" : watched.excuse;
    rule(excuse.empty(), now, fmt::format("enters {}{}{}", title_of(watched.zone), excuse.empty() ? "" : ": ", excuse));
  }
  judge_leaving(watched, room_m, now, circumstances);
}

void ZoneJudge::judge_leaving(Watched& watched, double room_m, const Moment& now, const Circumstances& circumstances) {
  constexpr double setting_off_s = 60;
  if (room_m >= 0 || watched.is_put_there || !circumstances.is_in_command || circumstances.is_overpowered ||
      now.is_steered_by_hand() || now.orders.is_forced || now.truth.groundings > 0 || now.truth.charge <= 0)
    return watched.out_by_s.reset();
  // The nearest edge may be on land, in another zone, or on the side away from home.
  double way_m = -2 * room_m;
  for (const ZoneOutline& zone : now.zones.binding) way_m += zone.name.empty() ? 100 : zone.girth_m() / 2;
  if (!watched.out_by_s) watched.out_by_s = now.time_s + setting_off_s + way_m / circumstances.speed_mps;
  if (now.time_s > *watched.out_by_s) rule(true, now, fmt::format("does not leave {}", title_of(watched.zone)));
}

void ZoneJudge::rule(bool is_broken, const Moment& now, std::string why) {
  rulings_.add({Promise::zones, is_broken, now.time_s, vessel_, std::move(why)});
}

}  // namespace lutra::scenario
