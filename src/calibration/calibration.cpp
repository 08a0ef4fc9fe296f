#include "calibration/calibration.hpp"

#include <algorithm>

#include "calibration/drive_check.hpp"
#include "calibration/refusal.hpp"
#include "mission/sea_trial.hpp"

namespace lutra::calibration {
namespace {

// What is wrong with the log as a whole, which is often why a number is missing.
std::string trouble_with(const TrialLog& log) {
  if (!log.has_trial) return fmt::format("The plan '{}' is in none of the logs", mission::sea_trial_name);
  return log.cut_off.empty() ? "" : "The trial was cut off: " + log.cut_off;
}

control::RampSettings logged_ramp(const TrialLog& log) {
  const control::RampSettings usual;
  return {logged_number(log, "General", "Thrust Ramp Time", usual.rise_s),
          logged_number(log, "General", "Thrust Reversal Rest", usual.rest_s)};
}

double full_throttle_of(const TrialLog& log) {
  const std::string autopilot = logged_section(log, autopilot_tasks).value_or("");
  return std::clamp(logged_number(log, autopilot, "Maximum Thrust Actuation", 1), 0.2, 1.0);
}

}  // namespace

double logged_number(const TrialLog& log, std::string_view section, std::string_view key, double otherwise) {
  return to_number(log.config.value(section, key)).value_or(otherwise);
}

std::optional<std::string> logged_section(const TrialLog& log, const Names& tasks) {
  for (const Section& section : log.config.sections()) {
    const std::string enabled = section.value("Enabled");
    const std::string label = section.value("Entity Label");
    // A section may be enabled only in another profile, and then its entity is not in the log.
    if (contains(tasks, section.name.substr(0, section.name.find('/'))) && !enabled.empty() && enabled != "Never" &&
        (label.empty() || contains(log.entity_labels, label)))
      return section.name;
  }
  return std::nullopt;
}

Outcome calibrate(TrialLog log) {
  Outcome outcome;
  const auto attempt = [&](std::string_view number, const auto& fit) {
    try {
      fit();
      return true;
    } catch (const Refusal& refusal) {
      outcome.refusals.push_back(fmt::format("Cannot tell {}: {}", number, refusal.what()));
      return false;
    }
  };
  Calibration result{std::move(log)};
  const std::vector<Sample>& samples = result.log.samples;
  const std::vector<Second> seconds = seconds_of(samples);
  const double full_throttle = full_throttle_of(result.log);
  const std::vector<Run> runs = find_runs(seconds, full_throttle);

  const bool is_sound = attempt("any number", [&] {
    if (samples.empty()) throw Refusal{"the log of {} has no {}", result.log.boat, result.log.missing};
    if (std::ranges::all_of(samples, [](const Sample& sample) { return sample.actuation == std::array<double, 2>{}; }))
      throw Refusal{"the boat is at rest throughout"};
    check_drive(samples, runs);
  });
  if (is_sound) {
    if (attempt("the speed table, nor the energy and braking that rest on it",
                [&] { result.speeds = fit_speeds(samples, runs, full_throttle); })) {
      attempt("the energy", [&] { result.power = fit_power(result.log, seconds, result.speeds); });
      attempt("the braking",
              [&] { result.braking = fit_braking(samples, runs, result.speeds, logged_ramp(result.log)); });
    }
    attempt("the autopilot's gains", [&] { result.steering = fit_steering(samples); });
  }
  if (!outcome.refusals.empty()) {
    if (std::string trouble = trouble_with(result.log); !trouble.empty())
      outcome.refusals.push_back(std::move(trouble));
    return outcome;
  }
  result.full_throttle = full_throttle;
  result.gains = design_gains(result.steering, result.speeds.table, result.braking.coasting_s);
  outcome.calibration = std::move(result);
  return outcome;
}

}  // namespace lutra::calibration
