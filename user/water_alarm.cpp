#include "imc/msg/temperature.hpp"
#include "imc/msg/warm_water.hpp"
#include "runtime/task.hpp"

namespace lutra {
namespace {

class WaterAlarm final : public Task {
public:
  explicit WaterAlarm(Context& context) : Task{context} {
    subscribe<imc::Temperature>([this](const imc::Temperature& water) { check(water.value); }, {.entity = &sensor_});
  }

private:
  void check(float water_c) {
    if (water_c <= limit_c_) return report_ok();
    report_fault("water is {:.1f} °C", water_c);
    publish(imc::WarmWater{.excess = water_c - static_cast<float>(limit_c_)});
  }

  Parameter<double> limit_c_{this, "Limit", {.initial = 20, .unit = "°C", .about = "Warmest safe water"}};
  Parameter<std::string> sensor_{this, "Sensor", {.about = "Whose readings count", .holds = Holds::entity_labels}};
};
LUTRA_TASK(WaterAlarm, "User.WaterAlarm",
           "The worked example: is at fault, and says so in WarmWater, while the water is too warm.");

}  // namespace
}  // namespace lutra
