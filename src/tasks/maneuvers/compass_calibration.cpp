#include "kit/general_keys.hpp"
#include "kit/maneuver_task.hpp"
#include "mission/basic_maneuvers.hpp"

namespace lutra {
namespace {

class CompassCalibration final : public kit::ManeuverTask {
public:
  explicit CompassCalibration(Context& context) : ManeuverTask{context, {imc::CompassCalibration::message_id}} {
    ignore_keys("Maximum Pitch Variation", "the boat does not dive");
    ignore_keys("Calibrate Compass, Entity Label - Compass, Cross Track Tolerance",
                "Lutra drives no magnetic compass, so the boat only sails the circles");
  }

private:
  std::unique_ptr<mission::Maneuver> try_out(const imc::Any& message) override { return make(message); }

  std::unique_ptr<mission::Maneuver> make(const imc::Any& message) override {
    return mission::make_maneuver(message, {.speeds = speeds_.table(), .calibration_turns = turns_});
  }

  kit::SpeedKeys speeds_{this};
  Parameter<double> turns_{this,
                           "Number Of Turns",
                           {.initial = mission::ManeuverSettings{}.calibration_turns,
                            .about = "It ends after so many circles, unless its duration is over first",
                            .min = 0}};
};
LUTRA_TASK(CompassCalibration, "Maneuver.CompassCalibration",
           "Carries out CompassCalibration: sails whole circles, so that the log has every heading.");

}  // namespace
}  // namespace lutra
