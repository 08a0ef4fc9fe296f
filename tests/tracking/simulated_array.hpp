#pragma once

#include <algorithm>
#include <functional>
#include <map>

#include "base/random.hpp"
#include "tracking/arrival.hpp"
#include "tracking/receiver_site.hpp"

// Moorings, sync tags, fish and boats in a lake. None of the fit's models is used here: a clock's rate follows its own
// temperature, sound is faster on some paths than on others, and echoes come from the surface and the shore.

namespace lutra::tracking::test {

struct Lake {
  int moorings = 8;
  int sync_tags = 3;  // Tags 0 and up, at the first moorings. Then come the fish.
  int fish = 1;
  int boats = 0;  // They circle the first fish.
  double hours = 4;
  double radius_m = 150;
  double survey_error_m = 1;
  double offset_s = 90;
  double drift_ppm = 25;
  double echo_share = 0.1;
  double hearing_m = 400;
  std::array<double, 2> sync_interval_s{240, 360};
  std::array<double, 2> fish_interval_s{30, 90};
  std::array<double, 2> boat_hours{0, 1e9};
};

class SimulatedArray {
public:
  static constexpr double start_s = 1.78e9;

  SimulatedArray(std::uint64_t seed, const Lake& lake) : lake_{lake}, random_{seed} {
    speed_mps_ = random_.uniform(1440, 1520);
    for (int i = 0; i < lake.moorings; ++i) {
      // The sync tags are spread round the ring.
      const double turn =
          i < lake.sync_tags ? 1.0 * i / lake.sync_tags : (i - lake.sync_tags + 0.5) / (lake.moorings - lake.sync_tags);
      places_m.push_back(NorthEast::polar(lake.radius_m * (i < lake.sync_tags ? 0.7 : 1), 2 * pi * turn + 0.2) +
                         jitter_m(15));
      sites.push_back({.place_m = places_m.back() + jitter_m(lake.survey_error_m),
                       .depth_m = random_.uniform(2, 6),
                       .sync_tag = i < lake.sync_tags ? std::to_string(i) : ""});
      clocks_s_.push_back(run_clock());
    }
    sites.resize(lake.moorings + lake.boats, {.is_boat = true});
    for (int tag = lake.sync_tags; tag < lake.sync_tags + lake.fish; ++tag) swim(tag);
    for (int tag = 0; tag < lake.sync_tags; ++tag) {
      std::vector<double> bends_m(sites.size());
      for (double& bend_m : bends_m) bend_m = random_.normal(0.2);
      for (double time_s = random_.uniform(0, 200); time_s < length_s(); time_s += draw(lake.sync_interval_s))
        send(tag, time_s, places_m[tag], sites[tag].depth_m - 1, bends_m);
    }
    add_false_detections();
  }

  // How far a mooring's clock is ahead, at a time since the start.
  double ahead_s(ReceiverId mooring, double time_s) const {
    const double minute = std::clamp(time_s / 60, 0.0, length_s() / 60);
    const auto whole = static_cast<std::size_t>(minute);
    return std::lerp(clocks_s_[mooring][whole], clocks_s_[mooring][whole + 1], minute - static_cast<double>(whole));
  }

  double sound_speed_mps(double time_s) const {
    return speed_mps_ + 4 * std::sin(2 * pi * time_s / 86400 + 1) + std::sin(time_s / 2000);
  }

  // Where the fish was when it sent the ping. Empty if it sent none then. @param keeper whose clock the fix keeps.
  std::optional<NorthEast> truth_m(const Fix& fix, std::optional<ReceiverId> keeper) const {
    double time_s = fix.time_s - start_s;
    if (keeper) time_s -= ahead_s(*keeper, time_s - ahead_s(*keeper, time_s));
    const auto& own = pings_.at(fix.tag);
    const auto sent = own.lower_bound(time_s - 1);
    return sent == own.end() || sent->first > time_s + 1 ? std::nullopt : std::optional{sent->second};
  }

  // Infinite if the fish sent no ping then.
  double error_m(const Fix& fix, std::optional<ReceiverId> keeper) const {
    const auto true_m = truth_m(fix, keeper);
    return true_m ? (*true_m - fix.place_m).length() : HUGE_VAL;
  }

  // Puts the moorings' times right, as another program would.
  void correct_clocks() {
    for (Arrival& each : arrivals) {
      const double time_s = each.time_s - start_s;
      if (!sites[each.receiver].is_boat) each.time_s -= ahead_s(each.receiver, time_s - ahead_s(each.receiver, time_s));
    }
  }

  std::size_t fish_pings() const { return pings_.empty() ? 0 : pings_.size() * pings_.begin()->second.size(); }

  std::vector<NorthEast> places_m;  // The true ones.
  std::vector<ReceiverSite> sites;
  std::vector<Arrival> arrivals;

private:
  double length_s() const { return 3600 * lake_.hours; }
  double draw(std::array<double, 2> between) { return random_.uniform(between[0], between[1]); }
  NorthEast jitter_m(double sigma_m) { return {random_.normal(sigma_m), random_.normal(sigma_m)}; }

  // A tuning-fork crystal slows with the square of its distance from 25 degrees. One value for each minute.
  std::vector<double> run_clock() {
    const double drift = 1e-6 * random_.uniform(-lake_.drift_ppm, lake_.drift_ppm);
    const double phase = random_.uniform(0, 2 * pi);
    std::vector<double> aheads_s{random_.uniform(-lake_.offset_s, lake_.offset_s)};
    double eddy_c = 0;
    for (int minute = 0; minute < length_s() / 60 + 2; ++minute) {
      eddy_c = 0.99 * eddy_c + random_.normal(0.08);
      const double water_c = 10 + 1.5 * std::sin(2 * pi * minute / 745 + phase) + eddy_c;
      const double rate = drift - 0.034e-6 * ((water_c - 25) * (water_c - 25) - 225);
      aheads_s.push_back(aheads_s.back() + 60 * rate + random_.normal(1e-5));
    }
    return aheads_s;
  }

  void swim(int tag) {
    NorthEast place_m = jitter_m(lake_.radius_m / 4);
    double heading_rad = random_.uniform(0, 2 * pi);
    double speed_mps = 0.2;
    double next_s = draw(lake_.fish_interval_s);
    for (int second = 0; second < length_s(); ++second) {
      heading_rad += random_.normal(0.05);
      if (place_m.length() > 0.8 * lake_.radius_m) heading_rad = std::atan2(-place_m.east, -place_m.north);
      if (random_.uniform() < 0.002) speed_mps = random_.uniform(0, 0.5);
      place_m = place_m + NorthEast::polar(speed_mps, heading_rad);
      if (tag == lake_.sync_tags)
        followed_m_.push_back(followed_m_.empty() ? place_m : followed_m_.back() * 0.99 + place_m * 0.01);
      if (second + 1 < next_s) continue;
      pings_[tag][next_s] = place_m;
      send(tag, next_s, place_m, 3 + 2 * std::sin(second / 900.0), std::vector<double>(sites.size()));
      next_s += draw(lake_.fish_interval_s);
    }
  }

  void send(int tag, double time_s, NorthEast from_m, double depth_m, const std::vector<double>& bends_m) {
    for (ReceiverId receiver = 0; receiver < sites.size(); ++receiver) {
      const ReceiverSite& site = sites[receiver];
      if (site.is_boat && (time_s < 3600 * lake_.boat_hours[0] || time_s > 3600 * lake_.boat_hours[1])) continue;
      const double bearing_rad = 2 * pi * receiver / std::max(lake_.boats, 3) + time_s / 700;
      const NorthEast at_m = !site.is_boat
                                 ? places_m[receiver]
                                 : followed_m_[std::min(static_cast<std::size_t>(time_s), followed_m_.size() - 1)] +
                                       NorthEast::polar(60, bearing_rad);
      const double range_m = std::hypot((at_m - from_m).length(), depth_m - site.depth_m);
      if (random_.uniform() > 0.9 / (1 + std::pow(range_m / lake_.hearing_m, 4))) continue;
      const auto stamp = [&](double path_m) {
        const double heard_s = time_s + path_m / sound_speed_mps(time_s) + random_.normal(2e-4);
        const double own_s = heard_s + (site.is_boat ? 0 : ahead_s(receiver, heard_s));
        arrivals.push_back({.tag = static_cast<TagId>(tag),
                            .receiver = receiver,
                            .time_s = start_s + std::round(1000 * own_s) / 1000,
                            .place_m = site.is_boat ? at_m + jitter_m(0.5) : site.place_m,
                            .receiver_depth_m = site.depth_m,
                            .tag_depth_m = tag < lake_.sync_tags ? std::nullopt : std::optional{depth_m}});
      };
      const bool is_echo = random_.uniform() < lake_.echo_share;
      stamp(range_m + bends_m[receiver] + (is_echo ? std::exp(random_.uniform(std::log(2), std::log(200))) : 0));
      if (random_.uniform() < lake_.echo_share / 4) stamp(range_m + random_.uniform(200, 400));
    }
  }

  // Of the sync tags, where they can harm the clocks.
  void add_false_detections() {
    for (std::size_t count = lake_.sync_tags > 0 ? arrivals.size() / 300 : 0; count > 0; --count) {
      const auto mooring = static_cast<ReceiverId>(random_.next() % lake_.moorings);
      arrivals.push_back({.tag = random_.next() % lake_.sync_tags,
                          .receiver = mooring,
                          .time_s = start_s + random_.uniform(0, length_s()),
                          .place_m = sites[mooring].place_m,
                          .receiver_depth_m = sites[mooring].depth_m});
    }
  }

  Lake lake_;
  Random random_;
  double speed_mps_ = 0;
  std::vector<std::vector<double>> clocks_s_;
  std::vector<NorthEast> followed_m_;  // Where the boats think that the first fish is, each second.
  std::map<TagId, std::map<double, NorthEast>> pings_;
};

}  // namespace lutra::tracking::test
