#include "calibration/settings_file.hpp"

#include <algorithm>

#include <fmt/ranges.h>

#include "base/interpolation.hpp"
#include "base/time.hpp"
#include "config/value.hpp"
#include "control/thrust.hpp"

namespace lutra::calibration {
namespace {

// A paragraph as comment lines.
std::string comment(std::string_view text) {
  constexpr std::size_t width = 116;
  std::string lines;
  std::string line = "#";
  for (const std::string& word : split(one_line(text), " ")) {
    if (line.size() + word.size() >= width) lines += std::exchange(line, "#") + '\n';
    line += ' ' + word;
  }
  return lines + line + '\n';
}

std::vector<double> rounded_up(std::vector<double> values) {
  for (double& value : values) value = std::ceil(10 * value) / 10;
  return values;
}

double worst_speed_doubt_percent(const SpeedFit& speeds) {
  double worst = 0;
  for (std::size_t row = 1; row < speeds.doubts_mps.size(); ++row)
    worst = std::max(worst, 100 * speeds.doubts_mps[row] / speeds.table.mps[row]);
  return std::ceil(worst);
}

std::string longest_stop(const BrakingFit& braking) {
  const Slowdown& stop =
      *std::ranges::max_element(braking.crash_stops, {}, [](const Slowdown& each) { return each.distance_m(0); });
  return fmt::format("{:.1f} m from {:.2f} m/s", stop.distance_m(0), stop.from_mps);
}

Names notes_on(const Calibration& result) {
  constexpr double notable_error_deg = 5;
  constexpr double notable_share = 0.9;
  Names notes = result.speeds.notes;
  if (result.log.is_simulated)
    notes.emplace_back("the log is of a simulated boat, so do not install this on a real one");
  if (result.speeds.fastest_mps < notable_share * result.speeds.table.mps.back()) {
    notes.push_back(
        fmt::format("the boat held no steady course above {:.2f} m/s, so its top speed is scaled and not measured",
                    result.speeds.fastest_mps));
  }
  if (result.full_throttle < 1) {
    notes.push_back(fmt::format(
        "the thrust was limited to {:g}, and the file keeps that limit; sail the trial again before you lift it",
        result.full_throttle));
  }
  const double error_deg = degrees(mean_of(result.speeds.pairs, &RunPair::compass_error_rad));
  if (std::abs(error_deg) > notable_error_deg) {
    notes.push_back(fmt::format("the compass reads {:.0f}° to {} of the way that the boat goes; check its mounting",
                                std::abs(error_deg), error_deg > 0 ? "starboard" : "port"));
  }
  return notes;
}

std::string heading_of(const Calibration& result) {
  const TrialLog& log = result.log;
  std::string text = comment(fmt::format(
      "The calibration of {}, from its sea trial of {} UTC. Require this file at the end of that boat's configuration. "
      "Each ± is about two standard deviations.",
      log.boat, format_utc(log.start_time_s, "%Y-%m-%d %H:%M")));
  for (const std::string& file : log.files) text += fmt::format("# Log: {}\n", printable(file));
  for (const std::string& note : notes_on(result)) text += comment(fmt::format("Note: {}.", note));
  return text;
}

std::string table_section(const Calibration& result) {
  const SpeedFit& speeds = result.speeds;
  const PowerFit& power = result.power;
  const NorthEast drift_mps = mean_of(speeds.pairs, &RunPair::drift_mps);
  std::vector<double> margins_percent(power.safe_w.size());
  for (std::size_t row = 0; row < power.safe_w.size(); ++row)
    margins_percent[row] = 100 * (power.safe_w[row] / power.likely_w[row] - 1);
  std::string text = "[General]\n";
  text += comment(
      fmt::format("Speed in still water, good to ± {:.0f} %. It rests on {} pairs of runs, in a drift of "
                  "{:.2f} m/s towards {:03.0f}°. "
                  "The rows under {:.0f} % throttle and over {:.2f} m/s are scaled from the nearest run.",
                  worst_speed_doubt_percent(speeds), speeds.pairs.size(), drift_mps.length(),
                  std::fmod(std::round(degrees(drift_mps.bearing_rad())) + 360, 360),
                  100 * std::ranges::min_element(speeds.pairs, {}, &RunPair::throttle)->throttle, speeds.fastest_mps));
  text += fmt::format("Speed Conversion -- Actuation = {:6.3f}\n", fmt::join(speeds.table.actuation, ", "));
  text += fmt::format("Speed Conversion -- RPM       = {:6.1f}\n", fmt::join(speeds.table.rpm, ", "));
  text += fmt::format("Speed Conversion -- MPS       = {:6.3f}\n", fmt::join(speeds.table.mps, ", "));
  text += fmt::format("#                             ± {:6.3f}\n", fmt::join(speeds.doubts_mps, ", "));
  text +=
      comment(fmt::format("Watts from {} battery packs. The readings lie within {:.1f} % (root mean square) of the "
                          "fitted curve. To be safe, "
                          "these are {:.0f} to {:.0f} % above that curve.",
                          result.log.pack_count, 100 * power.misfit_share, std::ranges::min(margins_percent),
                          std::ranges::max(margins_percent)));
  return text + fmt::format("Speed Conversion -- Power     = {:6.1f}\n", fmt::join(rounded_up(power.safe_w), ", "));
}

std::string braking_section(const Calibration& result) {
  const BrakingFit& braking = result.braking;
  const double top_mps = result.speeds.table.mps.back();
  std::string text =
      fmt::format("[{}]\n", logged_section(result.log, {"Supervisors.Grounding"}).value_or("Supervisors.Grounding"));
  text += comment(fmt::format(
      "In {} coasts the speed died out with a time constant of {:.2f} s, and at most {:.2f} s; the readings lie within "
      "{:.2f} m/s of those curves. The longest of {} crash stops took {}, and the boat then made "
      "{:.2f} m/s astern. To be safe, these keys allow {:.1f} m from full speed, besides the Reaction Time.",
      braking.coasts.size(), braking.coasting_s, braking.longest_coasting_s, braking.misfit_mps,
      braking.crash_stops.size(), longest_stop(braking), braking.astern_mps, braking.safe.distance_m(top_mps)));
  return text + fmt::format("Coasting Time = {:.2f}\nBraking       = {:.2f}\n",
                            std::ceil(100 * braking.safe.coasting_s) / 100,
                            std::floor(100 * braking.safe.deceleration_mps2) / 100);
}

std::string gains_text(const control::PidGains& gains, double scale) {
  return fmt::format("{:.2f}, {:.2f}, {:.2f}", scale * gains.proportional, scale * gains.integral,
                     scale * gains.derivative);
}

// The other autopilot works in newtons, and turns them into actuation by a square law. So the gains are scaled by that
// law's slope at the throttle of the fit.
std::string force_keys(const Calibration& result) {
  const Gains& gains = result.gains;
  const double throttle = result.steering.throttle;
  const double newtons_per_actuation = 2 * control::force_n(throttle) / throttle;
  const double speed_mps = result.speeds.table.to_mps({100 * throttle, imc::SpeedUnits::percentage});
  return fmt::format(
      "Yaw PID Gains              = {}\nMPS Force PID Gains        = {}\nMPS Force Feedforward Gain = {:.1f}\n"
      "RPMs at Maximum Thrust     = {:.0f}\n",
      gains_text(gains.yaw, newtons_per_actuation),
      gains_text(gains.speed, newtons_per_actuation / gains.rpm_per_actuation), control::force_n(throttle) / speed_mps,
      gains.rpm_per_actuation);
}

std::string autopilot_section(const Calibration& result) {
  const SteeringFit& steering = result.steering;
  const Gains& gains = result.gains;
  const std::string section = logged_section(result.log, autopilot_tasks).value_or(autopilot_tasks.front());
  std::string text = fmt::format("[{}]\n", section);
  text += comment(
      fmt::format("A turning effort of 1 accelerates the turn by {:.2f} rad/s² ± {:.0f} %, after {:.2f} s. The damping "
                  "is {:.2f} /s, "
                  "and {:.1f} /s more for each rad/s. This model explains {:.0f} % of {:.0f} s of turning. The gains "
                  "give the heading "
                  "a natural frequency of {:.1f} rad/s. Those for the speed follow from the table and the coasts.",
                  steering.authority_radps2, std::ceil(100 * steering.authority_doubt), steering.delay_s,
                  steering.damping_per_s, steering.quadratic_damping_per_rad, 100 * steering.explained_share,
                  steering.turning_s, gains.yaw_frequency_radps));
  // Above it, the table would give too little energy and too short a stop.
  if (result.full_throttle < 1) text += fmt::format("Maximum Thrust Actuation = {:g}\n", result.full_throttle);
  if (section.starts_with(autopilot_tasks.back())) return text + force_keys(result);
  text += fmt::format(
      "Yaw PID Gains          = {}\nMPS PID Gains          = {}\nMPS Feedforward Gain   = {:.0f}\n"
      "RPMs at Maximum Thrust = {:.0f}\n",
      gains_text(gains.yaw, 1), gains_text(gains.speed, 1), gains.rpm_per_mps, gains.rpm_per_actuation);
  if (!gains.shares_saturation) return text;
  return text + comment("The motors level off before full throttle, where the boat would weave without this.") +
         "Share Saturation       = true\n";
}

// Another path controller has no lookahead to set.
std::string path_section(const Calibration& result) {
  const auto section = logged_section(result.log, {"Control.Path.ILOS", "Control.Path.ILOSOtter"});
  if (!section && logged_section(result.log, autopilot_tasks)) return "";
  // Without Course Control, the integral has the whole current to work off, and is left as it is.
  const std::string course_control = result.log.config.value(section.value_or(""), "Course Control");
  const std::string integral = course_control.empty() || parse_value<bool>(course_control)
                                   ? fmt::format("ILOS Integrator Gain    = {:.3f}\n", result.gains.path_integral_mps)
                                   : "";
  return fmt::format("\n[{}]\n{}ILOS Lookahead Distance = {:.1f}\n{}", section.value_or("Control.Path.ILOS"),
                     comment("Long enough for the heading to follow at full speed. It rests on the fit above."),
                     result.gains.lookahead_m, integral);
}

}  // namespace

std::string settings_file(const Calibration& result) {
  return fmt::format("{}\n{}\n{}\n{}{}", heading_of(result), table_section(result), braking_section(result),
                     autopilot_section(result), path_section(result));
}

std::string summary(const Calibration& result) {
  const control::SpeedTable& table = result.speeds.table;
  const double cruise_mps = std::min(1.5, table.mps.back());
  std::string text = fmt::format("{}\n", result.log.boat);
  text += fmt::format("  speed     {:.2f} m/s at full throttle; the table is good to ± {:.0f} %\n", table.mps.back(),
                      worst_speed_doubt_percent(result.speeds));
  text += fmt::format("  energy    {:.0f} W at rest; {:.0f} Wh for a kilometre at {:.1f} m/s\n",
                      result.power.safe_w.front(),
                      interpolate(table.mps, result.power.safe_w, cruise_mps) / cruise_mps / 3.6, cruise_mps);
  text += fmt::format("  braking   {}; from full speed the guards will allow {:.1f} m, and their reaction time\n",
                      longest_stop(result.braking), result.braking.safe.distance_m(table.mps.back()));
  text +=
      fmt::format("  steering  the model explains {:.0f} % of the turning\n", 100 * result.steering.explained_share);
  for (const std::string& note : notes_on(result)) text += fmt::format("Note: {}.\n", note);
  return text;
}

}  // namespace lutra::calibration
