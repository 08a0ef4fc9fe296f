#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <span>

namespace lutra::control {

struct PidGains {
  double proportional = 0;
  double integral = 0;
  double derivative = 0;
  double integral_limit = -1;  ///< In the output's unit; zero or less means none.

  /// From a key's three values.
  static PidGains from(std::span<const double> gains, double integral_limit = -1) {
    return {gains[0], gains[1], gains[2], integral_limit};
  }
};

struct PidTerms {
  double proportional = 0;
  double integral = 0;
  double derivative = 0;
  double feedforward = 0;

  double sum() const { return proportional + integral + derivative + feedforward; }
};

/// A PID controller whose integral does not wind up while its output is held back.
class Pid {
public:
  /// @param error_rate the error's derivative where it is measured; otherwise a smoothed difference is used.
  /// @param low,high the bounds of the output for this step.
  double step(const PidGains& gains, double error, double elapsed_s, double feedforward, double low, double high,
              std::optional<double> error_rate = {}) {
    constexpr double smoothing_s = 0.5;
    if (last_error_) smoothed_rate_ += (error - *last_error_ - smoothed_rate_ * elapsed_s) / (smoothing_s + elapsed_s);
    last_error_ = error;

    terms_.proportional = gains.proportional * error;
    terms_.derivative = gains.derivative * error_rate.value_or(smoothed_rate_);
    terms_.feedforward = feedforward;
    const double wanted = terms_.sum();
    if (!(wanted > high && error > 0) && !(wanted < low && error < 0))
      terms_.integral += gains.integral * error * elapsed_s;
    if (gains.integral_limit > 0)
      terms_.integral = std::clamp(terms_.integral, -gains.integral_limit, gains.integral_limit);
    return std::max(low, std::min(wanted, high));
  }

  const PidTerms& terms() const { return terms_; }

private:
  PidTerms terms_;
  std::optional<double> last_error_;
  double smoothed_rate_ = 0;
};

}  // namespace lutra::control
