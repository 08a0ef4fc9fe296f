#pragma once

#include <array>
#include <cmath>

#include "scenario/score.hpp"

namespace lutra::scenario {

/// Scores the hearing range that the boats have learnt, against the true one.
class HearingScore {
public:
  /// The boats have this long from the first contact to learn it.
  static constexpr double learning_s = 600;

  /// @param doubt the standard deviation of the logarithm of the range, as the boat gives it.
  void note(double range_m, double doubt, double true_range_m) {
    const double error_percent = std::fmin(100 * std::abs(range_m / true_range_m - 1), counts_.size() - 1.0);
    ++counts_.at(static_cast<std::size_t>(std::lround(error_percent)));
    ++count_;
    if (std::abs(std::log(range_m / true_range_m)) < 2 * doubt) ++inside_;
  }

  Figures figures() const {
    if (count_ == 0) return {};
    std::size_t median_percent = 0;
    for (double below = counts_[0]; below < count_ / 2;) below += counts_.at(++median_percent);
    return {{"hearing_error_median", static_cast<double>(median_percent) / 100},
            {"hearing_inside_2_doubt_share", inside_ / count_}};
  }

private:
  std::array<double, 501> counts_{};  // By the error in whole percent, so that a long run takes no more memory.
  double count_ = 0;
  double inside_ = 0;
};

}  // namespace lutra::scenario
