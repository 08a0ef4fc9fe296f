#include "kit/general_keys.hpp"
#include "kit/maneuver_task.hpp"
#include "mission/timed_maneuvers.hpp"

namespace lutra {
namespace {

class FollowTrajectory final : public kit::ManeuverTask {
public:
  explicit FollowTrajectory(Context& context) : ManeuverTask{context, {imc::FollowTrajectory::message_id}} {
    ignore_keys("MPS Control, Max Actuation, Min Actuation, Max Step Actuation", "the speed is always ordered in m/s");
    ignore_keys("Time Gap, Control Step Frequency", "the speed is corrected twice a second, for any delay");
  }

private:
  std::unique_ptr<mission::Maneuver> try_out(const imc::Any& message) override { return make(message); }

  std::unique_ptr<mission::Maneuver> make(const imc::Any& message) override {
    return mission::make_trajectory(*message.as<imc::FollowTrajectory>(),
                                    {.speeds = speeds_.table(), .trajectory = {least_mps_, most_mps_}});
  }

  kit::SpeedKeys speeds_{this};
  Parameter<double> most_mps_{this,
                              "Max Speed MPS",
                              {.initial = mission::ManeuverSettings{}.trajectory.most_mps,
                               .unit = "m/s",
                               .about = "The most for catching up; a trajectory with a faster leg is refused",
                               .min = 0.2}};
  Parameter<double> least_mps_{this,
                               "Min Speed MPS",
                               {.initial = mission::ManeuverSettings{}.trajectory.least_mps,
                                .unit = "m/s",
                                .about = "On a slower leg the boat sails and waits by turns",
                                .min = 0}};
};
LUTRA_TASK(FollowTrajectory, "Maneuver.FollowTrajectory",
           "Carries out FollowTrajectory: passes each waypoint at its time.");

}  // namespace
}  // namespace lutra
