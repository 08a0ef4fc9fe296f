#include "devices/sound_speed.hpp"

#include "imc/msg/salinity.hpp"
#include "imc/msg/sound_speed.hpp"
#include "imc/msg/temperature.hpp"
#include "kit/own_position.hpp"

namespace lutra {
namespace {

class SoundSpeed final : public Task {
public:
  explicit SoundSpeed(Context& context) : Task{context} {
    follow<imc::Temperature>(uses_temperature_, temperature_label_, measured_temperature_c_, -3, 40);
    follow<imc::Salinity>(uses_salinity_, salinity_label_, measured_salinity_ppt_, 0, 45);
    follow<imc::SoundSpeed>(uses_speed_, speed_label_, measured_speed_mps_, 1380, 1600);
    every(rate_hz_, [this] { tell(); });
  }

  void on_start() override { tell(); }

private:
  // The label must match: the computer's own temperature, or a receiver's on deck in the sun, is not the water's.
  template <class T>
  void follow(const Parameter<bool>& is_used, const Parameter<std::string>& label, std::optional<double>& measured,
              double low, double high) {
    subscribe_batched<T>(
        [this, &is_used, &label, &measured, low, high](const T& reading, const imc::Message& message) {
          const imc::EntityId source = message.header.source_entity;
          if (is_used && source != entity() && entities().label_of(source) == *label && reading.value >= low &&
              reading.value <= high)
            measured = reading.value;
        },
        {.from = From::own, .keep = Keep::latest});
  }

  void tell() {
    const double latitude_deg =
        std::abs(degrees(position_.last_known().value_or(Position::from_degrees(45, 0)).lat_rad));
    const double computed_mps =
        devices::sound_speed_mps(measured_temperature_c_.value_or(temperature_c_),
                                 measured_salinity_ppt_.value_or(salinity_ppt_), depth_m_, latitude_deg);
    const bool is_informed = measured_temperature_c_ || measured_salinity_ppt_;
    publish(imc::SoundSpeed{static_cast<float>(measured_speed_mps_.value_or(is_informed ? computed_mps : speed_mps_))});
  }

  Parameter<double> rate_hz_{this,
                             "Execution Frequency",
                             {.initial = 0.1, .unit = "Hz", .about = "Rate of SoundSpeed", .min = 0.001, .max = 10}};
  Parameter<double> speed_mps_{
      this,
      "Initial Speed Of Sound",
      {.initial = 1485, .unit = "m/s", .about = "Until something has been measured", .min = 1380, .max = 1600}};
  Parameter<double> temperature_c_{
      this,
      "Initial Temperature",
      {.initial = 10, .unit = "°C", .about = "Until it has been measured", .min = -3, .max = 40}};
  Parameter<double> salinity_ppt_{
      this,
      "Initial Salinity",
      {.initial = 25, .unit = "ppt", .about = "Until it has been measured", .min = 0, .max = 45}};
  Parameter<double> depth_m_{
      this, "Initial Depth", {.initial = 1, .unit = "m", .about = "The depth that the speed is for", .min = 0}};
  Parameter<bool> uses_temperature_{
      this,
      "Use Temperature For Speed Of Sound",
      {.initial = true, .about = "Follows the water's Temperature", .change = Change::restart}};
  Parameter<std::string> temperature_label_{
      this, "Temperature - Entity", {.initial = "Hydrophone", .about = "Whose", .holds = Holds::entity_labels}};
  Parameter<bool> uses_salinity_{
      this, "Use Salinity For Speed Of Sound", {.about = "Follows Salinity", .change = Change::restart}};
  Parameter<std::string> salinity_label_{
      this, "Salinity - Entity", {.initial = "CTD", .about = "Whose", .holds = Holds::entity_labels}};
  Parameter<bool> uses_speed_{
      this, "Use Speed Of Sound Measurement", {.about = "Passes on a measured SoundSpeed", .change = Change::restart}};
  Parameter<std::string> speed_label_{
      this, "Speed Of Sound - Entity", {.initial = "CTD", .about = "Whose", .holds = Holds::entity_labels}};
  kit::OwnPosition position_{this};
  std::optional<double> measured_temperature_c_;
  std::optional<double> measured_salinity_ppt_;
  std::optional<double> measured_speed_mps_;
};
LUTRA_TASK(SoundSpeed, "Monitors.SpeedOfSoundInWater",
           "Publishes the speed of sound, from the water's temperature and salinity.");

}  // namespace
}  // namespace lutra
