#include <deque>
#include <numeric>

#include "imc/msg/rpm.hpp"
#include "runtime/task.hpp"
#include "world/boat.hpp"

namespace lutra {
namespace {

class MotorSimulator final : public Task {
public:
  explicit MotorSimulator(Context& context) : Task{context} {
    every(rate_hz_, [this] {
      recent_rpm_.push_back(rpm_now());
      while (std::ssize(recent_rpm_) > samples_) recent_rpm_.pop_front();
      const double mean_rpm =
          std::accumulate(recent_rpm_.begin(), recent_rpm_.end(), 0.0) / static_cast<double>(recent_rpm_.size());
      publish(imc::Rpm{static_cast<std::int16_t>(std::round(mean_rpm))});
    });
  }

private:
  double rpm_now() const {
    const world::Truth truth = port<world::Boat>().truth();
    if (factors_->empty()) return truth.rpm.at(thruster_);
    constexpr double least_actuation = 0.01;
    const double actuation = truth.actuation.at(thruster_);
    return std::abs(actuation) < least_actuation
               ? 0
               : std::copysign(factors_->at(0), actuation) + factors_->at(1) * actuation;
  }

  Parameter<double> rate_hz_{
      this, "Execution Frequency", {.initial = 2, .unit = "Hz", .about = "Rate of Rpm", .min = 0.01, .max = 200}};
  Parameter<int> thruster_{this, "Thruster Id", {.about = "0 is port and 1 starboard", .min = 0, .max = 1}};
  Parameter<Numbers> factors_{
      this,
      "Thruster Act to RPM Factor",
      {.unit = "rpm",
       .about = "Offset and slope of the reading; empty gives the simulated propeller's true speed",
       .min = 0,
       .max = 15000,
       .size = 2}};
  Parameter<int> samples_{
      this, "Moving Average Samples", {.initial = 1, .about = "How many readings are averaged", .min = 1, .max = 1000}};
  std::deque<double> recent_rpm_;
};
LUTRA_TASK(MotorSimulator, "Simulators.Motor", "Reports one simulated propeller's speed.");

}  // namespace
}  // namespace lutra
