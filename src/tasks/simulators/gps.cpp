#include "imc/msg/angular_velocity.hpp"
#include "imc/msg/euler_angles.hpp"
#include "imc/msg/gps_fix.hpp"
#include "imc/msg/ground_velocity.hpp"
#include "runtime/task.hpp"
#include "world/deck.hpp"

namespace lutra {
namespace {

void check_position(const Numbers& degrees) { parse_position(format_value(degrees)); }

class GpsSimulator final : public Task {
public:
  explicit GpsSimulator(Context& context) : Task{context} {
    ignore_keys("Activation Depth", "the boat does not dive");
    ignore_keys("Report Yaw", "the heading is always reported, as the real compass does");
    if (!feeds_emulator_) every(rate_hz_, [this] { measure(); });
  }

  void on_start() override {
    port<world::Boat>().place(Position::from_degrees(position_deg_->at(0), position_deg_->at(1)));
    if (!feeds_emulator_) report_boot("waiting for a fix");
    if (feeds_emulator_) {
      world::Deck& deck = port<world::Deck>();
      deck.visit([&] {
        if (baud_ != 0) deck.gnss.set_baud(baud_);
        deck.gnss.has_week_rollover = has_week_rollover_;
      });
    }
    on_parameters_changed();
  }

  void on_parameters_changed() override {
    if (!feeds_emulator_) return;
    world::Deck& deck = port<world::Deck>();
    deck.visit([&] { deck.gnss.noise_m = noise_m_; });
  }

private:
  void measure() {
    const world::Truth truth = port<world::Boat>().truth();
    const auto reading = model_.read(truth, truth.conditions.gnss_noise_m.value_or(noise_m_), 1 / rate_hz_, random());
    const CalendarTime utc = to_calendar(truth.unix_time_s);
    const Sending measured{.time_s = wall_time_s()};
    if (truth.conditions.has_compass) {
      publish(
          imc::EulerAngles{.time = utc.second_of_day, .psi = reading.heading_rad, .psi_magnetic = reading.heading_rad},
          measured);
      publish(imc::AngularVelocity{.time = utc.second_of_day, .z = reading.turn_rate_radps}, measured);
    }
    if (!truth.conditions.has_gnss) {
      report_fault("no fix");
      return publish(imc::GpsFix{.type = imc::GpsFix::Type::simulation}, measured);
    }
    report_ok();
    publish(fix_of(reading, utc), measured);
    const NorthEast along_hull_mps = reading.velocity_mps.rotated(-reading.heading_rad);
    using Axes = imc::GroundVelocity::Validity;
    if (reports_velocity_)
      publish(imc::GroundVelocity{Axes::vel_x | Axes::vel_y, along_hull_mps.north, along_hull_mps.east}, measured);
  }

  imc::GpsFix fix_of(const world::GnssReading& reading, const CalendarTime& utc) const {
    using Valid = imc::GpsFix::Validity;
    const auto f = [](double value) { return static_cast<float>(value); };
    return {.validity = Valid::valid_date | Valid::valid_time | Valid::valid_pos | Valid::valid_cog | Valid::valid_sog |
                        Valid::valid_hacc | Valid::valid_hdop,
            .type = imc::GpsFix::Type::simulation,
            .utc_year = static_cast<std::uint16_t>(utc.year),
            .utc_month = static_cast<std::uint8_t>(utc.month),
            .utc_day = static_cast<std::uint8_t>(utc.day),
            .utc_time = f(utc.second_of_day),
            .lat = reading.position.lat_rad,
            .lon = reading.position.lon_rad,
            .satellites = static_cast<std::uint8_t>(*satellites_),
            .cog = f(reading.velocity_mps.bearing_rad()),
            .sog = f(reading.velocity_mps.length()),
            .hdop = f(hdop_),
            .hacc = f(hacc_m_)};
  }

  Parameter<bool> feeds_emulator_{this,
                                  "Through Emulator",
                                  {.about = "Leaves the fixes to Sensors.GPS and its emulator; then only the next two "
                                            "keys, the position and its noise count here",
                                   .change = Change::never}};
  Parameter<int> baud_{this,
                       "Baud Rate",
                       {.about = "The emulated compass's, when it starts; 0 if it has the rate that the boat's "
                                 "configuration names",
                        .min = 0,
                        .max = 115200,
                        .change = Change::never}};
  Parameter<bool> has_week_rollover_{
      this, "Week Rollover", {.about = "The emulated compass's dates are 1,024 weeks behind", .change = Change::never}};
  Parameter<double> rate_hz_{
      this,
      "Execution Frequency",
      {.initial = 1, .unit = "Hz", .about = "Rate of fixes and headings", .min = 0.1, .max = 50}};
  Parameter<Numbers> position_deg_{this,
                                   "Initial Position",
                                   {.initial = {63.4470, 10.3650},
                                    .unit = "°",
                                    .about = "Latitude and longitude, unless a scenario gives them",
                                    .size = 2,
                                    .change = Change::never,
                                    .check = check_position}};
  Parameter<double> noise_m_{
      this,
      "Position Noise",
      {.initial = 0.3, .unit = "m", .about = "Deviation along each axis, unless a scenario gives one", .min = 0}};
  Parameter<double> hacc_m_{
      this, "HACC", {.initial = 2, .unit = "m", .about = "The accuracy that fixes claim", .min = 0}};
  Parameter<double> hdop_{this, "HDOP", {.initial = 0.9, .about = "The dilution that fixes claim", .min = 0}};
  Parameter<int> satellites_{
      this, "Number of Satellites", {.initial = 8, .about = "How many fixes claim", .min = 0, .max = 255}};
  Parameter<bool> reports_velocity_{this, "Report Ground Velocity", {.about = "Also publishes GroundVelocity"}};
  world::GnssModel model_;
};
LUTRA_TASK(GpsSimulator, "Simulators.GPS", "A satellite compass on the simulated Otter, with noise.");

}  // namespace
}  // namespace lutra
