// Prints, as JSON, the share of one core that the estimator takes to follow 20 tags at once.

#include <ctime>
#include <map>

#include <fmt/format.h>

#include "base/random.hpp"
#include "tracking/detections.hpp"
#include "tracking/tracker.hpp"

namespace lutra::tracking {
namespace {

struct Load {
  int boats;
  double shortest_s;
  double longest_s;
  double duration_s;
};

// Fish swim at random among boats that circle. The tags keep whole seconds, and no codes collide.
std::multimap<double, std::vector<Arrival>> pings_of(const Load& load) {
  constexpr TagId tags = 20;
  Random random{1};
  std::multimap<double, std::vector<Arrival>> pings;
  for (TagId tag = 0; tag < tags; ++tag) {
    NorthEast place_m{random.normal(80), random.normal(80)};
    double heading_rad = random.uniform(-pi, pi);
    const double second_s = 1 + random.uniform(-30e-6, 30e-6);
    for (double time_s = random.uniform(0, load.longest_s); time_s < load.duration_s;) {
      std::vector<Arrival> arrivals;
      for (int boat = 0; boat < load.boats; ++boat) {
        const NorthEast boat_m = NorthEast::polar(100, boat * 2 * pi / 3 + 0.004 * time_s);
        const double range_m = std::hypot((boat_m - place_m).length(), 5);
        const double path_m = range_m + random.normal(0.6) + (random.uniform() < 0.05 ? random.uniform(3, 60) : 0);
        if (random.uniform() < 0.1) continue;
        arrivals.push_back({.tag = tag,
                            .receiver = static_cast<ReceiverId>(boat),
                            .time_s = time_s + path_m / boat_settings.sound_speed_mps,
                            .place_m = boat_m,
                            .tag_depth_m = 5,
                            .snr_db = 68 - 20 * std::log10(range_m) + random.normal(3)});
      }
      pings.emplace(time_s, std::move(arrivals));
      const double interval_s = second_s * std::round(random.uniform(load.shortest_s, load.longest_s));
      heading_rad = place_m.length() > 200 ? place_m.bearing_rad() + pi
                                           : heading_rad + random.normal(0.1 * std::sqrt(interval_s));
      place_m = place_m + NorthEast::polar(0.35 * interval_s, heading_rad);
      time_s += interval_s;
    }
  }
  return pings;
}

double core_share(const Load& load) {
  const auto pings = pings_of(load);
  Tracker tracker{boat_settings};
  const std::clock_t start = std::clock();
  for (const auto& [time_s, arrivals] : pings) {
    for (const Arrival& arrival : arrivals) tracker.add(arrival);
    tracker.update();
  }
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / load.duration_s;
}

}  // namespace
}  // namespace lutra::tracking

int main() {
  using lutra::tracking::core_share;
  fmt::print(R"({{"estimator_core_share": {}, "estimator_solo_core_share": {}, "estimator_fast_core_share": {}}})"
             "\n",
             core_share({3, 30, 90, 3600}), core_share({1, 30, 90, 3600}), core_share({3, 7, 13, 600}));
}
