#include <algorithm>
#include <map>
#include <set>

#include "imc/msg/failsafe.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/rule_firing.hpp"
#include "scenario/keys.hpp"
#include "scenario/simulated_vessel.hpp"

namespace lutra::scenario {
namespace {

constexpr std::string_view low_energy = "failsafe Low Energy";
constexpr double echo_s = 15;  // A fault still explains an alarm this long after it is mended.
constexpr double home_radius_m = 15;

struct FaultSetup {
  std::string name;
  Place place;
  std::string vessel;
  Numbers times_s;  // One, or the earliest and the latest.
  Action inject;
  Action mend;
  double span_s = HUGE_VAL;
  std::string alarm;
  Names further_alarms;
};

std::string parse_alarm(const std::string& text) {
  const auto [kind, name] = first_word_and_rest(text);
  if ((kind != "rule" && kind != "failsafe") || name.empty())
    throw InputError{"'{}' is neither 'rule NAME' nor 'failsafe NAME'", text};
  return kind + " " + name;
}

FaultSetup read_fault(const Section& section, const std::string& name, const Scenario& scenario) {
  Keys keys{&section};
  const auto action = [&](const std::string& text) { return parse_action(text, {}, scenario.origin); };
  FaultSetup fault{name, section.place};
  const auto parse_vessel = [&](const std::string& text) { return checked_vessel(text, vessel_names(scenario)); };
  fault.vessel = keys.read("Vessel", parse_vessel).value_or(scenario.vessels.front().request.name);
  fault.times_s = keys.read("At",
                            [&](const std::string& text) {
                              const auto times_s = parse_value<Numbers>(text);
                              if (times_s.empty() || times_s.size() > 2 || times_s.front() < 0 ||
                                  times_s.front() > times_s.back() || times_s.back() > to_seconds(scenario.duration))
                                throw InputError{"'{}' is not SECONDS or EARLIEST, LATEST within the scenario", text};
                              return times_s;
                            })
                      .value_or(Numbers{0});
  fault.inject = keys.read("Inject", action).value_or(Action{});
  fault.mend = keys.read("Mend", action).value_or(Action{});
  fault.span_s = keys.number("For", 0, 1e7).value_or(HUGE_VAL);
  fault.alarm = keys.read("Alarm", parse_alarm).value_or("");
  keys.read("Also", [&](const std::string& text) {
    for (const std::string& item : split(text)) fault.further_alarms.push_back(parse_alarm(item));
    return true;
  });
  keys.refuse_others();
  if (!fault.inject || fault.alarm.empty()) throw InputError{section.place, "a fault needs Inject and Alarm"};
  return fault;
}

// The time that the vessel's configuration allows before that alarm.
double hold_s(const Config& config, const FaultSetup& fault) {
  const auto [kind, name] = first_word_and_rest(fault.alarm);
  if (kind == "rule" && config.find("Health Rule " + name) == nullptr)
    throw InputError{fault.place, "{} has no [Health Rule {}]", fault.vessel, name};
  const std::string text = kind == "rule"        ? config.value("Health Rule " + name, "Hold")
                           : name == "Lost Link" ? config.value("Supervisors.ASV.LostComms", "Lost Comms Timeout")
                                                 : config.value("Supervisors.Failsafes", name + " - Time");
  return to_number(text).value_or(0);
}

// Injects faults at seeded times, and scores the alarms that the fleet raises against them.
class Faults final : public Element {
public:
  Faults(const ElementContext& context, const std::vector<FaultSetup>& setups) : scheduler_{context.scheduler} {
    for (SimulatedVessel& vessel : context.fleet) {
      if (!vessel.is_boat()) continue;
      vessel.watch({imc::RuleFiring::message_id, imc::FailsafeState::message_id},
                   [this, &vessel](const imc::Message& message) { hear(vessel, message); });
    }
    for (const FaultSetup& setup : setups) {
      SimulatedVessel& vessel = *std::ranges::find(context.fleet, setup.vessel, &SimulatedVessel::name);
      const double at_s =
          context.seeds.fork("fault " + setup.name).uniform(setup.times_s.front(), setup.times_s.back());
      Fault& fault = faults_.emplace_back(Fault{setup, &vessel, at_s, hold_s(vessel.config(), setup)});
      scheduler_.at(from_seconds(at_s), [&fault] { fault.setup.inject(*fault.vessel); });
      if (setup.mend && std::isfinite(setup.span_s))
        scheduler_.at(from_seconds(at_s + setup.span_s), [&fault] { fault.setup.mend(*fault.vessel); });
      if (setup.alarm == low_energy) fault.voyage = plan_voyage(vessel);
    }
  }

  void sample() override {
    for (Fault& fault : faults_) {
      if (fault.voyage && now_s() >= fault.at_s) follow(*fault.voyage, fault.vessel->boat().truth());
    }
  }

  Figures figures() const override {
    Figures all{{"false_alarms", false_alarms_}};
    for (const Fault& fault : faults_) {
      all["faults"] += 1;
      all["faults_missed"] += fault.noticed_s ? 0 : 1;
      const double due_s = fault.voyage ? fault.voyage->short_at_s : fault.at_s;
      if (fault.noticed_s) all["detect_s"] = std::max(all["detect_s"], *fault.noticed_s - due_s - fault.hold_s);
      if (!fault.voyage) continue;
      // A boat that never gets home counts as having no charge left.
      const double percent = fault.voyage->home_percent.value_or(0);
      all["home_charge_percent"] = std::min(all.try_emplace("home_charge_percent", percent).first->second, percent);
    }
    return all;
  }

private:
  // Follows a boat with a battery fault. The alarm is due only when the charge is down to the reserve plus what the
  // straight way home takes.
  struct Voyage {
    Position home;
    double reserve_percent = 0;
    double short_at_s = HUGE_VAL;
    bool has_left = false;
    std::optional<double> home_percent;
  };

  struct Fault {
    FaultSetup setup;
    SimulatedVessel* vessel;
    double at_s;
    double hold_s;
    std::optional<double> noticed_s;
    std::optional<Voyage> voyage;
  };

  static Voyage plan_voyage(SimulatedVessel& vessel) {
    const Config& config = vessel.config();
    const std::string home = config.value("Supervisors.Failsafes", "Home");
    return {home.empty() ? vessel.boat().truth().position() : parse_position(home),
            to_number(config.value("Supervisors.Failsafes", "Low Energy - Reserve")).value_or(0)};
  }

  void follow(Voyage& voyage, const world::Truth& truth) const {
    constexpr double speed_mps = 1.3;
    const double range_m = distance_m(truth.position(), voyage.home);
    const double way_wh = range_m / speed_mps / 3600 * world::cruise_draw_w(truth.build, speed_mps);
    const double way_percent = 100 * way_wh / truth.capacity_wh();
    if (100 * truth.charge <= voyage.reserve_percent + way_percent)
      voyage.short_at_s = std::min(voyage.short_at_s, now_s());
    voyage.has_left = voyage.has_left || range_m > 2 * home_radius_m;
    if (voyage.has_left && range_m < home_radius_m && !voyage.home_percent) voyage.home_percent = 100 * truth.charge;
  }

  void hear(SimulatedVessel& vessel, const imc::Message& message) {
    if (!message.origin.is_local()) return;
    if (const auto* firing = message.body.as<imc::RuleFiring>()) {
      if (firing->state <= imc::RuleFiring::State::asked) score(vessel, "rule " + firing->rule);
      return;
    }
    for (const imc::Any& item : message.body.as<imc::FailsafeState>()->rows) {
      const imc::Failsafe& row = *item.as<imc::Failsafe>();
      if (row.state == imc::Failsafe::State::clear) {
        tripped_.erase({&vessel, row.name});
      } else if (tripped_.emplace(&vessel, row.name).second) {
        score(vessel, "failsafe " + row.name);
      }
    }
  }

  void score(const SimulatedVessel& vessel, const std::string& alarm) {
    bool is_explained = false;
    for (Fault& fault : faults_) {
      if (fault.vessel != &vessel || now_s() < fault.at_s || now_s() > fault.at_s + fault.setup.span_s + echo_s)
        continue;
      if (alarm == fault.setup.alarm && !fault.noticed_s) fault.noticed_s = now_s();
      is_explained = is_explained || alarm == fault.setup.alarm || contains(fault.setup.further_alarms, alarm);
    }
    if (!is_explained) ++false_alarms_;
  }

  double now_s() const { return to_seconds(scheduler_.elapsed()); }

  world::Scheduler& scheduler_;
  std::list<Fault> faults_;
  std::set<std::pair<const SimulatedVessel*, std::string>> tripped_;
  int false_alarms_ = 0;
};

}  // namespace

ElementKind faults_kind() {
  return {.named_sections = {"Fault"},
          .figures = {"faults", "faults_missed", "detect_s", "false_alarms", "home_charge_percent"},
          .read = [](const Config& config, const Scenario& scenario) -> ElementMaker {
            std::vector<FaultSetup> faults;
            for (const Section& section : config.sections()) {
              if (const auto [kind, name] = first_word_and_rest(section.name); kind == "Fault")
                faults.push_back(read_fault(section, name, scenario));
            }
            // Alarms are scored only on request, since in other scenarios an alarm may be the right answer to an event.
            if (faults.empty() && std::ranges::count(scenario.expectations, "false_alarms", &Expectation::figure) == 0)
              return {};
            return [faults](const ElementContext& context) { return std::make_unique<Faults>(context, faults); };
          }};
}

}  // namespace lutra::scenario
