#include "imc/msg/abort.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/hunt_control.hpp"
#include "imc/msg/relief_state.hpp"
#include "scenario/action.hpp"
#include "scenario/keys.hpp"
#include "scenario/simulated_vessel.hpp"

namespace lutra::scenario {
namespace {

struct CrewSettings {
  std::optional<NorthEast> at_m;  // By default where each boat starts.
  double reach_m = 150;
  double change_s = 600;
  bool cuts_power = false;
};

// A person at the quay. When a boat says that it is home for batteries, and truly is within reach, they disarm it, hold
// it, change its batteries and release it. They give no other order.
class Crew final : public Element {
public:
  Crew(const ElementContext& context, const CrewSettings& settings)
      : scheduler_{context.scheduler}, settings_{settings} {
    for (SimulatedVessel& vessel : context.fleet) {
      if (!vessel.is_boat()) continue;
      const Position start = vessel.boat().truth().position();
      TendedBoat& boat = boats_.emplace_back(
          TendedBoat{&vessel, settings.at_m ? displaced(context.scenario.origin, *settings.at_m) : start});
      vessel.watch({imc::ReliefState::message_id, imc::HelmState::message_id}, [&boat](const imc::Message& message) {
        if (!message.origin.is_local()) return;
        if (const auto* relief = message.body.as<imc::ReliefState>()) boat.duty = relief->duty;
        if (const auto* helm = message.body.as<imc::HelmState>()) boat.is_armed = helm->rank != imc::HelmRank::disarmed;
      });
    }
  }

  void sample() override {
    if (scheduler_.elapsed() % 1s != 0s) return;
    int away = 0;
    for (TendedBoat& boat : boats_) {
      const world::Truth truth = boat.vessel->boat().truth();
      least_charge_ = std::min(least_charge_, truth.charge);
      if (boat.step == Step::changing && truth.has_thrust()) ++thrust_in_hand_s_;
      away += boat.duty >= Duty::returning ? 1 : 0;
      attend(boat, truth);
    }
    most_away_ = std::max(most_away_, away);
  }

  Figures figures() const override {
    return {{"battery_changes", changes_},
            {"most_boats_away", most_away_},
            {"least_charge_percent", 100 * least_charge_},
            {"thrust_in_hand_s", thrust_in_hand_s_}};
  }

private:
  using Duty = imc::ReliefState::Duty;
  enum class Step { waiting, boarding, changing, releasing };

  struct TendedBoat {
    SimulatedVessel* vessel = nullptr;
    Position quay;
    Duty duty = Duty::other;
    bool is_armed = false;
    Step step = Step::waiting;
    Duration next_at{};
  };

  // The crew sees by the signal light whether a boat is armed. It repeats an order until the light shows it obeyed.
  void attend(TendedBoat& boat, const world::Truth& truth) {
    SimulatedVessel& vessel = *boat.vessel;
    const Duration now = scheduler_.elapsed();
    const auto go_on = [&](Step step, Duration pause) {
      boat.step = step;
      boat.next_at = now + pause;
    };
    const auto insist = [&](const imc::Any& order) {
      if (now < boat.next_at) return;
      vessel.send(order);
      boat.next_at = now + 30s;
    };
    const auto hold = [&](bool is_held) {
      vessel.boat().change([&](world::Conditions& conditions) { conditions.is_snagged = is_held; });
    };
    switch (boat.step) {
      case Step::waiting:
        if (boat.duty != Duty::home || distance_m(truth.position(), boat.quay) > settings_.reach_m) return;
        if (boat.is_armed) return insist(imc::Abort{});
        return go_on(Step::boarding, 5s);
      case Step::boarding:
        if (now < boat.next_at) return;
        hold(true);
        if (settings_.cuts_power) vessel.set_power(false);
        return go_on(Step::changing, from_seconds(settings_.change_s));
      case Step::changing:
        if (now < boat.next_at) return;
        vessel.set_charge(1);
        ++changes_;
        if (settings_.cuts_power) vessel.set_power(true);
        return go_on(Step::releasing, settings_.cuts_power ? 30s : 5s);
      case Step::releasing:
        if (!boat.is_armed) return insist(imc::HuntControl{.op = imc::HuntControl::Op::join});
        hold(false);
        boat.duty = Duty::joining;
        return go_on(Step::waiting, 0s);
    }
  }

  world::Scheduler& scheduler_;
  CrewSettings settings_;
  std::list<TendedBoat> boats_;
  int changes_ = 0;
  int most_away_ = 0;
  int thrust_in_hand_s_ = 0;
  double least_charge_ = 1;
};

ElementMaker read_crew(const Config& config, const Scenario& /*scenario*/) {
  if (config.find("Crew") == nullptr) return {};
  Keys keys{config.find("Crew")};
  CrewSettings settings{.at_m = keys.read("At", parse_north_east)};
  settings.reach_m = keys.number("Reach", 1, 1000).value_or(settings.reach_m);
  settings.change_s = keys.number("Change Time", 1, 86400).value_or(settings.change_s);
  settings.cuts_power = keys.read("Power Off", parse_value<bool>).value_or(settings.cuts_power);
  keys.refuse_others();
  return [settings](const ElementContext& context) { return std::make_unique<Crew>(context, settings); };
}

}  // namespace

ElementKind crew_kind() {
  return {.sections = {"Crew"},
          .figures = {"battery_changes", "most_boats_away", "least_charge_percent", "thrust_in_hand_s"},
          .read = read_crew};
}

}  // namespace lutra::scenario
