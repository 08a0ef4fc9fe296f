#include <algorithm>
#include <array>
#include <map>

#include "tracking/clock_signs.hpp"

// Three receivers fit any times, so a step in one clock looks like a leap of the tag. It differs in three ways: it is
// faster than the tag swims, the other receivers' differences do not change, and unlike an echo it stays.

namespace lutra::tracking {
namespace {

constexpr std::ptrdiff_t side_pings = 6;
constexpr std::size_t least_steady_pings = 4;
constexpr double noise_m = 3;

using Series = std::vector<ArrivalPair>;

// The pings on one side of a leap: the one nearest to it that follows their trend, and the trend's slope.
struct Side {
  const ArrivalPair* nearest = nullptr;
  double value_m = 0;
  double slope_mps = 0;
};

// A lasting change in one pair's difference.
struct Leap {
  double from_s = 0;
  double to_s = 0;
  double jump_m = 0;     // The part of the change that the tag's course does not explain.
  double speed_mps = 0;  // The least change of the tag's speed that would explain it.
  bool stays = false;    // Two echoes in a row can pass for a leap and a steep course back.
};

struct Step {
  double speed_mps = 0;  // That of the Leap.
  ClockDoubt doubt;
};

class LeapFinder {
public:
  LeapFinder(std::span<const PlacedPing> pings, const Settings& settings) : settings_{settings} {
    for (const PlacedPing& each : pings) {
      // With five receivers or more, a wrong clock shows as a misfit.
      if (each.ping.arrivals().size() > 4) continue;
      for (const Arrival& first : each.ping.arrivals()) {
        for (const Arrival& second : each.ping.arrivals()) {
          if (&first != &second) series_[first.receiver][second.receiver].push_back({&each, &first, &second});
        }
      }
    }
  }

  std::vector<ClockDoubt> find_steps() {
    for (const auto& [first, partners] : series_) {
      for (const auto& [second, series] : partners) {
        for (std::size_t k = 1; first < second && k < series.size(); ++k)
          look_between(series, series[k - 1], series[k]);
      }
    }
    std::vector<ClockDoubt> doubts;
    for (const auto& step : steps_) {
      // A leap that fits no clock is the fish darting. If it darts about this fast at other times, this may be a dart
      // too.
      const auto explains = [&step](const Leap& dart) {
        constexpr double same_leap_s = 60;
        return std::abs(dart.to_s - step.doubt.time_s) > same_leap_s && 1.5 * dart.speed_mps > step.speed_mps;
      };
      if (step.speed_mps > 1.5 * settings_.speed_mps && std::ranges::none_of(darts_, explains))
        doubts.push_back(step.doubt);
    }
    return doubts;
  }

private:
  void look_between(const Series& series, const ArrivalPair& from, const ArrivalPair& to) {
    const NorthEast rest_m = from.ping->place_m;
    const double size_m =
        std::abs(to.difference(rest_m, settings_).value_m - from.difference(rest_m, settings_).value_m);
    if (size_m < noise_m + settings_.speed_mps * (to.time_s() - from.time_s())) return;
    // An echo beside the leap makes it seem larger, so it is measured twice.
    auto leap = measure(series, {from.time_s(), to.time_s(), size_m}, rest_m);
    if (leap) leap = measure(series, *leap, rest_m);
    if (leap && leap->speed_mps > settings_.speed_mps)
      blame(*leap, log_odds_of(series, *leap, rest_m), {from.first->receiver, from.second->receiver}, rest_m);
  }

  // A few echoes in a row, or a turn next to an echo, can look like a leap. This gives the log odds that the pings
  // around it fit better with the leap removed.
  double log_odds_of(const Series& series, const Leap& leap, NorthEast rest_m) const {
    constexpr std::ptrdiff_t reach_pings = 10;
    const auto later = std::ranges::lower_bound(series, leap.to_s, {}, &ArrivalPair::time_s);
    std::vector<Sample> samples;
    for (const ArrivalPair& pair : std::span{later - std::min(reach_pings, later - series.begin()),
                                             later + std::min(reach_pings, series.end() - later)})
      samples.push_back(pair.difference(rest_m, settings_));
    const double cost = swimming_cost(samples, settings_.speed_mps);
    for (Sample& sample : samples) sample.value_m -= sample.time_s >= leap.to_s ? leap.jump_m : 0;
    return cost - swimming_cost(samples, settings_.speed_mps);
  }

  // Decides which clock of the pair has stepped. That one shows the same leap against every third receiver, and the
  // other shows none.
  void blame(const Leap& leap, double log_odds, std::array<ReceiverId, 2> pair, NorthEast rest_m) {
    constexpr double least_log_odds = 12;
    std::optional<std::array<double, 2>> misses_m;  // For a step in the first, and in the second.
    for (const auto& [third, with_first] : series_.at(pair[0])) {
      const auto with_second = series_.at(pair[1]).find(third);
      if (with_second == series_.at(pair[1]).end()) continue;
      const auto note = [&](const Series& series, double if_first_m, double if_second_m) {
        const auto other = measure(series, leap, rest_m);
        if (!other) return;
        const auto [first_m, second_m] = misses_m.value_or(std::array{noise_m / 4, noise_m / 4});
        misses_m = {std::max(first_m, std::abs(other->jump_m - if_first_m)),
                    std::max(second_m, std::abs(other->jump_m - if_second_m))};
      };
      note(with_first, leap.jump_m, 0);
      note(with_second->second, 0, -leap.jump_m);
    }
    if (!misses_m) return;
    const std::size_t suspect = (*misses_m)[0] < (*misses_m)[1] ? 0 : 1;
    const double fit = std::abs(leap.jump_m) / misses_m->at(suspect);
    if (fit > 4 && log_odds + std::log(fit) > least_log_odds) {
      steps_.push_back(
          {leap.speed_mps,
           {{pair.at(suspect)}, ClockDoubt::Sign::step, leap.to_s, leap.jump_m / settings_.sound_speed_mps}});
    } else if (fit < 3 && log_odds > least_log_odds && leap.speed_mps < 10 * settings_.speed_mps) {
      darts_.emplace_back(leap);
    }
  }

  // Measures the leap at the time of `guess`. The larger the guess, the more the pings on each side may scatter.
  std::optional<Leap> measure(const Series& series, const Leap& guess, NorthEast rest_m) const {
    const auto end = std::ranges::upper_bound(series, guess.from_s, {}, &ArrivalPair::time_s);
    const auto begin = std::ranges::lower_bound(series, guess.to_s, {}, &ArrivalPair::time_s);
    const double tolerance_m = std::max(noise_m, std::abs(guess.jump_m) / 5);
    const Side before = side_of({end - std::min(side_pings, end - series.begin()), end}, true, rest_m, tolerance_m);
    const Side after = side_of({begin, begin + std::min(side_pings, series.end() - begin)}, false, rest_m, tolerance_m);
    if (before.nearest == nullptr || after.nearest == nullptr) return std::nullopt;

    // When the tag moves a metre, a difference in range changes by 2 m at most, and by about this between receivers
    // round it.
    constexpr double difference_per_way = 1.7;
    const double span_s = after.nearest->time_s() - before.nearest->time_s();
    const double jump_m = after.value_m - before.value_m - span_s * (before.slope_mps + after.slope_mps) / 2;
    // The tag may have changed its course at any time between the two pings.
    const double doubt_m = noise_m + span_s * std::abs(before.slope_mps - after.slope_mps) / 2 +
                           own_doubt_m(*before.nearest->first, *after.nearest->first) +
                           own_doubt_m(*before.nearest->second, *after.nearest->second);
    return Leap{before.nearest->time_s(), after.nearest->time_s(), jump_m,
                (std::abs(jump_m) - doubt_m) / (difference_per_way * span_s)};
  }

  Side side_of(std::span<const ArrivalPair> pings, bool is_before, NorthEast rest_m, double tolerance_m) const {
    if (std::ssize(pings) < side_pings) return {};
    std::vector<Sample> samples;
    for (const ArrivalPair& pair : pings) samples.push_back(pair.difference(rest_m, settings_));
    const Trend trend{samples};
    std::vector<std::size_t> steady;
    for (std::size_t k = 0; k < samples.size(); ++k) {
      if (trend.miss_m(samples[k]) < tolerance_m) steady.push_back(k);
    }
    if (steady.size() < least_steady_pings) return {};
    const std::size_t nearest = is_before ? steady.back() : steady.front();
    return {&pings[nearest], samples[nearest].value_m, trend.slope_mps};
  }

  // A boat's own motion is removed wrongly if the tag is not where it is thought to be. A clock may also move within
  // its bound.
  double own_doubt_m(const Arrival& from, const Arrival& to) const {
    return (to.place_m - from.place_m).length() / 4 +
           std::max(from.clock_error_s, to.clock_error_s) * settings_.sound_speed_mps;
  }

  const Settings& settings_;
  std::map<ReceiverId, std::map<ReceiverId, Series>> series_;
  std::vector<Step> steps_;
  std::vector<Leap> darts_;
};

}  // namespace

std::vector<ClockDoubt> find_clock_steps(std::span<const PlacedPing> pings, const Settings& settings) {
  return LeapFinder{pings, settings}.find_steps();
}

}  // namespace lutra::tracking
