#include "tracking/counter_check.hpp"

#include <utility>

namespace lutra::tracking {

void CounterCheck::add(double time_s, double depth_m, const Intervals& intervals) {
  constexpr double largest_step_m = 0.5;  // One count with the usual depth factors. A larger step is a dive.
  constexpr double counts = 256;
  if (last_s_ && time_s <= *last_s_) return;
  const auto last_s = std::exchange(last_s_, time_s);
  const double rise_m = depth_m - std::exchange(last_m_, depth_m);
  if (!last_s) return;
  // The smallest rise so far is one count.
  if (rise_m > 0.01 && rise_m <= largest_step_m && (step_m_ == 0 || rise_m < 0.9 * step_m_)) {
    if (step_m_ > 0) misfits_ += std::exchange(rises_, 0);
    step_m_ = rise_m;
  }
  if (step_m_ == 0) {
    misfits_ += rise_m <= 0.01 ? 1 : 0;
    return;
  }
  const double steps = rise_m / step_m_ + (rise_m < 0 ? counts : 0);
  const double pings = std::round(steps);
  const double gap_s = time_s - *last_s;
  const bool is_known = intervals.shortest_s > 0;
  // After a whole turn of the counter, any value fits.
  if (is_known && gap_s > (counts - 1) * intervals.shortest_s) return;
  const bool fits_gap =
      is_known ? gap_s > 0.9 * pings * intervals.shortest_s && gap_s < 1.1 * pings * intervals.longest_s : pings <= 8;
  ++(pings >= 1 && std::abs(steps - pings) < 0.1 && fits_gap ? rises_ : misfits_);
}

}  // namespace lutra::tracking
