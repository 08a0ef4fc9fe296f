#include "tracking/ambient_noise.hpp"

#include <utility>

#include "tracking/hearing.hpp"

namespace lutra::tracking {

void AmbientNoise::listen(double time_s, double rpm) {
  const double step_s = std::clamp(time_s - std::exchange(last_s_, time_s), 0.0, 2.0);
  listened_s_ += step_s;
  thrust_db_s_ += step_s * 20 * std::log10(hearing_range_m(0) / hearing_range_m(std::min(rpm, deaf_rpm)));
}

void AmbientNoise::hear(double time_s, int level) {
  constexpr double wander_db2_per_s = 9.0 / 3600;
  constexpr double reading_db = 0.8;
  // How the propellers' noise is averaged is not known, so this share of it is doubt.
  constexpr double doubt_of_thrust = 0.6;
  const double period_s = time_s - std::exchange(sentence_s_, time_s).value_or(time_s);
  const double listened_s = std::exchange(listened_s_, 0);
  const double thrust_db_s = std::exchange(thrust_db_s_, 0);
  if (level <= 0 || period_s <= 0 || listened_s < 0.9 * period_s) return;

  covariance_[change][change] +=
      wander_db2_per_s * std::abs(time_s - std::exchange(counted_s_, time_s).value_or(time_s));
  const double thrust_db = thrust_db_s / listened_s;
  const std::array<double, parts> slopes{1, 1, thrust_db};
  std::array<double, parts> shared{};
  double variance = std::pow(reading_db, 2) + std::pow(doubt_of_thrust * thrust_db, 2);
  double surprise = level;
  for (int i = 0; i < parts; ++i) {
    for (int j = 0; j < parts; ++j) shared[i] += covariance_[i][j] * slopes[j];
    variance += slopes[i] * shared[i];
    surprise -= slopes[i] * state_[i];
  }
  for (int i = 0; i < parts; ++i) {
    state_[i] += shared[i] * surprise / variance;
    for (int j = 0; j < parts; ++j) covariance_[i][j] -= shared[i] * shared[j] / variance;
  }
}

std::optional<double> AmbientNoise::level_db() const {
  constexpr double known_db2 = 1;
  const double variance = covariance_[first][first] + 2 * covariance_[first][change] + covariance_[change][change];
  return variance < known_db2 ? std::optional{state_[first] + state_[change]} : std::nullopt;
}

}  // namespace lutra::tracking
