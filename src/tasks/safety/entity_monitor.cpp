#include "safety/entity_monitor.hpp"

#include "runtime/task.hpp"

namespace lutra {
namespace {

class EntityMonitor final : public Task {
public:
  explicit EntityMonitor(Context& context) : Task{context} {
    mark_critical();
    subscribe<imc::EntityState>([this](const imc::EntityState& state, const imc::Message& message) {
      const imc::EntityId entity = message.header.source_entity;
      monitor_.hear(settings_, entities().label_of(entity), state, now());
      if (std::exchange(last_health_.at(entity), state.state) != state.state) judge();
    });
    subscribe<imc::MonitorEntityState>([this](const imc::MonitorEntityState& order, const imc::Message& message) {
      monitor_.obey(order);
      judge(Sending::back_to(message.header));
    });
    every(1s, [this] { judge(); });
    on_parameters_changed();
  }

  void on_parameters_changed() override {
    settings_ = {watched_, report_timeout_s_, transition_gap_s_, max_transitions_};
  }

private:
  void judge(const Sending& sending = {}) { publish(monitor_.judge(settings_, now(), wall_time_s()), sending); }

  Parameter<Names> watched_{
      this, "Default Monitoring", {.about = "The entities that a plan cannot do without", .per_profile = true}};
  Parameter<double> report_timeout_s_{
      this, "Report Timeout", {.initial = 5, .unit = "s", .about = "A longer silence is an error", .min = 1.5}};
  Parameter<double> transition_gap_s_{
      this,
      "Transition Time Gap",
      {.initial = 4, .unit = "s", .about = "Changes of health closer than this are consecutive", .min = 0}};
  Parameter<int> max_transitions_{
      this,
      "Maximum Consecutive Transitions",
      {.initial = 3, .about = "After more, an entity stays in error until it has been steady for the gap", .min = 1}};
  safety::EntityMonitor::Settings settings_;
  safety::EntityMonitor monitor_;
  std::array<Health, 256> last_health_{};
};
LUTRA_TASK(EntityMonitor, "Monitors.Entities",
           "Tells the supervisor which of the watched entities are booting, in error, failed or silent.");

}  // namespace
}  // namespace lutra
