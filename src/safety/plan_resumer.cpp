#include "safety/plan_resumer.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "imc/msg/plan_maneuver.hpp"
#include "imc/msg/teleoperation.hpp"
#include "mission/rest_of_plan.hpp"
#include "safety/drive_fault_detector.hpp"
#include "safety/lost_link_detector.hpp"

namespace lutra::safety {
namespace {

using Ending = imc::EndingCause;

constexpr Duration settling_time = 3s;
constexpr Duration longest_pause = 20s;

// A resumed plan that runs for this long has its strikes cleared.
constexpr Duration proving_time = 5min;

// Each ending adds strikes according to its Blame, and progress clears them. So a plan is given up at the 16th
// unexplained ending, at the 4th that is its own fault, and at the 2nd for leading out of radio range.
constexpr int most_strikes = 15;
constexpr std::array strikes_for{1, 5, 8, 0};

imc::Any maneuver_of(const imc::PlanSpecification& plan, const std::string& step_id) {
  for (const imc::Any& item : plan.maneuvers) {
    const auto* step = item.as<imc::PlanManeuver>();
    if (step != nullptr && step->maneuver_id == step_id) return step->data;
  }
  return {};
}

}  // namespace

void PlanResumer::hear(const imc::PlanProgress& progress, std::optional<Position> boat, Instant now) {
  if (progress.ending == Ending::none) {
    hear_running(progress, boat, now);
  } else if (std::exchange(is_running_, false) || progress.ending == Ending::operator_) {
    hear_ending(progress, boat, now);
  }
  last_ = progress;
}

void PlanResumer::hear_running(const imc::PlanProgress& progress, std::optional<Position> boat, Instant now) {
  if (!std::exchange(is_running_, true)) {
    const bool is_resumed =
        mission_ && progress.rank == imc::HelmRank::failsafe_return && progress.plan_id == mission_->plan.plan_id;
    runs_mission_ = is_resumed || progress.rank == imc::HelmRank::plan;
    if (progress.rank == imc::HelmRank::mesh_healer) blame_ = std::max(blame_, Blame::radio_range);
    if (!runs_mission_) return;
    if (!is_resumed) strikes_ = 0;
    mission_ = {announced_, progress, boat};
    began_at_ = now;
    refused_since_.reset();
    is_stranded_ = false;
    blame_ = Blame::unknown;
    stand_by(Action::off, {});
  }
  if (!runs_mission_ || !mission_) return;
  const bool is_new_step = progress.step_id != mission_->progress.step_id;
  if (is_new_step) mission_->step_began_at = boat;
  if (is_new_step || progress.waypoints_passed > mission_->progress.waypoints_passed || now - began_at_ > proving_time)
    strikes_ = 0;
  mission_->progress = progress;
}

void PlanResumer::hear_ending(const imc::PlanProgress& ending, std::optional<Position> boat, Instant now) {
  if (ending.ending == Ending::operator_) return forget();
  const std::string what = fmt::format("the plan '{}' has ended: {}", last_.plan_id, ending.reason);
  if (!runs_mission_) return stand_by(Action::hold, what);
  if (ending.ending == Ending::done) {
    const bool was_by_hand = maneuver_of(announced_, ending.step_id).as<imc::Teleoperation>() != nullptr;
    forget();
    if (!was_by_hand) finished_at_ = boat;
    return;
  }
  stand_by(Action::hold, what);
  is_stranded_ = true;
  if (!mission_) return;
  // An engine that has started anew knows nothing of the plan.
  if (!ending.plan_id.empty()) mission_->progress = ending;
  mission_->interrupted_at = now;
  next_try_ = now + settling_time;
  if (mission_->progress.is_resumable != imc::Boolean::true_ || !settings.resumes) mission_.reset();
}

void PlanResumer::restore(const std::optional<imc::PlanControl>& bookmark, Position boat, Instant now) {
  const auto* plan = bookmark && settings.resumes ? bookmark->arg.as<imc::PlanSpecification>() : nullptr;
  if (is_running_) {
    // The failsafes alone have restarted, under a plan that they had resumed.
    if (runs_mission_ || plan == nullptr) return;
    runs_mission_ = plan->plan_id == last_.plan_id;
    if (runs_mission_) {
      mission_ = {announced_, last_, boat};
      return;
    }
  }
  if (last_.ending == Ending::operator_) return;
  if (last_.ending == Ending::done && !bookmark) {
    finished_at_ = boat;
    return;
  }
  stand_by(bookmark && !bookmark->arg ? Action::return_ : Action::hold, "the boat has restarted");
  if (plan == nullptr) return;
  const bool ignores_errors = (bookmark->flags & imc::PlanControl::Flags::ignore_errors) != 0;
  mission_ = {*plan,
              {.plan_id = plan->plan_id,
               .ignores_errors = static_cast<imc::Boolean>(ignores_errors),
               .is_resumable = imc::Boolean::true_,
               .step_id = plan->start_man_id,
               .step_time_left = -1},
              std::nullopt,
              now};
  is_stranded_ = true;
  blame_ = Blame::world;
}

void PlanResumer::forget() {
  mission_.reset();
  is_stranded_ = false;
  stand_by(Action::off, {});
}

void PlanResumer::give_up(const std::string& why) {
  if (!mission_) return;
  standby_reason_ = fmt::format("the plan '{}' is given up: {}", mission_->plan.plan_id, why);
  outlet_.warn(standby_reason_);
  mission_.reset();
}

void PlanResumer::stand_by(Action action, std::string reason) {
  standby_ = action;
  standby_reason_ = std::move(reason);
  finished_at_.reset();
}

void PlanResumer::note(const Decision& decision, Instant now) {
  if (!decision.takes_boat()) return;
  const Condition& row = *decision.worst;
  next_try_ = now + 1s;
  refused_since_.reset();
  // A stuck boat may be aground, where the plan would drive it again, so that counts against the plan.
  blame_ = std::max(blame_, row.name == lost_link ? Blame::radio_range
                            : row.name == stuck   ? Blame::plan
                                                  : Blame::world);
  if (is_running_ || decision.response < Response::hold || decision.response > Response::return_home) return;
  // With no plan to go back to, the boat finishes what the row began, until an operator says otherwise.
  const bool goes_home = decision.response == Response::return_home && !mission_;
  stand_by(goes_home ? Action::return_ : Action::hold, row.name + " has cleared");
}

void PlanResumer::follow(Position boat) {
  if (standby_ != Action::off || !finished_at_ || is_running_ || settings.drift_limit_m <= 0) return;
  if (distance_m(*finished_at_, boat) < settings.drift_limit_m) return;
  standby_ = Action::hold;
  standby_reason_ = fmt::format("the boat has drifted {} m since its plan was done", settings.drift_limit_m);
  outlet_.info(standby_reason_);
}

std::optional<imc::PlanControl> PlanResumer::bookmark() const {
  if (standby() == Action::return_) return imc::PlanControl{};
  if (!mission_ || mission_->progress.is_resumable != imc::Boolean::true_) return std::nullopt;
  const bool ignores_errors = mission_->progress.ignores_errors == imc::Boolean::true_;
  try {
    return imc::PlanControl{.plan_id = mission_->plan.plan_id,
                            .flags = ignores_errors ? imc::PlanControl::Flags::ignore_errors : std::uint16_t{},
                            .arg = mission::rest_of(mission_->plan, mission_->progress, mission_->step_began_at)};
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::optional<imc::PlanControl> PlanResumer::resumption(bool has_errors, Instant now) {
  if (!mission_ || !mission_->interrupted_at || is_asking_ || now < next_try_) return std::nullopt;
  if (has_errors && mission_->progress.ignores_errors != imc::Boolean::true_) return std::nullopt;
  strikes_ += strikes_for.at(static_cast<std::size_t>(std::exchange(blame_, Blame::world)));
  if (strikes_ > most_strikes) {
    give_up("it keeps ending at the same step");
    return std::nullopt;
  }
  // A hunt's time runs on, so that the boats of a fleet end it together.
  mission_->progress.step_time += static_cast<float>(to_seconds(now - *std::exchange(mission_->interrupted_at, now)));
  auto request = bookmark();
  if (!request) give_up("it cannot be read");
  if (request) outlet_.info(fmt::format("resuming the plan '{}'", request->plan_id));
  is_asking_ = request.has_value();
  return request;
}

void PlanResumer::hear_answer(const std::optional<imc::PlanControl>& answer, Instant now) {
  is_asking_ = false;
  if (answer && answer->type == imc::PlanControl::Type::success) return;
  if (!refused_since_) refused_since_ = now;
  next_try_ = now + std::clamp(now - *refused_since_, settling_time, longest_pause);
  if (answer && now - *refused_since_ > longest_refusal) give_up(answer->info);
}

std::vector<std::string> PlanResumer::names() const {
  if (mission_) return {mission_->plan.plan_id, maneuver_of(mission_->plan, mission_->progress.step_id).name()};
  if (is_running_) return {last_.plan_id, maneuver_of(announced_, last_.step_id).name()};
  return {};
}

}  // namespace lutra::safety
