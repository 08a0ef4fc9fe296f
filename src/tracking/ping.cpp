#include "tracking/ping.hpp"

#include <algorithm>
#include <tuple>

namespace lutra::tracking {

double median_of(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

bool Ping::fits(const Arrival& arrival, double sound_speed_mps) const {
  constexpr double longest_echo_s = 0.3;
  constexpr double longest_travel_s = 1.2;
  constexpr double worst_guess_s = 2;
  const double travel_s = std::min((arrival.place_m - first().place_m).length() / sound_speed_mps, longest_travel_s);
  const double doubt_s = std::min(arrival.clock_error_s + first().clock_error_s, worst_guess_s);
  return std::abs(arrival.time_s - time_s()) <= travel_s + longest_echo_s + doubt_s;
}

bool Ping::add(const Arrival& arrival) {
  constexpr std::size_t max_arrivals = 64;
  const auto same = std::ranges::find(arrivals_, arrival.receiver, &Arrival::receiver);
  if (same == arrivals_.end()) {
    if (arrivals_.size() == max_arrivals) return false;
    arrivals_.push_back(arrival);
  } else if (arrival.time_s < same->time_s ||
             (arrival.time_s == same->time_s && arrival.clock_error_s != same->clock_error_s)) {
    *same = arrival;
  } else {
    return false;
  }
  std::ranges::sort(arrivals_, {},
                    [](const Arrival& each) { return std::tuple{!each.is_timed(), each.time_s, each.receiver}; });
  return true;
}

bool Ping::distrust(ReceiverId receiver) {
  const auto found = std::ranges::find(arrivals_, receiver, &Arrival::receiver);
  if (found == arrivals_.end() || !found->is_timed()) return false;
  Arrival guessed = *found;
  guessed.clock_error_s = HUGE_VAL;
  return add(guessed);
}

int Ping::timed_count() const { return static_cast<int>(std::ranges::count_if(arrivals_, &Arrival::is_timed)); }

std::optional<double> Ping::tag_depth_m() const {
  std::vector<double> depths_m;
  for (const Arrival& arrival : arrivals_) {
    if (arrival.tag_depth_m) depths_m.push_back(*arrival.tag_depth_m);
  }
  return depths_m.empty() ? std::nullopt : std::optional{median_of(std::move(depths_m))};
}

bool Ping::may_be_deeper() const {
  return std::ranges::any_of(arrivals_, [](const Arrival& each) { return each.tag_depth_m && each.may_be_deeper; });
}

Ping Ping::without_depth() const {
  Ping ping = *this;
  for (Arrival& arrival : ping.arrivals_) arrival.tag_depth_m.reset();
  return ping;
}

}  // namespace lutra::tracking
