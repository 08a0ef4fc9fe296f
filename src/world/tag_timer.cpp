#include "world/tag_timer.hpp"

#include <utility>

namespace lutra::world {

TagTimer::TagTimer(Programme programme, const Random& random)
    : programme_{std::move(programme)},
      random_{random},
      clock_rate_{1 + 1e-6 * programme_.drift_ppm.value_or(random_.uniform(-30, 30))} {
  if (!programme_.intervals_s.empty()) place_in_list_ = random_.next() % programme_.intervals_s.size();
}

double TagTimer::next_wait_s() {
  const bool is_first = !std::exchange(has_begun_, true);
  return clock_rate_ * (is_first ? random_.uniform(0, programme_.interval_s.high) : next_interval_s());
}

double TagTimer::next_interval_s() {
  const std::vector<double>& list_s = programme_.intervals_s;
  if (!list_s.empty()) return list_s[place_in_list_++ % list_s.size()];
  const auto [low_s, high_s] = programme_.interval_s;
  if (!programme_.keeps_whole_seconds) return random_.uniform(low_s, high_s);
  return std::floor(random_.uniform(std::ceil(low_s), std::floor(high_s) + 1));
}

}  // namespace lutra::world
