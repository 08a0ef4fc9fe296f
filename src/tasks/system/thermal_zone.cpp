#include "imc/msg/temperature.hpp"
#include "runtime/host_port.hpp"
#include "runtime/task.hpp"

namespace lutra {
namespace {

class ThermalZone final : public Task {
public:
  explicit ThermalZone(Context& context) : Task{context} {
    every(rate_hz_, [this] {
      const auto temperature_c = port<Host>().temperature_c(*path_);
      if (!temperature_c) return report_fault("{} gives no temperature", *path_);
      report_ok();
      publish(imc::Temperature{static_cast<float>(*temperature_c)}, {.from = sensor_});
    });
  }

private:
  Parameter<std::string> path_{
      this,
      "Path",
      {.initial = "/sys/class/thermal/thermal_zone0/temp", .about = "The kernel's file", .change = Change::never}};
  Parameter<double> rate_hz_{
      this, "Execution Frequency", {.initial = 1, .unit = "Hz", .about = "Rate of readings", .min = 0.001, .max = 10}};
  Parameter<std::string> label_{this,
                                "Entity Label - Temperature",
                                {.about = "A further entity to send the readings as", .change = Change::never}};
  imc::EntityId sensor_ = label_->empty() ? entity() : add_entity(label_);
};
LUTRA_TASK(ThermalZone, "Sensors.ThermalZone", "Reports the computer's temperature.");

}  // namespace
}  // namespace lutra
