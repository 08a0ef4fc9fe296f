#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "tracking/arrival.hpp"

/// @file Finds receivers whose clocks disagree, from one tag's arrivals. A millisecond is 1.5 m of range, and the
/// estimator itself would move the tag to suit the wrong clock.

namespace lutra::tracking {

/// A sign that a receiver's clock is wrong.
struct ClockDoubt {
  enum class Sign : std::uint8_t {
    step,           ///< Its arrivals jumped against the others', further than the tag can have moved.
    impossible,     ///< Its arrivals are further from the others' than sound takes between the receivers.
    misfit,         ///< Its arrivals keep missing the place that the other receivers give.
    possible_step,  ///< Its arrivals jumped as by a step, but the tag could have swum that far.
  };

  std::vector<ReceiverId> suspects;  ///< In order. Several, if the arrivals do not tell which of them it is.
  Sign sign = Sign::step;
  double time_s = 0;   ///< When it showed.
  double error_s = 0;  ///< Roughly how far the clock is off.

  /// Such as "the clock of A steps by 30 ms". @param names one for each suspect.
  std::string describe(const Names& names) const;
};

/// A boat keeps resetting its clock, so it is distrusted only this long before and after a doubt.
inline constexpr double boat_doubt_s = 7200;

/// Runs all tests for wrong clocks. Untimed arrivals are ignored. A lasting fault gives many doubts.
/// @param arrivals of one tag, in order of time.
/// @param fixes what the estimator made of them, in order of time.
std::vector<ClockDoubt> check_clocks(std::span<const Arrival> arrivals, std::span<const Fix> fixes,
                                     const Settings& settings);

/// Leaps that may be steps of a clock or moves of the tag, in order of time. `error_s` is how much later the suspect's
/// times are after the leap. The parameters are those of check_clocks().
std::vector<ClockDoubt> find_possible_steps(std::span<const Arrival> arrivals, std::span<const Fix> fixes,
                                            const Settings& settings);

/// Keeps only the clearest kind of doubt. The others may be side effects of it; if not, the next check finds them
/// again.
void keep_clearest(std::vector<ClockDoubt>& doubts);

}  // namespace lutra::tracking
