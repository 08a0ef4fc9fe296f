#include <list>

#include "devices/light_pattern.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/msg/power_operation.hpp"
#include "imc/msg/recovery_state.hpp"
#include "runtime/claim.hpp"
#include "runtime/device_port.hpp"
#include "runtime/latest.hpp"
#include "runtime/task.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

class SignalLight final : public Task {
public:
  explicit SignalLight(Context& context) : Task{context} {
    ignore_keys("Parallel Port - Base Address", "the lights are on GPIO");
    claim(*this, resource::gpio_lines(chip_, pins_), pins_);
    declare("Shutdown", {1, 100, 0, 100});
    declare("Arming", {1, 700, 0, 100, 1, 100, 0, 100});
    declare("Fatal Error", {1, 200, 0, 200});
    declare("Error", {1, 200, 0, 200, 1, 200, 0, 200, 1, 200, 0, 2000});
    declare("Plan Starting", {1, 200, 0, 2000});
    declare("Plan Executing", {1, 500, 0, 500});
    declare("Fuel Low", {1, 200, 0, 200, 1, 200, 0, 2000});
    declare("Normal", {1, 2000, 0, 2000});
    subscribe<imc::PowerOperation>(
        [this](const imc::PowerOperation& operation) {
          is_shutting_down_ = operation.op == imc::PowerOperation::Op::pwr_down_ip;
        },
        {.from = From::own});
    every(1s, [this] {
      // The warning that the boat will arm itself is shown at once, even during the `Start Delay`.
      if ((!shown_.empty() || is_about_to_arm()) && shown_ != wanted_pattern()) show(0);
    });
  }

  void on_start() override {
    after(from_seconds(delay_s_), [this] { show(0); });
  }

  void on_stop() override {
    for (const auto& line : lines_) line->set(false);
  }

private:
  using State = imc::PlanControlState::State;

  // Declares a pattern's key. `for_one` is the default for one light, and any further lights copy it.
  void declare(const std::string& name, const Integers& for_one) {
    Integers initial;
    for (std::size_t i = 0; i < for_one.size(); ++i)
      initial.insert(initial.end(), i % 2 == 0 ? pins_->size() : 1, for_one[i]);
    const auto& key =
        keys_.emplace_back(this, "Pattern - " + name,
                           Declaration<Integers>{.initial = initial,
                                                 .about = "For each step a 0 or 1 for each light, then milliseconds",
                                                 .min = 0,
                                                 .change = Change::never});
    patterns_[name] = at_place({}, key.info.name, [&] { return devices::read_light_pattern(key, pins_->size()); });
  }

  bool is_about_to_arm() const { return recovery_ && recovery_->activity == imc::RecoveryState::Activity::warning; }

  std::string wanted_pattern() const {
    if (is_shutting_down_) return "Shutdown";
    if (is_about_to_arm()) return "Arming";
    for (const auto& [health, header, published_at] : healths_.fresh()) {
      if (health.state >= Health::error && contains(*critical_, entities().label_of(header.source_entity)))
        return "Fatal Error";
    }
    const State plan = plan_ ? plan_->state : State::ready;
    if (plan == State::blocked) return "Error";
    if (plan == State::initializing) return "Plan Starting";
    if (plan == State::executing) return "Plan Executing";
    return fuel_ && fuel_->value < low_percent_ ? "Fuel Low" : "Normal";
  }

  void show(std::size_t index) {
    if (index == 0) shown_ = wanted_pattern();
    const auto& steps = patterns_.at(shown_);
    const auto problem = storage::attempt([&] {
      while (lines_.size() < pins_->size())
        lines_.push_back(port<Devices>().open_gpio(chip_, pins_->at(lines_.size()), true));
      for (std::size_t light = 0; light < lines_.size(); ++light) lines_[light]->set(steps[index].lit[light]);
    });
    if (problem) lines_.clear();
    problem ? report_error("{}", *problem) : report_ok(shown_);
    cancel(timer_);
    timer_ = after(steps[index].duration, [this, next = (index + 1) % steps.size()] { show(next); });
  }

  Parameter<std::string> interface_{
      this,
      "Interface",
      {.initial = "GPIO", .about = "How the lights are wired", .choices = "GPIO", .change = Change::never}};
  Parameter<std::string> chip_{
      this,
      "GPIO Chip",
      {.initial = "gpiochip0", .about = "The chip with the Pi's header pins", .change = Change::never}};
  Parameter<Integers> pins_{
      this, "Identifiers", {.initial = {26}, .about = "Each light's GPIO number", .min = 0, .change = Change::never}};
  Parameter<double> delay_s_{
      this, "Start Delay", {.initial = 4, .unit = "s", .about = "Dark time after the start", .min = 0}};
  Parameter<Names> critical_{
      this,
      "Critical Entities",
      {.about = "Their errors show as Fatal Error", .change = Change::restart, .holds = Holds::entity_labels}};
  Parameter<double> low_percent_{
      this,
      "Fuel Low Level",
      {.initial = 20, .unit = "%", .about = "Less charge shows as Fuel Low", .min = 0, .max = 100}};
  std::list<Parameter<Integers>> keys_;
  std::map<std::string, std::vector<devices::LightStep>> patterns_;
  std::vector<std::unique_ptr<GpioLine>> lines_;
  LatestEach<imc::EntityState> healths_{this};
  Latest<imc::PlanControlState> plan_{this};
  Latest<imc::FuelLevel> fuel_{this};
  Latest<imc::RecoveryState> recovery_{this};
  bool is_shutting_down_ = false;
  std::string shown_;
  TimerId timer_{};
};
LUTRA_TASK(SignalLight, "UserInterfaces.LEDs, UserInterfaces.LEDsotter",
           "Blinks the signal light in the first of its patterns that applies.");

}  // namespace
}  // namespace lutra
