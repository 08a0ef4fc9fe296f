#include "imc/msg/angular_velocity.hpp"
#include "imc/msg/euler_angles.hpp"
#include "runtime/task.hpp"
#include "world/boat.hpp"

namespace lutra {
namespace {

class ImuSimulator final : public Task {
public:
  explicit ImuSimulator(Context& context) : Task{context} {
    ignore_keys("PRNG Type, PRNG Seed", "the noise follows from the simulation's seed");
    ignore_keys("Output Deltas", "nothing aboard navigates by inertia");
    ignore_keys("Activation Control", "this task has nothing to switch on or off");
    every(rate_hz_, [this] { measure(); });
  }

  void on_start() override { offset_deg_ = random().normal(offset_deviation_deg_); }

private:
  void measure() {
    const world::Truth truth = port<world::Boat>().truth();
    if (!truth.conditions.has_compass) return;
    const auto noise = [this](double deviation_deg) { return radians(random().normal(deviation_deg)); };
    const double time_s = to_calendar(truth.unix_time_s).second_of_day;
    publish(imc::AngularVelocity{time_s, noise(rate_noise_degps_), noise(rate_noise_degps_),
                                 truth.motion.turn_rate_radps + noise(rate_noise_degps_)});
    if (!measures_angles_) return;
    const double magnetic_rad = truth.motion.heading_rad + truth.conditions.compass_error_rad + noise(angle_noise_deg_);
    const double hours = to_seconds(now() - started_at_) / 3600;
    publish(imc::EulerAngles{time_s, noise(angle_noise_deg_), noise(angle_noise_deg_),
                             wrap_angle(magnetic_rad + radians(offset_deg_ + bias_deg_per_h_ * hours)),
                             wrap_angle(magnetic_rad)});
  }

  Parameter<double> rate_hz_{
      this, "Execution Frequency", {.initial = 10, .unit = "Hz", .about = "Rate of readings", .min = 0.1, .max = 200}};
  Parameter<bool> measures_angles_{
      this, "Measures Euler Angles", {.initial = true, .about = "If false it gives only the rates of turn"}};
  Parameter<double> angle_noise_deg_{this,
                                     "Standard Deviation - Euler Angles",
                                     {.initial = 0.3, .unit = "°", .about = "Noise of each angle", .min = 0}};
  Parameter<double> rate_noise_degps_{this,
                                      "Standard Deviation - Angular Velocity",
                                      {.initial = 0.03, .unit = "°/s", .about = "Noise of each rate", .min = 0}};
  Parameter<double> offset_deviation_deg_{
      this,
      "Standard Deviation - Heading Offset",
      {.unit = "°", .about = "Of a heading error that is drawn at the start", .min = 0, .change = Change::restart}};
  Parameter<double> bias_deg_per_h_{
      this, "Gyro Rate Bias", {.initial = 1, .unit = "°/h", .about = "How fast that error grows"}};
  Instant started_at_ = now();
  double offset_deg_ = 0;
};
LUTRA_TASK(ImuSimulator, "Simulators.IMU", "An attitude and heading sensor on the simulated Otter, with noise.");

}  // namespace
}  // namespace lutra
