#include "kit/path_control_task.hpp"

namespace lutra {
namespace {

class CorridorKeys {
public:
  CorridorKeys(Task* task, const std::string& prefix)
      : width_m_{task,
                 prefix + " -- Width",
                 {.initial = 5, .unit = "m", .about = "From the path to the corridor's edge", .min = 0.1}},
        entry_deg_{
            task,
            prefix + " -- Entry Angle",
            {.initial = 15, .unit = "°", .about = "How steeply the boat heads in at that edge", .min = 1, .max = 85}} {}

  control::Corridor corridor() const { return {width_m_, radians(entry_deg_)}; }

private:
  Parameter<double> width_m_;
  Parameter<double> entry_deg_;
};

class Ilos final : public kit::PathControlTask {
public:
  explicit Ilos(Context& context) : PathControlTask{context} {}

private:
  using Law = control::IntegralLineOfSight;

  Law::Settings settings() const {
    const auto outside =
        out_vector_field_ && !out_line_of_sight_ ? Law::Outside::vector_field : Law::Outside::line_of_sight;
    return {corridor_.corridor(), outside, lookahead_m_, integral_gain_, initial_integral_};
  }
  void on_new_path() override { law_.reset(settings()); }
  double course_rad(const control::Track& track, double elapsed_s) override {
    return law_.course_rad(settings(), track, elapsed_s);
  }

  CorridorKeys corridor_{this, "Corridor"};
  Parameter<bool> out_vector_field_{
      this, "Corridor -- Out Vector Field", {.about = "Outside the corridor, heads in by its entry angle"}};
  Parameter<bool> out_line_of_sight_{
      this,
      "Corridor -- Out LOS",
      {.about = "Outside the corridor, heads in by the lookahead, whatever the key above says"}};
  Parameter<double> lookahead_m_{
      this,
      "ILOS Lookahead Distance",
      {.initial = 10, .unit = "m", .about = "How far along the path the boat aims", .min = 0.5}};
  Parameter<double> integral_gain_{
      this, "ILOS Integrator Gain", {.unit = "m/s", .about = "How fast a lasting error is worked off", .min = 0}};
  Parameter<double> initial_integral_{
      this, "ILOS Integrator Initial Value", {.unit = "s", .about = "The integral at the start of each leg"}};
  Law law_;
};
LUTRA_TASK(Ilos, "Control.Path.ILOS, Control.Path.ILOSOtter", "Follows legs and circles by integral line of sight.");

class VectorField final : public kit::PathControlTask {
public:
  explicit VectorField(Context& context) : PathControlTask{context} {}

private:
  double course_rad(const control::Track& track, double /*elapsed_s*/) override {
    const CorridorKeys& keys = track.is_circle && has_loiter_gains_ ? loiter_corridor_ : corridor_;
    return control::VectorField{keys.corridor(), is_extended_, exponent_, turn_rate_gain_}.course_rad(track);
  }

  CorridorKeys corridor_{this, "Corridor"};
  Parameter<bool> has_loiter_gains_{this, "Use Loiter Gains -- Enabled", {.about = "Circles use the loiter corridor"}};
  CorridorKeys loiter_corridor_{this, "Corridor Loiter"};
  Parameter<bool> is_extended_{
      this, "Extended Control -- Enabled", {.about = "Inside the corridor, also damps the approach"}};
  Parameter<double> exponent_{this,
                              "Extended Control -- Controller Gain",
                              {.initial = 1, .about = "The power of the error that is steered by", .min = 1}};
  Parameter<double> turn_rate_gain_{
      this,
      "Extended Control -- Turn Rate Gain",
      {.initial = 1, .unit = "1/s", .about = "How fast the boat takes up a heading; lower damps more", .min = 0.01}};
};
LUTRA_TASK(VectorField, "Control.Path.VectorField", "Follows legs and circles by a vector field.");

class PurePursuit final : public kit::PathControlTask {
public:
  explicit PurePursuit(Context& context) : PathControlTask{context} {}

private:
  double course_rad(const control::Track& track, double /*elapsed_s*/) override { return track.aim_bearing_rad; }
};
LUTRA_TASK(PurePursuit, "Control.Path.PurePursuit", "Aims straight at the waypoint, wherever the leg lies.");

}  // namespace
}  // namespace lutra
