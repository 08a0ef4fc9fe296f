#include "imc/msg/abort.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "kit/general_keys.hpp"
#include "navigation/dispute_file.hpp"
#include "navigation/navigator.hpp"
#include "runtime/latest.hpp"
#include "runtime/task.hpp"
#include "storage/file.hpp"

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
    subscribe_batched<imc::SetThrusterActuation>(
        [this](const imc::SetThrusterActuation& order) { navigator_.hull().hear_order(order.id, order.value); });
    subscribe_batched<imc::Rpm>([this](const imc::Rpm& rpm, const imc::Message& message) {
      navigator_.hull().hear_rpm(message.header.source_entity, rpm.value);
    });
    subscribe<imc::Abort>([this](const auto&, const imc::Message& message) {
      if (message.header.destination == vessel().id) navigator_.abort();
    });
    on_parameters_changed();
  }

  void on_start() override {
    report_boot("waiting for a fix");
    await_first_fix();
    recall_jump();
  }

  void on_parameters_changed() override {
    navigator_.configure({.fixes = {.max_hdop = max_hdop_,
                                    .max_hacc_m = max_hacc_m_,
                                    .jump_deviations = jump_deviations_,
                                    .jump_acceptance_s = jump_acceptance_s_,
                                    .dispute_s = dispute_s_,
                                    .acceleration_mps2 = acceleration_mps2_,
                                    .reference_change_m = reference_change_m_,
                                    .timeout_s = timeout_s_,
                                    .useless_doubt_m = useless_doubt_m_},
                          .compass_timeout_s = compass_timeout_s_,
                          .use_compass = has_yaw_,
                          .speeds = speeds_.table()});
  }

private:
  using Quality = imc::NavigationQuality;

  struct Fix {
    double stamp_s;
    double steady_s;
    Instant arrival;
  };

  double time_of(const imc::Message& message) { return stamps_.steady_s(message.header.time_s, now()); }

  void note_arming() { navigator_.set_disarmed(helm_ && helm_->rank == imc::HelmRank::disarmed); }

  void use(const imc::GpsFix& fix, const imc::Message& message) {
    note_arming();
    const double time_s = time_of(message);
    if (const auto reason = navigator_.add(fix, time_s)) return publish(imc::GpsFixRejection{fix.utc_time, *reason});
    publish(navigator_.uncertainty(time_s), {.time_s = message.header.time_s});
    cancel(timer_);
    estimate({message.header.time_s, time_s, now()}, 0);
    save_jump();
  }

  void recall_jump() {
    offload(
        [file = file_] {
          std::pair<std::optional<navigation::KnownJump>, std::string> read;
          if (const auto problem = storage::attempt([&] { read.first = file.read(read.second); }))
            read.second = "the stored jump of GNSS is not used: " + *problem;
          return read;
        },
        [this](const std::pair<std::optional<navigation::KnownJump>, std::string>& read) {
          if (!read.second.empty()) log_warning("{}", read.second);
          if (read.first) navigator_.recall(*read.first);
          is_jump_stored_ = read.first.has_value();
          is_disk_busy_ = false;
        });
  }

  void save_jump() {
    const auto jump = navigator_.known_jump();
    const bool is_due = jump.has_value() != is_jump_stored_ || (jump && now() - saved_at_ >= 2s);
    if (!is_due || std::exchange(is_disk_busy_, true)) return;
    is_jump_stored_ = jump.has_value();
    saved_at_ = now();
    try_offload([file = file_, jump] { file.write(jump); },
                [this](const std::optional<std::string>& problem) {
                  is_disk_busy_ = false;
                  if (problem && !std::exchange(has_warned_of_disk_, true))
                    log_warning("the jump of GNSS is not saved: {}", *problem);
                });
  }

  void await_first_fix() {
    publish(navigator_.quality());
    timer_ = after(1s, [this] { await_first_fix(); });
  }

  // Estimates are timed from the last fix and not by the clock, so that a replay gives the same ones. They are delayed
  // by a fifth of a period, so that none coincides with the next fix.
  void estimate(const Fix& fix, std::int64_t count) {
    const auto offset_s = [this](std::int64_t number) {
      return number == 0 ? 0 : (static_cast<double>(number) + 0.2) / rate_hz_;
    };
    const double time_s = fix.steady_s + offset_s(count);
    note_arming();
    navigator_.advance(time_s);
    // The quality goes first, so that nobody steers by an estimate that it warns of.
    const Quality quality = navigator_.quality();
    tell(quality);
    if (has_fix(quality)) publish(navigator_.estimate(time_s), {.time_s = fix.stamp_s + offset_s(count)});
    timer_ = after(fix.arrival + from_seconds(offset_s(count + 1)) - now(),
                   [this, fix, count] { estimate(fix, count + 1); });
  }

  static bool has_fix(const Quality& quality) { return quality.position_source >= Quality::PositionSource::disputed; }

  void tell(const Quality& quality) {
    const bool is_blind = !has_fix(quality) || quality.heading_source == Quality::HeadingSource::none;
    const bool has_new_source =
        quality.position_source != told_.position_source || quality.heading_source != told_.heading_source;
    const bool is_news =
        has_new_source || quality.reason != told_.reason || quality.heading_doubt > told_.heading_doubt + 0.5;
    if (!is_blind && !is_news && now() - told_at_ < 950ms) return;
    // The runtime logs only a change of health, so a new reason within the same fault is logged here.
    if (has_new_source && !is_blind && is_in_fault_ && !quality.reason.empty()) log_warning("{}", quality.reason);
    is_in_fault_ = !is_blind && !quality.reason.empty();
    publish(told_ = quality);
    told_at_ = now();
    if (is_blind) return report_error("{}", quality.reason);
    is_in_fault_ ? report_fault("{}", quality.reason) : report_ok();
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
  Parameter<double> jump_acceptance_s_{this,
                                       "Jump Acceptance Time",
                                       {.initial = 1.9,
                                        .unit = "s",
                                        .about = "A jump that lasts this long is disputed, or believed if the boat is "
                                                 "disarmed; until then its fixes are rejected",
                                        .min = 0}};
  Parameter<double> dispute_s_{
      this,
      "Jump Dispute Time",
      {.initial = 1800, .unit = "s", .about = "Fixes that have not jumped back by then are believed", .min = 0}};
  Parameter<double> useless_doubt_m_{
      this,
      "Dead Reckoning Limit",
      {.initial = 100, .unit = "m", .about = "With more doubt than this, the position is not known", .min = 0}};
  Parameter<double> acceleration_mps2_{
      this,
      "Acceleration Noise",
      {.initial = 0.5, .unit = "m/s²", .about = "How fast the filter lets the velocity change", .min = 0.01}};
  Parameter<double> reference_change_m_{
      this,
      "Reference Change Distance",
      {.initial = 1000, .unit = "m", .about = "Longest x, y offset in EstimatedState", .min = 0, .max = 10000}};
  kit::SpeedKeys speeds_{this};
  Latest<imc::HelmState> helm_{this};
  navigation::Navigator navigator_;
  navigation::SteadyStamps stamps_;
  TimerId timer_{};
  Quality told_;
  Instant told_at_;
  bool is_in_fault_ = false;
  navigation::DisputeFile file_{vessel().db_folder};
  Instant saved_at_;
  bool is_jump_stored_ = false;
  bool is_disk_busy_ = true;  // Until the file has been read.
  bool has_warned_of_disk_ = false;
};
LUTRA_TASK(GpsNavigation, "Navigation.General.GPSNavigation, Navigation.General.GPSNavigationOtter",
           "Filters fixes and headings into EstimatedState, and tells the drift and the doubts in NavigationQuality.");

}  // namespace
}  // namespace lutra
