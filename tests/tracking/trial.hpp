#pragma once

#include <algorithm>
#include <map>

#include <catch2/catch.hpp>

#include "tracking/detections.hpp"
#include "world/fish.hpp"

namespace lutra::tracking::test {

inline constexpr double sound_speed_mps = boat_settings.sound_speed_mps;

// A fish, and what boats with millisecond stamps and half a metre of GNSS noise hear of it.
struct Trial {
  explicit Trial(std::uint64_t seed, world::Fish::Habits habits = {})
      : random{seed},
        fish{habits, std::make_shared<world::Habitat>(Position{}, nullptr, 0, chart::Points{}), {}, Random{~seed}} {}

  void ping() {
    const double drawn_s = interval_s.draw(random);
    time_s += second_s > 0 ? second_s * std::round(drawn_s) : drawn_s;
    truth[time_s] = fish.at(time_s);
  }

  NorthEast place_m() const { return truth.at(time_s).place_m; }

  Arrival heard_at(ReceiverId receiver, NorthEast boat_m) {
    const double depth_m = truth.at(time_s).depth_m;
    const double range_m = std::hypot((boat_m - place_m()).length(), depth_m);
    const double path_m = range_m + (random.uniform() < echo_share ? random.uniform(3, 60) : 0);
    return {.tag = 7,
            .receiver = receiver,
            .time_s = std::round(1000 * (time_s + path_m / sound_speed_mps)) / 1000,
            .place_m = boat_m + NorthEast{random.normal(0.5), random.normal(0.5)},
            .tag_depth_m = depth_m,
            .snr_db = std::round(66 - 20 * std::log10(range_m) - 0.015 * range_m + random.normal(3))};
  }

  // Three boats that lag behind the fish, and circle it.
  std::vector<Arrival> follow(int pings, double heard_share = 0.95) {
    std::vector<Arrival> arrivals;
    for (int i = 0; i < pings; ++i) {
      ping();
      centre_m = centre_m + (place_m() - centre_m) * 0.2;
      for (ReceiverId boat = 0; boat < 3; ++boat) {
        if (random.uniform() < heard_share)
          arrivals.push_back(heard_at(boat, centre_m + NorthEast::polar(60, boat * 2 * pi / 3 + 0.002 * time_s)));
      }
    }
    return arrivals;
  }

  double error_m(const Fix& fix) const {
    const auto sent = truth.lower_bound(fix.time_s - 1);
    REQUIRE(sent != truth.end());
    REQUIRE(sent->first < fix.time_s + 1);
    return (fix.place_m - sent->second.place_m).length();
  }

  Random random;
  world::Fish fish;
  world::Between interval_s{7, 13};
  double second_s = 0;  // The length of a second by the tag's clock, if it keeps whole seconds.
  double echo_share = 0.05;
  double time_s = 0;
  NorthEast centre_m{20, 10};
  std::map<double, world::Fish::Whereabouts> truth;
};

struct Errors {
  void add(const Trial& trial, const std::vector<Fix>& fixes) {
    for (const Fix& fix : fixes) {
      all_m.push_back(trial.error_m(fix));
      if (all_m.back() <= 2 * fix.sigma_m) ++inside;
    }
    std::ranges::sort(all_m);
  }
  double quantile_m(double share) const { return all_m.at(static_cast<std::size_t>(share * all_m.size())); }
  double inside_share() const { return inside / static_cast<double>(all_m.size()); }

  std::vector<double> all_m;
  double inside = 0;
};

}  // namespace lutra::tracking::test
