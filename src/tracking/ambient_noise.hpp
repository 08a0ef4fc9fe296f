#pragma once

#include <array>
#include <optional>

namespace lutra::tracking {

/// Follows the water's noise in a receiver's sensor sentences, without the boat's own.
///
/// A sentence gives the mean since the one before, and a hunting boat is seldom quiet for so long. So a Kalman filter
/// learns the first level, its change since then, and how much the propellers add. Times are Unix times.
class AmbientNoise {
public:
  /// Call it about once a second. @param rpm of the faster propeller.
  void listen(double time_s, double rpm);

  /// The mean noise in a sensor sentence. It counts only if listen() has covered its period.
  void hear(double time_s, int level);

  /// Since the first sentence that counted.
  double change_db() const { return state_[change]; }

  /// Empty while it cannot be told from the boat's own.
  std::optional<double> level_db() const;

private:
  enum Part { first, change, gain, parts };

  std::array<double, parts> state_{0, 0, 1};
  std::array<std::array<double, parts>, parts> covariance_{{{1e4, 0, 0}, {0, 0, 0}, {0, 0, 0.25}}};
  std::optional<double> sentence_s_;
  std::optional<double> counted_s_;
  double listened_s_ = 0;  // These two are since the last sentence.
  double thrust_db_s_ = 0;
  double last_s_ = 0;
};

}  // namespace lutra::tracking
