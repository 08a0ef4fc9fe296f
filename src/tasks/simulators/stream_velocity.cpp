#include "imc/msg/estimated_stream_velocity.hpp"
#include "runtime/task.hpp"

namespace lutra {
namespace {

class StreamVelocity final : public Task {
public:
  explicit StreamVelocity(Context& context) : Task{context} {
    ignore_keys("Default Speed Down", "the boat does not dive");
    every(rate_hz_, [this] {
      NorthEast stream_mps{north_mps_, east_mps_};
      if (*source_ == "Sinusoidal") {
        const double turns = (to_seconds(now() - started_at_) + phase_s_) / period_s_;
        stream_mps = stream_mps + NorthEast::polar(amplitude_mps_ * std::sin(2 * pi * turns), radians(direction_deg_));
      }
      publish(imc::EstimatedStreamVelocity{stream_mps.north, stream_mps.east});
    });
  }

private:
  Parameter<double> rate_hz_{
      this,
      "Execution Frequency",
      {.initial = 1, .unit = "Hz", .about = "Rate of EstimatedStreamVelocity", .min = 0.01, .max = 50}};
  Parameter<std::string> source_{this,
                                 "Stream Velocity Source",
                                 {.initial = "Constant",
                                  .about = "Sinusoidal adds a tide to the constant current",
                                  .choices = "Constant, Sinusoidal"}};
  Parameter<double> north_mps_{
      this,
      "Default Speed North",
      {.unit = "m/s", .about = "The constant current", .min = -10, .max = 10, .for_operators = true}};
  Parameter<double> east_mps_{
      this,
      "Default Speed East",
      {.unit = "m/s", .about = "The constant current", .min = -10, .max = 10, .for_operators = true}};
  Parameter<double> amplitude_mps_{
      this,
      "Sinusoidal -- Amplitude",
      {.initial = 0.5, .unit = "m/s", .about = "The tide's greatest speed", .min = 0, .max = 10}};
  Parameter<double> period_s_{
      this, "Sinusoidal -- Period", {.initial = 3600, .unit = "s", .about = "The tide's period", .min = 1}};
  Parameter<double> phase_s_{
      this, "Sinusoidal -- Phase", {.unit = "s", .about = "How far into its period the tide starts"}};
  Parameter<double> direction_deg_{
      this, "Sinusoidal -- Slope", {.unit = "°", .about = "The bearing that the flood runs towards"}};
  Instant started_at_ = now();
};
LUTRA_TASK(StreamVelocity, "Simulators.StreamVelocity", "Gives the simulated Otter a current.");

}  // namespace
}  // namespace lutra
