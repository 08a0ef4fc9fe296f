#include "safety/lost_link_detector.hpp"

#include <algorithm>

#include "health/pattern.hpp"
#include "safety/limit_detectors.hpp"

namespace lutra::safety {

imc::FailsafeAlarm::Action LostLinkDetector::judge(const Settings& settings, const Boat& boat, Instant now) {
  using Alarm = imc::FailsafeAlarm::Action;
  const double patience_s = settings.timeout_s + (now < healing_until_ && !is_acting_ ? settings.healer_time_s : 0);
  const bool is_lost = boat.is_armed && to_seconds(now - heard_at_) >= patience_s;
  // Failsafes that have just restarted take a moment to find the mission again.
  if (!boat.mission.empty() && (settings.requires_idle || boat.mission == settings.plan_id)) mission_until_ = now + 5s;
  const bool lets_mission_finish = now < mission_until_;
  // Teleoperation never ends by itself, so without a console the failsafe does not wait for it.
  const bool is_due =
      boat.is_by_hand || (!lets_mission_finish && (boat.last_plan_failed || !settings.requires_bad_outcome));
  is_acting_ = is_lost && (is_acting_ || is_due);
  return is_acting_ ? Alarm::plan : is_lost ? Alarm::warn : Alarm::off;
}

void check_actions(const std::vector<std::string>& items) {
  for (const std::string& item : items) parse_action(split_at_colon(item).second);
}

Action LostLinkChoice::choose(const imc::FailsafeAlarm& alarm, Action usual, const std::vector<std::string>& by_mission,
                              const std::vector<std::string>& mission_names) {
  if (alarm.action == imc::FailsafeAlarm::Action::off) {
    chosen_ = Action::off;
    return usual;
  }
  if (chosen_ > Action::warn) return chosen_;
  for (const std::string& item : by_mission) {
    const auto pattern_and_action = split_at_colon(item);
    const auto matches = [&](const std::string& name) { return health::matches(pattern_and_action.first, name); };
    if (std::ranges::any_of(mission_names, matches)) return chosen_ = parse_action(pattern_and_action.second);
  }
  return chosen_ = alarm.action == imc::FailsafeAlarm::Action::warn ? std::min(usual, Action::warn) : usual;
}

}  // namespace lutra::safety
