#include "base/geodesy.hpp"
#include "control/autopilot.hpp"
#include "control/helm_ranks.hpp"
#include "imc/msg/control_loops.hpp"
#include "imc/msg/control_parcel.hpp"
#include "imc/msg/desired_heading.hpp"
#include "imc/msg/desired_speed.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/thrust_demand.hpp"
#include "loops_at_start.hpp"
#include "runtime/latest.hpp"

namespace lutra {
namespace {

Declaration<Numbers> gains(Numbers initial, std::string_view about) {
  return {.initial = std::move(initial), .about = about, .min = 0, .size = 3};
}

// What both autopilots share: the references, the steering keys and the demand to the helm.
template <class Law>
class AutopilotTask : public Task {
protected:
  AutopilotTask(Context& context, Numbers yaw_gains)
      : Task{context},
        yaw_gains_{this, "Yaw PID Gains",
                   gains(std::move(yaw_gains), "Turning effort for each radian of heading error")} {
    mark_critical();
    subscribe<imc::ControlLoops>([this](const imc::ControlLoops& loops) {
      if ((loops.mask & (imc::CLoopsMask::yaw | imc::CLoopsMask::speed)) == 0) return;
      is_enabled_ = loops.enable == imc::ControlLoops::Enable::enable;
      if (is_enabled_) return;
      heading_until_ = {};
      speed_.forget();
      let_go();
    });
    subscribe<imc::DesiredHeading>([this](const imc::DesiredHeading& heading) {
      heading_rad_ = heading.value;
      heading_until_ = std::isfinite(heading.value) ? now() + from_seconds(heading_timeout_s_) : Instant{};
    });
    subscribe<imc::EstimatedState>([this](const imc::EstimatedState& state) { steer(state); },
                                   {.wakes_while = &is_enabled_});
  }

  virtual typename Law::Settings settings() const = 0;
  virtual void adjust(control::AutopilotInput& input, const imc::EstimatedState& state) const = 0;

  control::SteeringSettings steering() const {
    return {control::PidGains::from(*yaw_gains_),
            radians(max_heading_error_deg_),
            max_actuation_,
            ramp_per_s_,
            shares_saturation_,
            full_rpm_};
  }

private:
  void steer(const imc::EstimatedState& state) {
    const double elapsed_s = to_seconds(now() - std::exchange(last_estimate_, now()));
    // While a guard steers, the autopilot's integrals would only wind up.
    const bool is_overruled = helm_ && control::is_guard(helm_->rank);
    if (!is_enabled_ || is_overruled || now() >= heading_until_ || elapsed_s > max_step_s_) return let_go();

    const auto speed =
        speed_ && std::isfinite(speed_->value) ? control::Speed{speed_->value, speed_->speed_units} : control::Speed{};
    control::AutopilotInput input{wrap_angle(heading_rad_ - state.psi), state.r, speed, state.u, 0, elapsed_s};
    adjust(input, state);
    if (!law_) law_.emplace();
    const control::Thrust thrust = law_->step(settings(), input);
    publish(
        imc::ThrustDemand{imc::HelmRank::plan, static_cast<float>(thrust.port), static_cast<float>(thrust.starboard)});
    if (!logs_terms_) return;
    publish_terms(law_->yaw_terms(), yaw_entity_);
    publish_terms(law_->speed_terms(), speed_entity_);
  }

  void let_go() {
    if (std::exchange(law_, std::nullopt)) publish(imc::ThrustDemand{imc::HelmRank::plan});
  }

  void publish_terms(const control::PidTerms& terms, imc::EntityId from) {
    const auto f = [](double value) { return static_cast<float>(value); };
    publish(imc::ControlParcel{f(terms.proportional), f(terms.integral), f(terms.derivative), f(terms.feedforward)},
            {.from = from});
  }

  Parameter<Numbers> yaw_gains_;
  Parameter<double> max_heading_error_deg_{
      this,
      "Maximum Heading Error to Thrust",
      {.initial = 30, .unit = "°", .about = "Beyond it the boat turns on the spot", .min = 1, .max = 180}};
  Parameter<double> max_actuation_{
      this,
      "Maximum Thrust Actuation",
      {.initial = 1, .about = "Most that either thruster is asked for", .min = 0, .max = 1, .for_operators = true}};
  Parameter<double> ramp_per_s_{
      this, "Ramp Actuation Limit", {.unit = "1/s", .about = "Fastest rise of actuation; 0 means at once", .min = 0}};
  Parameter<bool> shares_saturation_{
      this, "Share Saturation", {.about = "Takes from one thruster what the other cannot give"}};
  Parameter<double> full_rpm_{
      this,
      "RPMs at Maximum Thrust",
      {.initial = 1100, .unit = "rpm", .about = "Turns a propeller speed into actuation", .min = 1}};
  Parameter<double> max_step_s_{
      this,
      "Minimum timestep accepted",
      {.initial = 1,
       .unit = "s",
       .about = "Despite its name, the longest gap between estimates; after one it starts afresh",
       .min = 0.05}};
  Parameter<double> heading_timeout_s_{this,
                                       "Reference Timeout",
                                       {.initial = 0.5,
                                        .unit = "s",
                                        .about = "The thrust stops when the last DesiredHeading is older",
                                        .min = 0.1,
                                        .max = 10}};
  Parameter<bool> logs_terms_{this, "Log PID Parcels", {.about = "Publishes each controller's terms as ControlParcel"}};
  imc::EntityId yaw_entity_ = add_entity(entities().label_of(entity()) + " - Yaw");
  imc::EntityId speed_entity_ = add_entity(entities().label_of(entity()) + " - Speed");
  LoopsAtStart loops_{this, imc::CLoopsMask::yaw | imc::CLoopsMask::speed, [this] { is_enabled_ = true; }};
  std::optional<Law> law_;
  std::atomic<bool> is_enabled_ = false;
  Latest<imc::HelmState> helm_{this};
  double heading_rad_ = 0;
  Instant heading_until_;
  Latest<imc::DesiredSpeed> speed_{this};
  Instant last_estimate_;
};

class HeadingAndSpeed final : public AutopilotTask<control::RpmAutopilot> {
public:
  explicit HeadingAndSpeed(Context& context) : AutopilotTask{context, {3, 0, 1}} {}

private:
  control::RpmAutopilot::Settings settings() const override {
    return {steering(),        max_difference_,  control::PidGains::from(*speed_gains_, speed_integral_limit_rpm_),
            rpm_per_mps_,      min_rpm_,         max_rpm_,
            max_rpm_per_s_,    motors_hold_rpm_, control::PidGains::from(*rpm_gains_),
            actuation_per_rpm_};
  }

  void adjust(control::AutopilotInput& input, const imc::EstimatedState& /*state*/) const override {
    input.propeller_rpm = (port_rpm_.value_or({}).value + starboard_rpm_.value_or({}).value) / 2.0;
  }

  Parameter<double> max_difference_{
      this,
      "Maximum Thrust Differential Actuation",
      {.initial = 0.4, .about = "Most turning effort while going ahead", .min = 0, .max = 1}};
  Parameter<Numbers> speed_gains_{this, "MPS PID Gains",
                                  gains({150, 50, 0}, "Propeller rpm for each m/s of speed error")};
  Parameter<double> speed_integral_limit_rpm_{
      this,
      "MPS Integral Limit",
      {.initial = -1, .unit = "rpm", .about = "Bound of that integral; 0 or less means none"}};
  Parameter<double> rpm_per_mps_{
      this, "MPS Feedforward Gain", {.about = "Propeller rpm for each m/s wanted", .min = 0}};
  Parameter<double> min_rpm_{this, "Minimum RPM Limit", {.unit = "rpm", .about = "Least that speed control asks for"}};
  Parameter<double> max_rpm_{
      this,
      "Maximum RPM Limit",
      {.initial = 1100, .unit = "rpm", .about = "Most that is asked for", .min = 0, .for_operators = true}};
  Parameter<double> max_rpm_per_s_{
      this,
      "Maximum RPM Acceleration",
      {.initial = 70, .unit = "rpm/s", .about = "Fastest change that speed control asks for", .min = 1}};
  Parameter<bool> motors_hold_rpm_{
      this,
      "Hardware RPMs Control",
      {.initial = true, .about = "The motors hold their speed, so the next four keys are not needed"}};
  Parameter<Numbers> rpm_gains_{this, "RPMs PID Gains", gains({0.2e-3, 0.21e-3, 0}, "Actuation for each rpm of error")};
  Parameter<double> actuation_per_rpm_{
      this, "RPMs Feedforward Gain", {.initial = 0.8e-3, .about = "Actuation for each rpm wanted", .min = 0}};
  Parameter<std::string> port_label_{
      this, "Entity Label - Port Motor", {.about = "Whose Rpm is the port motor's", .holds = Holds::entity_labels}};
  Parameter<std::string> starboard_label_{
      this,
      "Entity Label - Starboard Motor",
      {.about = "Whose Rpm is the starboard motor's", .holds = Holds::entity_labels}};
  Latest<imc::Rpm> port_rpm_{this, Duration::max(), &port_label_};
  Latest<imc::Rpm> starboard_rpm_{this, Duration::max(), &starboard_label_};
};
LUTRA_TASK(HeadingAndSpeed, "Control.ASV.HeadingAndSpeed, Control.ASV.Differential.HeadingAndSpeed",
           "Holds a heading and a speed, by propeller speed and differential actuation.");

class HeadingAndSpeedForce final : public AutopilotTask<control::ForceAutopilot> {
public:
  explicit HeadingAndSpeedForce(Context& context) : AutopilotTask{context, {60, 0, 0}} {
    ignore_keys("Entity Label - GPS", "the course comes from navigation");
  }

private:
  control::ForceAutopilot::Settings settings() const override {
    return {steering(),       control::PidGains::from(*speed_gains_, speed_integral_limit_n_),
            newtons_per_mps_, min_force_n_,
            max_force_n_,     max_newtons_per_s_};
  }

  void adjust(control::AutopilotInput& input, const imc::EstimatedState& state) const override {
    if (course_speed_mps_ >= 0 && state.u > course_speed_mps_)
      input.heading_error_rad = wrap_angle(input.heading_error_rad - std::atan2(state.v, state.u));
  }

  Parameter<Numbers> speed_gains_{this, "MPS Force PID Gains",
                                  gains({200, 5, 0}, "Newtons for each m/s of speed error")};
  Parameter<double> speed_integral_limit_n_{
      this,
      "MPS Force Integral Limit",
      {.initial = -1, .unit = "N", .about = "Bound of that integral; 0 or less means none"}};
  Parameter<double> newtons_per_mps_{
      this, "MPS Force Feedforward Gain", {.about = "Newtons for each m/s wanted", .min = 0}};
  Parameter<double> min_force_n_{
      this,
      "Minimum Force Limit",
      {.initial = control::full_astern_n, .unit = "N", .about = "Most force astern", .max = 0}};
  Parameter<double> max_force_n_{
      this,
      "Maximum Force Limit",
      {.initial = control::full_ahead_n, .unit = "N", .about = "Most force ahead", .min = 0}};
  Parameter<double> max_newtons_per_s_{
      this,
      "Maximum force Acceleration",
      {.initial = 70, .unit = "N/s", .about = "Fastest change that speed control asks for", .min = 1}};
  Parameter<double> course_speed_mps_{
      this,
      "Minimum speed to use course",
      {.initial = -1, .unit = "m/s", .about = "Above it the course is held, not the heading; below 0, never"}};
};
LUTRA_TASK(HeadingAndSpeedForce, "Control.ASV.HeadingAndSpeedForce",
           "Holds a heading and a speed by forces, which a square law turns into actuation.");

}  // namespace
}  // namespace lutra
