#include "tracking/moorings/doubt.hpp"

#include "tracking/ping.hpp"

namespace lutra::tracking::moorings {
namespace {

// Boats count as a group of their own.
const void* clock_key(const Aligned& each, const Ties& ties) {
  return each.stretch != nullptr ? &ties[each.stretch->group] : nullptr;
}

NorthEast way_from(NorthEast tag_m, const Arrival& arrival) {
  constexpr double nearest_m = 1;
  const NorthEast way_m = arrival.place_m - tag_m;
  return way_m * (1 / std::max(way_m.length(), nearest_m));
}

}  // namespace

Doubt::Doubt(const Survey& survey, std::span<const Arrival> arrivals, std::vector<Aligned> usable, ForEach for_each)
    : survey_{survey}, first_arrival_{arrivals.data()}, usable_{std::move(usable)}, for_each_{std::move(for_each)} {
  raw_times_s_.reserve(arrivals.size());
  for (const Arrival& each : arrivals) raw_times_s_.push_back(each.time_s);
  pings_ = group_into_pings(usable_);
  std::erase_if(pings_, [](std::span<const Aligned> ping) {
    return ping.size() < 2 || std::ranges::none_of(ping, &Aligned::stretch);
  });
}

void Doubt::in_blocks(std::size_t count, const std::function<void(std::size_t)>& job) const {
  constexpr std::size_t block = 2000;
  for_each_((count + block - 1) / block, [&](std::size_t index) {
    for (std::size_t i = index * block; i < std::min(count, (index + 1) * block); ++i) job(i);
  });
}

std::vector<Draws> Doubt::errors_m(std::span<const Aligned> ping, NorthEast tag_m) const {
  const auto raw_s = [&](const Aligned& each) { return raw_times_s_[each.arrival - first_arrival_]; };
  const Aligned& moored = *std::ranges::find_if(ping, &Aligned::stretch);
  const double group_time_s = moored.stretch->group_time_s(raw_s(moored));
  std::vector<Draws> errors;
  errors.reserve(ping.size());
  for (const Aligned& each : ping) {
    errors.push_back(survey_.errors_m(each.stretch, raw_s(each), group_time_s, way_from(tag_m, *each.arrival),
                                      (each.arrival->place_m - tag_m).length()));
  }
  return errors;
}

void Doubt::weigh(std::span<Arrival> arrivals) const {
  in_blocks(pings_.size(), [&](std::size_t index) { weigh_ping(pings_[index], arrivals); });
}

// An error that all arrivals share only moves the time of sending. So each is taken against the median of the ping's
// largest group.
void Doubt::weigh_ping(std::span<const Aligned> ping, std::span<Arrival> arrivals) const {
  constexpr double most_shared_m = 1;
  const auto key_of = [&](const Aligned& each) { return clock_key(each, survey_.ties); };
  const void* largest = key_of(std::ranges::max(ping, {}, [&](const Aligned& each) {
    return std::pair{std::ranges::count(ping, key_of(each), key_of), each.stretch == nullptr};
  }));
  NorthEast middle_m;
  for (const Aligned& each : ping) middle_m = middle_m + each.arrival->place_m * (1 / static_cast<double>(ping.size()));
  std::vector<Draws> errors = errors_m(ping, middle_m);
  std::vector<double> values;
  for (std::size_t n = 0; n < draw_count; ++n) {
    values.clear();
    for (std::size_t i = 0; i < ping.size(); ++i) {
      if (key_of(ping[i]) == largest) values.push_back(errors[i][n]);
    }
    std::ranges::sort(values);
    const double common_m = (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
    for (Draws& own : errors) own[n] -= common_m;
  }
  values.clear();
  std::ranges::transform(errors, std::back_inserter(values), sigma_of);
  // The estimator learns a small error that all have alike as noise.
  const double shared_m = std::min(median_of(values), most_shared_m);
  const double usual_m = 1.5 * survey_.clocks.usual_noise_m;
  for (std::size_t i = 0; i < ping.size(); ++i) {
    Arrival& arrival = arrivals[ping[i].arrival - first_arrival_];
    const double noise_m = survey_.clocks.noises_m[arrival.receiver];
    const double excess_m2 = std::max(0.0, values[i] * values[i] - shared_m * shared_m) +
                             std::max(0.0, noise_m * noise_m - usual_m * usual_m);
    // A clock error is the bound of a uniform one.
    arrival.clock_error_s = std::hypot(arrival.clock_error_s, std::sqrt(3 * excess_m2) / nominal_speed_mps);
  }
}

void Doubt::widen(std::span<Fix> fixes) const {
  in_blocks(fixes.size(), [&](std::size_t i) { fixes[i].sigma_m = std::hypot(fixes[i].sigma_m, sigma_m(fixes[i])); });
}

// By linearised least squares: with u as the way from the tag to each receiver less their weighted mean, the errors e
// move the fix by -(sum w u u^T)^-1 sum w u e. Where the ping leaves a direction open, the earlier ones hold the fix.
double Doubt::sigma_m(const Fix& fix) const {
  constexpr double early_s = 0.5;
  constexpr double late_s = 2;
  constexpr double boat_noise_m = 0.55;
  constexpr double least_noise_m = 0.2;
  const auto key_of = [](std::span<const Aligned> ping) {
    return std::pair{ping.front().arrival->tag, ping.front().time_s};
  };
  const auto found = std::ranges::lower_bound(pings_, std::pair{fix.tag, fix.time_s - early_s}, {}, key_of);
  if (found == pings_.end() || key_of(*found) > std::pair{fix.tag, fix.time_s + late_s}) return 0;
  const std::span<const Aligned> ping = *found;

  std::vector<double> weights;
  double total = 0;
  NorthEast mean;
  for (const Aligned& each : ping) {
    const double noise_m =
        each.stretch != nullptr ? std::max(survey_.clocks.usual_noise_m, least_noise_m) : boat_noise_m;
    const double bound_m = each.arrival->clock_error_s * nominal_speed_mps;
    weights.push_back(each.arrival->is_timed() ? 1 / (noise_m * noise_m + bound_m * bound_m / 3) : 0);
    total += weights.back();
    mean = mean + way_from(fix.place_m, *each.arrival) * weights.back();
  }
  if (total == 0) return 0;
  const std::vector<Draws> errors = errors_m(ping, fix.place_m);
  const double held_m = 4 * std::max(fix.sigma_m, 1.0);
  double north_north = 1 / (held_m * held_m);
  double east_east = north_north;
  double north_east = 0;
  std::array<NorthEast, draw_count> pulls{};
  for (std::size_t i = 0; i < ping.size(); ++i) {
    const NorthEast way = way_from(fix.place_m, *ping[i].arrival) - mean * (1 / total);
    north_north += weights[i] * way.north * way.north;
    north_east += weights[i] * way.north * way.east;
    east_east += weights[i] * way.east * way.east;
    for (std::size_t n = 0; n < draw_count; ++n) pulls[n] = pulls[n] + way * (weights[i] * errors[i][n]);
  }
  double squares = 0;
  for (const NorthEast pull : pulls) {
    const NorthEast moved{east_east * pull.north - north_east * pull.east,
                          north_north * pull.east - north_east * pull.north};
    squares += dot(moved, moved);
  }
  return std::sqrt(squares / (2 * draw_count)) / (north_north * east_east - north_east * north_east);
}

}  // namespace lutra::tracking::moorings
