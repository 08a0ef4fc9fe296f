#include "calibration/power_fit.hpp"

#include <algorithm>

#include "calibration/least_squares.hpp"
#include "calibration/refusal.hpp"

// The power is fitted as P = electronics + propellers n^3 + friction n, where n is the propellers' speed. A curve is
// used and not the readings themselves, because the packs round their currents to steps that are large at low speed.

namespace lutra::calibration {
namespace {

constexpr double current_step_a = 0.1;

std::vector<double> power_terms(double rpm, std::size_t count) {
  const double speed = rpm / 1000;
  std::vector<double> terms{1, speed * speed * speed, speed};
  terms.resize(count);
  return terms;
}

void require_all_packs(const TrialLog& log) {
  if (log.pack_count == 0) throw Refusal{"the log has no power readings: no battery pack reports Voltage and Current"};
  const double aboard = to_number(log.config.value("General", "Battery Packs")).value_or(0);
  if (static_cast<double>(log.pack_count) < aboard) {
    throw Refusal{"only {} of the {} `Battery Packs` report their current, so the power would come out too low",
                  log.pack_count, aboard};
  }
}

// The packs report in turn, so their sum is late by some seconds.
std::optional<double> resting_w(std::span<const Second> seconds) {
  constexpr int settling_seconds = 4;
  constexpr std::size_t least_seconds = 5;
  std::vector<Second> resting;
  int rested = 0;
  for (const Second& second : seconds) {
    rested = second.throttle == 0 && second.turning == 0 && second.follows ? rested + 1 : 0;
    if (rested > settling_seconds && second.power_w) resting.push_back(second);
  }
  return resting.size() >= least_seconds ? mean_reading(resting, &Second::power_w) : std::nullopt;
}

// Friction is left out if it would be negative.
LinearFit fit_curve(std::span<const PowerFit::Reading> readings, double step_w) {
  constexpr double scatter_share = 0.02;
  for (const std::size_t count : {3, 2}) {
    std::vector<Equation> equations;
    for (const auto& [rpm, power_w] : readings) {
      equations.push_back(
          {power_terms(rpm, count), power_w, std::hypot(step_w / std::sqrt(12), scatter_share * power_w)});
    }
    const auto fit = fit_linear(equations);
    if (fit && std::ranges::min(fit->coefficients) > 0) return *fit;
  }
  throw Refusal{"the packs' currents are not believable: they do not start above zero and rise with the throttle"};
}

}  // namespace

PowerFit fit_power(const TrialLog& log, std::span<const Second> seconds, const SpeedFit& speeds) {
  constexpr double least_margin_share = 0.05;
  // Nine times in ten, the curve is less than this too low. It matters only at creeping speeds, where rounding is
  // large.
  constexpr double safe_sigmas = 1.3;
  constexpr double most_misfit_share = 0.15;
  require_all_packs(log);
  PowerFit fit;
  const auto at_rest_w = resting_w(seconds);
  if (!at_rest_w) throw Refusal{"the log has no power readings with the motors off"};
  fit.readings.push_back({0, *at_rest_w});
  for (const RunPair& pair : speeds.pairs) {
    if (!pair.power_w) throw Refusal{"the runs at {:.0f} % throttle lack power readings", 100 * pair.throttle};
    fit.readings.push_back({pair.cubic_rpm, *pair.power_w});
  }
  if (std::ranges::max(fit.readings, {}, &PowerFit::Reading::rpm).power_w <= 2 * *at_rest_w)
    throw Refusal{"the packs' currents are not believable: they hardly rise from rest to full throttle"};

  const double step_w = current_step_a * log.pack_v * static_cast<double>(log.pack_count);
  const LinearFit curve = fit_curve(fit.readings, step_w);
  const auto terms_at = [&](double rpm) { return power_terms(rpm, curve.coefficients.size()); };
  const auto curve_w = [&](double rpm) { return curve.predict(terms_at(rpm)); };
  fit.misfit_share = std::sqrt(mean_of(fit.readings, [&](const PowerFit::Reading& reading) {
    return std::pow(reading.power_w / curve_w(reading.rpm) - 1, 2);
  }));
  if (fit.misfit_share > most_misfit_share)
    throw Refusal{"the power readings scatter by {:.0f} % about the best curve", 100 * fit.misfit_share};

  const control::SpeedTable& table = speeds.table;
  for (std::size_t row = 0; row < table.rpm.size(); ++row) {
    const double rpm = table.rpm[row];
    const double likely_w = curve_w(rpm);
    const double curve_doubt_w = safe_sigmas * std::max(curve.misfit, 1.0) * curve.sigma_of(terms_at(rpm));
    // If the boat is slower than the table says, it needs faster propellers for this row's speed, or else more time.
    const double slowness = row == 0 ? 1 : 1 + speeds.doubts_mps[row] / table.mps[row];
    const double speed_doubt_w = std::min(curve_w(rpm * slowness), curve_w(table.rpm.back()) * slowness) - likely_w;
    const double safe_w = likely_w + std::max({least_margin_share * likely_w, curve_doubt_w, speed_doubt_w});
    fit.likely_w.push_back(likely_w);
    fit.safe_w.push_back(row == 0 ? safe_w : std::max(safe_w, fit.safe_w.back()));
  }
  return fit;
}

}  // namespace lutra::calibration
