#include "navigation/navigator.hpp"
#include "runtime/task.hpp"

namespace lutra {
namespace {

class GpsNavigation final : public Task {
public:
  explicit GpsNavigation(Context& context) : Task{context} {
    mark_critical();
    ignore_keys("Convert Height to Geoid Height",
                "heights are passed on as the receiver gives them, and nothing aboard uses them");
    subscribe<imc::GpsFix>([this](const imc::GpsFix& fix, const imc::Message& message) { use(fix, message); },
                           {.entity = &gps_label_});
    subscribe<imc::EulerAngles>(
        [this](const imc::EulerAngles& angles, const imc::Message& message) {
          navigator_.add_heading(angles.psi, time_of(message));
        },
        {.entity = &yaw_label_});
    subscribe<imc::EulerAngles>(
        [this](const imc::EulerAngles& angles) {
          if (has_imu_) navigator_.add_attitude(angles);
        },
        {.entity = &imu_label_});
    subscribe<imc::AngularVelocity>([this](const imc::AngularVelocity& rates,
                                           const imc::Message& message) { navigator_.add(rates, time_of(message)); },
                                    {.entity = &imu_label_});
    on_parameters_changed();
  }

  void on_start() override { report_boot("waiting for a fix"); }

  void on_parameters_changed() override {
    navigator_.settings = {.max_hdop = max_hdop_,
                           .max_hacc_m = max_hacc_m_,
                           .jump_deviations = jump_deviations_,
                           .jump_acceptance_s = jump_acceptance_s_,
                           .acceleration_mps2 = acceleration_mps2_,
                           .reference_change_m = reference_change_m_,
                           .compass_timeout_s = compass_timeout_s_,
                           .use_compass = has_yaw_};
  }

private:
  struct Fix {
    double stamp_s;
    double steady_s;
    Instant arrival;
  };

  double time_of(const imc::Message& message) { return stamps_.steady_s(message.header.time_s, now()); }

  void use(const imc::GpsFix& fix, const imc::Message& message) {
    const double time_s = time_of(message);
    if (const auto reason = navigator_.add(fix, time_s)) return publish(imc::GpsFixRejection{fix.utc_time, *reason});
    publish(navigator_.uncertainty(time_s), {.time_s = message.header.time_s});
    cancel(timer_);
    estimate({message.header.time_s, time_s, now()}, 0);
  }

  // Estimates are timed from the last fix and not by the clock, so that a replay gives the same ones. The fifth of a
  // period keeps them from racing with the next fix.
  void estimate(const Fix& fix, int count) {
    const auto offset_s = [this](int number) { return number == 0 ? 0 : (number + 0.2) / rate_hz_; };
    if (offset_s(count) > timeout_s_) return report_error("no usable fix for {} s", *timeout_s_);
    const double time_s = fix.steady_s + offset_s(count);
    navigator_.has_heading(time_s) ? report_ok() : report_error("no heading from the compass");
    publish(navigator_.estimate(time_s), {.time_s = fix.stamp_s + offset_s(count)});
    timer_ = after(fix.arrival + from_seconds(offset_s(count + 1)) - now(),
                   [this, fix, count] { estimate(fix, count + 1); });
  }

  Parameter<std::string> gps_label_{
      this,
      "Entity Label - GPS",
      {.about = "Whose fixes to use; empty means anyone's aboard", .holds = Holds::entity_labels}};
  Parameter<std::string> yaw_label_{
      this, "Entity Label - Yaw", {.about = "Whose heading to use", .holds = Holds::entity_labels}};
  Parameter<std::string> imu_label_{
      this,
      "Entity Label - IMU",
      {.about = "Whose roll, pitch and rates of turn to use", .holds = Holds::entity_labels}};
  Parameter<bool> has_yaw_{
      this, "GPS has Yaw", {.initial = true, .about = "If false, the course over ground stands in for the heading"}};
  Parameter<bool> has_imu_{this, "GPS has IMU", {.initial = true, .about = "If false, roll and pitch are not used"}};
  Parameter<double> rate_hz_{
      this,
      "Execution Frequency",
      {.initial = 10, .unit = "Hz", .about = "Rate of estimates between fixes", .min = 2, .max = 100}};
  Parameter<double> timeout_s_{
      this,
      "GPS Timeout",
      {.initial = 3, .unit = "s", .about = "Longest prediction without a fix; then estimates stop", .min = 0.5}};
  Parameter<double> compass_timeout_s_{
      this, "Yaw Timeout", {.initial = 3, .unit = "s", .about = "Longest time without a heading", .min = 0.5}};
  Parameter<double> max_hdop_{this, "GPS Maximum HDOP", {.initial = 10, .about = "A worse fix is rejected", .min = 0}};
  Parameter<double> max_hacc_m_{
      this, "GPS Maximum HACC", {.initial = 20, .unit = "m", .about = "A worse fix is rejected", .min = 0}};
  Parameter<double> jump_deviations_{
      this,
      "Jump Threshold",
      {.initial = 4, .about = "A fix so many deviations from the prediction is rejected", .min = 1}};
  Parameter<double> jump_acceptance_s_{
      this,
      "Jump Acceptance Time",
      {.initial = 1.9, .unit = "s", .about = "A jump that lasts this long is believed", .min = 0}};
  Parameter<double> acceleration_mps2_{
      this,
      "Acceleration Noise",
      {.initial = 0.5, .unit = "m/s²", .about = "How fast the filter lets the velocity change", .min = 0.01}};
  Parameter<double> reference_change_m_{
      this,
      "Reference Change Distance",
      {.initial = 1000, .unit = "m", .about = "Longest x, y offset in EstimatedState", .min = 0, .max = 10000}};
  navigation::Navigator navigator_;
  navigation::SteadyStamps stamps_;
  TimerId timer_{};
};
LUTRA_TASK(GpsNavigation, "Navigation.General.GPSNavigation, Navigation.General.GPSNavigationOtter",
           "Filters fixes and headings into EstimatedState: rejects jumps, and predicts between fixes.");

}  // namespace
}  // namespace lutra
