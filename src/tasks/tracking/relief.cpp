#include "hunt/relief.hpp"

#include "hunt/fleet_maneuver.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/failsafe.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/forbid_resumption.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/home_berth.hpp"
#include "imc/msg/hunt_order.hpp"
#include "imc/msg/hunt_state.hpp"
#include "imc/msg/recovery_state.hpp"
#include "imc/positions.hpp"
#include "kit/general_keys.hpp"
#include "runtime/latest.hpp"
#include "safety/berth.hpp"

namespace lutra {
namespace {

class Relief final : public Task {
public:
  explicit Relief(Context& context) : Task{context} {
    subscribe_batched<imc::ReliefState>(
        [this](const imc::ReliefState& state, const imc::Message& message) {
          if (message.header.source == vessel().id) return;
          relief_.hear(message.header.source, state, now());
          if (hunt::is_at_sea(state.duty)) hunt_heard_at_ = now();
        },
        {.from = From::anyone});
    every(2s, [this] { tick(); });
  }

private:
  void tick() {
    const auto boat = own_boat();
    // A boat that knows nothing of its batteries has nothing to say, and leaves all to the failsafes.
    if (!boat) return call_home(false);
    if (boat->hunt) hunt_heard_at_ = now();
    relief_.settings = {takes_turns_ && returns_when_low(), change_s_, charged_percent_};
    relief_.update(*boat, now());
    call_home(relief_.calls_home());
    const imc::ReliefState& state = relief_.state();
    const bool is_news = state.duty != told_duty_;
    const bool is_of_interest = hunt_heard_at_ && (state.duty != hunt::Duty::other || now() < *hunt_heard_at_ + 1min);
    if (!is_of_interest || (!is_news && now() < told_at_ + 20s)) return;
    if (told_duty_ == hunt::Duty::home && state.duty == hunt::Duty::charged)
      log_info("the batteries are charged, and the boat waits to be released");
    told_duty_ = state.duty;
    told_at_ = now();
    publish(state);
  }

  // Whoever has told a boat not to come home on low batteries does not want it to come home earlier either.
  bool returns_when_low() const {
    return std::ranges::any_of(failsafes_->rows, [](const imc::Any& each) {
      const auto* row = each.as<imc::Failsafe>();
      return row != nullptr && row->name == "Low Energy" && row->action == imc::Failsafe::Action::return_;
    });
  }

  std::optional<hunt::Relief::Boat> own_boat() const {
    using Phase = imc::HuntState::Phase;
    constexpr double arrived_m = 300;
    constexpr double beyond_berth_m = 45;
    if (!fuel_ || !failsafes_ || estimate_.last() == nullptr) return std::nullopt;
    const Position position = imc::position_of(*estimate_.last());
    const imc::RecoveryState recovery = recovery_.value_or({});
    const imc::HuntState hunt = hunt_.value_or({});
    const Position goal{hunt.goal_lat, hunt.goal_lon};
    const double ends_at_s = order_ ? order_->ends_at : 0;
    return hunt::Relief::Boat{
        .hunt = hunt.phase != Phase::away && hunt.phase != Phase::end ? std::optional{hunt.hunt} : std::nullopt,
        .holds_fish = !order_ || !hunt::is_census(order_->hunt),
        .has_arrived = hunt.phase != Phase::transit && (goal == Position{} || distance_m(position, goal) < arrived_m),
        .hunt_left_s = ends_at_s > 0 ? ends_at_s - wall_time_s() : HUGE_VAL,
        .has_plan = !recovery.mission.empty(),
        .is_armed = helm_ && helm_->rank != imc::HelmRank::disarmed,
        .is_returning = recovery.activity == imc::RecoveryState::Activity::returning,
        .is_home = home_ && distance_m(position, imc::position_of(*home_)) <
                                safety::Berth{home_->circle}.range_m() + beyond_berth_m,
        .charge_percent = fuel_->value,
        .needed_percent = failsafes_->needed,
        .way_home_m = failsafes_->way_home};
  }

  // The table of failsafes does the sailing. With no plan to resume, it completes the return after the alarm has gone.
  void call_home(bool is_calling) {
    using Action = imc::FailsafeAlarm::Action;
    if (std::exchange(is_calling_, is_calling) == is_calling) return;
    if (is_calling) publish(imc::ForbidResumption{});
    publish(imc::FailsafeAlarm{
        "Relief", is_calling ? Action::return_ : Action::off,
        fmt::format("it is this boat's turn to fetch fresh batteries, with {:.0f} % left", relief_.state().charge)});
  }

  static constexpr hunt::Relief::Settings usual{};
  Parameter<bool> takes_turns_{this,
                               "Take Turns",
                               {.initial = usual.takes_turns,
                                .about = "Goes home early, so that the boats do not all run low together",
                                .for_operators = true}};
  Parameter<double> change_s_{this,
                              "Change Time",
                              {.initial = usual.change_s,
                               .unit = "s",
                               .about = "How long a boat lies at home to have its batteries changed or charged",
                               .min = 0,
                               .max = 86400,
                               .for_operators = true}};
  Parameter<double> charged_percent_{this,
                                     "Charged",
                                     {.initial = usual.charged_percent,
                                      .unit = "%",
                                      .about = "From this charge on, a boat at home is shown as ready",
                                      .min = 50,
                                      .max = 100,
                                      .for_operators = true}};
  kit::BatteryKey battery_{this};
  hunt::Relief relief_{vessel().id, battery_.capacity_wh()};
  Latest<imc::EstimatedState> estimate_{this};
  Latest<imc::FailsafeState> failsafes_{this};
  Latest<imc::FuelLevel> fuel_{this, 60s};
  Latest<imc::HelmState> helm_{this};
  Latest<imc::HomeBerth> home_{this};
  Latest<imc::HuntOrder> order_{this};
  Latest<imc::HuntState> hunt_{this, 60s};
  Latest<imc::RecoveryState> recovery_{this};
  std::optional<Instant> hunt_heard_at_;
  hunt::Duty told_duty_ = hunt::Duty::other;
  Instant told_at_;
  bool is_calling_ = false;
};
LUTRA_TASK(Relief, "Autonomy.Relief",
           "Takes turns with the other boats of a hunt or a census to go home for fresh batteries.");

}  // namespace
}  // namespace lutra
