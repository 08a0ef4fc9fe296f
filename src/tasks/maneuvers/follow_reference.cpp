#include "kit/maneuver_task.hpp"
#include "mission/reference_follower.hpp"

namespace lutra {
namespace {

class FollowReference final : public kit::ManeuverTask {
public:
  explicit FollowReference(Context& context) : ManeuverTask{context, {imc::FollowReference::message_id}} {
    ignore_keys("Vertical Tolerance, Default Z, Default Z Units, Vehicle Type", "the boat does not dive");
    subscribe_batched<imc::Reference>(
        [this](const imc::Reference& reference, const imc::Message& message) {
          if (follower() != nullptr) follower()->hear(reference, message.header, now());
        },
        {.keep = Keep::latest});
  }

private:
  mission::ReferenceFollower* follower() const { return dynamic_cast<mission::ReferenceFollower*>(maneuver()); }

  std::unique_ptr<mission::Maneuver> try_out(const imc::Any& message) override { return make(message); }

  std::unique_ptr<mission::Maneuver> make(const imc::Any& message) override {
    const auto units = *speed_units_ == "m/s"   ? imc::SpeedUnits::meters_ps
                       : *speed_units_ == "rpm" ? imc::SpeedUnits::rpm
                                                : imc::SpeedUnits::percentage;
    const mission::ReferenceFollower::Settings settings{tolerance_m_, min_radius_m_, {speed_, units}};
    return std::make_unique<mission::ReferenceFollower>(*message.as<imc::FollowReference>(), settings, now());
  }

  void on_updated() override { publish(follower()->state()); }

  Parameter<double> tolerance_m_{this,
                                 "Horizontal Tolerance",
                                 {.initial = 15,
                                  .unit = "m",
                                  .about = "Within it the boat is near the reference, and may drift",
                                  .min = 1,
                                  .for_operators = true}};
  Parameter<double> min_radius_m_{this,
                                  "Loitering Radius",
                                  {.initial = 7.5,
                                   .unit = "m",
                                   .about = "Smallest circle, for a reference that gives a radius; never under 3 m",
                                   .min = 0}};
  Parameter<double> speed_{this, "Default Speed", {.initial = 50, .about = "Until a reference gives one", .min = 0}};
  Parameter<std::string> speed_units_{
      this, "Default Speed Units", {.initial = "percent", .about = "Of that speed", .choices = "percent, %, m/s, rpm"}};
};
LUTRA_TASK(FollowReference, "Maneuver.FollowReference.ASV, Maneuver.FollowReference.AUV",
           "Carries out FollowReference: goes where another system's Reference messages say.");

}  // namespace
}  // namespace lutra
