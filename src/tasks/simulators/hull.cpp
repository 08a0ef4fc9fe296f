#include "chart/fjord.hpp"
#include "imc/msg/estimated_stream_velocity.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "imc/msg/simulated_state.hpp"
#include "imc/msg/voltage.hpp"
#include "kit/chart_keys.hpp"
#include "kit/general_keys.hpp"
#include "world/boat.hpp"
#include "world/sea_bed.hpp"

namespace lutra {
namespace {

class HullSimulator final : public Task {
public:
  explicit HullSimulator(Context& context) : Task{context} {
    ignore_keys("Time Multiplier", "`lutra sim --speed` is the way to go faster");
    subscribe<imc::EstimatedStreamVelocity>(
        [this](const imc::EstimatedStreamVelocity& stream) {
          boat().change([&](world::Conditions& conditions) { conditions.stream_mps = {stream.x, stream.y}; });
        },
        {.entity = &stream_label_});
    every(rate_hz_, [this] { publish_truth(); });
    if (feeds_emulator_) return;
    batteries_ = add_entity("Batteries");
    subscribe<imc::SetThrusterActuation>([this](const auto& order) { boat().set_actuation(order.id, order.value); });
    every(1s, [this] { publish_battery(); });
  }

  void on_start() override {
    boat().turn_to(radians(heading_deg_));
    boat().set_battery_wh(battery_.capacity_wh());
    if (!boat().sea_bed() && !chart_.path().empty()) lay_sea_bed();
  }

private:
  world::Boat& boat() const { return port<world::Boat>(); }

  void lay_sea_bed() {
    try_offload(
        [path = chart_.path(), level_m = chart_.rules().limits.water_level_m, boat = &boat()] {
          boat->set_sea_bed(std::make_shared<world::SeaBed>(chart::open_chart(path), level_m));
        },
        [this](const std::optional<std::string>& problem) {
          if (problem) report_fault("there is no sea bed: {}", *problem);
        });
  }

  void publish_truth() {
    if (!boat().is_placed()) return;
    const world::Truth truth = boat().truth();
    const world::Motion& motion = truth.motion;
    const NorthEast along_hull_mps = truth.velocity_mps().rotated(-motion.heading_rad);
    const auto f = [](double value) { return static_cast<float>(value); };
    publish(imc::SimulatedState{.lat = truth.origin.lat_rad,
                                .lon = truth.origin.lon_rad,
                                .x = f(motion.position_m.north),
                                .y = f(motion.position_m.east),
                                .psi = f(motion.heading_rad),
                                .u = f(along_hull_mps.north),
                                .v = f(along_hull_mps.east),
                                .r = f(motion.turn_rate_radps),
                                .svx = f(truth.current_mps().north),
                                .svy = f(truth.current_mps().east)});
  }

  void publish_battery() {
    const world::Truth truth = boat().truth();
    publish(imc::FuelLevel{static_cast<float>(100 * truth.charge), 100}, {.from = batteries_});
    publish(imc::Voltage{static_cast<float>(truth.battery_v())}, {.from = batteries_});
  }

  Parameter<bool> feeds_emulator_{
      this,
      "Through Emulator",
      {.about = "Leaves thrust and batteries to Actuators.Torqeedo and its emulator", .change = Change::never}};
  Parameter<double> rate_hz_{this,
                             "Execution Frequency",
                             {.initial = 5,
                              .unit = "Hz",
                              .about = "Rate of SimulatedState; the hull itself always moves in steps of 20 ms",
                              .min = 0.01,
                              .max = 200}};
  Parameter<double> heading_deg_{
      this, "Initial Heading", {.unit = "°", .about = "Unless a scenario gives one", .change = Change::never}};
  Parameter<std::string> stream_label_{
      this,
      "Entity Label - Stream Velocity Source",
      {.about = "Whose EstimatedStreamVelocity adds to the current", .holds = Holds::entity_labels}};
  kit::BatteryKey battery_{this};
  kit::ChartKeys chart_{this};
  imc::EntityId batteries_ = imc::no_entity;
};
LUTRA_TASK(HullSimulator, "Simulators.VSIM",
           "Connects the thrust to the simulated Otter, and reports its true state and its batteries.");

}  // namespace
}  // namespace lutra
