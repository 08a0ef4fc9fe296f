#include "tracking/shape_checks.hpp"

#include <complex>
#include <numeric>

#include "base/error.hpp"
#include "tracking/moorings/locate.hpp"
#include "tracking/moorings/survey_pings.hpp"
#include "tracking/ping.hpp"

namespace lutra::tracking {
namespace {

// How far the offset between two moorings is from a straight line, over so many pings on each side. It is the lower
// third, which echoes leave alone.
double offset_bend_s(std::span<const moorings::Match> matches, std::size_t lag) {
  std::vector<double> bends_s;
  for (std::size_t i = lag; i + lag < matches.size(); ++i) {
    const moorings::Match& before = matches[i - lag];
    const moorings::Match& after = matches[i + lag];
    const double share =
        (matches[i].first->time_s - before.first->time_s) / (after.first->time_s - before.first->time_s);
    bends_s.push_back(std::abs(matches[i].offset_s() - std::lerp(before.offset_s(), after.offset_s(), share)));
  }
  const auto third = bends_s.begin() + std::ssize(bends_s) / 3;
  std::ranges::nth_element(bends_s, third);
  return *third;
}

// A clock bends its offset far less than a fish does. Echoes do so as much from one ping to the next as in an hour.
// Empty if there are too few pings to tell.
std::optional<bool> swims(std::span<const moorings::Match> matches) {
  constexpr double span_s = 1200;
  constexpr std::size_t least_pings = 30;
  constexpr double wander = 2e-6;
  constexpr double swing_s = 0.003;
  if (matches.size() < least_pings) return std::nullopt;
  std::vector<double> gaps_s;
  for (std::size_t i = 1; i < matches.size(); ++i)
    gaps_s.push_back(matches[i].first->time_s - matches[i - 1].first->time_s);
  const double gap_s = std::max(median_of(std::move(gaps_s)), 1.0);
  const std::size_t lag = std::clamp<std::size_t>(static_cast<std::size_t>(span_s / gap_s), 5, matches.size() / 4);
  const double bend_s = offset_bend_s(matches, lag);
  return bend_s > swing_s + wander * gap_s * static_cast<double>(lag) && bend_s > 3 * offset_bend_s(matches, 1);
}

// @param heard one tag's arrivals at moorings. @param plain has no sync tags.
bool tag_swims(std::span<const Arrival> heard, const moorings::Array& plain) {
  constexpr std::size_t witnesses = 5;
  std::vector<moorings::Hearing> hearings = moorings::sort_hearings(heard, plain);
  std::erase_if(hearings, [](const moorings::Hearing& each) { return each.empty(); });
  std::ranges::stable_sort(hearings, std::greater{}, [](const auto& each) { return each.begin()->second.size(); });
  const std::size_t count = std::min(witnesses, hearings.size());
  std::size_t for_swimming = 0;
  std::size_t against = 0;
  for (std::size_t i = 1; i < count; ++i) {
    for (std::size_t k = 0; k < i; ++k) {
      if (const auto verdict = swims(moorings::match_pings(hearings[k], hearings[i], true).all))
        ++(*verdict ? for_swimming : against);
    }
  }
  // One unsteady mooring bends only the pairs that it is in.
  return for_swimming > 0 && (against == 0 || for_swimming >= count);
}

// Where a place would be, on a plane round the origin, if both had their latitudes and longitudes swapped.
NorthEast swapped_m(Position origin, NorthEast place_m) {
  const Position place = displaced(origin, place_m);
  return offset_between({origin.lon_rad, origin.lat_rad}, {place.lon_rad, place.lat_rad});
}

bool may_be_swapped(const Records& records) {
  return records.origin && std::abs(records.origin->lon_rad) < radians(85);
}

using Shape = std::vector<std::complex<double>>;

// The mean square of what remains once one shape is shifted, turned and scaled onto the other. Sound tells none of
// those.
double shape_misfit_m2(const Shape& shape, const Shape& onto) {
  const auto count = static_cast<double>(shape.size());
  const auto middle = std::reduce(shape.begin(), shape.end()) / count;
  const auto onto_middle = std::reduce(onto.begin(), onto.end()) / count;
  std::complex<double> product;
  double squares = 0;
  double onto_squares = 0;
  for (std::size_t i = 0; i < shape.size(); ++i) {
    product += (onto[i] - onto_middle) * std::conj(shape[i] - middle);
    squares += std::norm(shape[i] - middle);
    onto_squares += std::norm(onto[i] - onto_middle);
  }
  return (onto_squares - std::norm(product) / squares) / count;
}

[[noreturn]] void refuse_as_swapped(const Records& records) {
  throw InputError{
      "lat and lon of the receivers seem to be swapped: the times fit far better with the array at {:.4f}, {:.4f} than "
      "at {:.4f}, {:.4f}",
      degrees(records.origin->lon_rad), degrees(records.origin->lat_rad), degrees(records.origin->lat_rad),
      degrees(records.origin->lon_rad)};
}

}  // namespace

void refuse_moving_sync_tags(const Records& records, const moorings::Array& array) {
  constexpr std::size_t most_arrivals = 20'000;
  std::vector<std::vector<Arrival>> of_beacons(array.beacons.size());
  for (const Arrival& each : records.arrivals) {
    const auto beacon = array.beacon_of(each);
    if (beacon && array.is_mooring(each.receiver) && of_beacons[*beacon].size() < most_arrivals)
      of_beacons[*beacon].push_back(each);
  }
  const moorings::Array plain{.sites = array.sites};
  for (std::size_t i = 0; i < of_beacons.size(); ++i) {
    if (!tag_swims(of_beacons[i], plain)) continue;
    throw InputError{"{} is listed as the sync tag at {}, but it moves about as a fish does; check the column sync_tag",
                     one_line(records.tags[array.beacons[i].tag]), one_line(records.receivers[array.beacons[i].host])};
  }
}

void refuse_wrong_shape(const Records& records, const moorings::Synchronisation& sync, const ArrayFit& fit) {
  constexpr double least_misfit_m = 3;
  constexpr double least_odds = 1000;
  constexpr double far_m = 10;
  constexpr double far_share = 0.2;  // Of the distance to the nearest other mooring.
  Shape fitted;
  Shape listed;
  Shape swapped;
  std::size_t astray = 0;
  for (ReceiverId receiver = 0; receiver < fit.receivers.size(); ++receiver) {
    const ReceiverFit& own = fit.receivers[receiver];
    if (!own.is_synchronised()) continue;
    const NorthEast listed_m = records.sites[receiver].place_m;
    double nearest_m = HUGE_VAL;
    for (const ReceiverSite& other : records.sites) {
      if (const double apart_m = (other.place_m - listed_m).length(); apart_m > far_m)
        nearest_m = std::min(nearest_m, apart_m);
    }
    astray += sync.is_misplaced(receiver) || (own.place_m - listed_m).length() > std::max(far_m, far_share * nearest_m);
    fitted.emplace_back(own.place_m.north, own.place_m.east);
    listed.emplace_back(listed_m.north, listed_m.east);
    if (!may_be_swapped(records)) continue;
    // Swapping also mirrors the array, which sound cannot tell either.
    const NorthEast other_m = swapped_m(*records.origin, listed_m);
    swapped.emplace_back(other_m.east, other_m.north);
  }
  if (swapped.size() >= 3) {
    const double listed_m2 = shape_misfit_m2(listed, fitted);
    const auto freedom = static_cast<double>(2 * fitted.size() - 4);
    if (listed_m2 > least_misfit_m * least_misfit_m &&
        listed_m2 > std::pow(least_odds, 2 / freedom) * shape_misfit_m2(swapped, fitted))
      refuse_as_swapped(records);
  }
  if (2 * astray <= fitted.size() || sync.utc_sigma_s) return;
  throw InputError{
      "the sync pings put {} of {} moorings far from where they are listed; check {}, and that each row "
      "has its own receiver and sync tag",
      astray, fitted.size(), records.origin ? "that lat and lon are not swapped" : "that x,y are metres"};
}

void refuse_swapped_by_pings(const Records& records, const moorings::Array& array) {
  constexpr std::size_t most_arrivals = 20'000;
  constexpr std::size_t most_pings = 60;
  constexpr std::size_t least_pings = 10;
  constexpr double noise_m = 2;
  constexpr double clear_log_odds = 2;
  if (!may_be_swapped(records)) return;
  std::vector<moorings::Aligned> aligned;
  for (const Arrival& each : records.arrivals) {
    if (aligned.size() < most_arrivals && each.is_placed() && each.is_timed() && array.is_mooring(each.receiver))
      aligned.push_back({&each, nullptr, each.time_s});
  }
  auto pings = moorings::group_into_pings(aligned);
  std::erase_if(pings, [](const auto& ping) { return ping.size() < 4; });
  const std::size_t count = std::min(most_pings, pings.size());
  if (count < least_pings) return;
  std::size_t for_swapped = 0;
  std::size_t for_listed = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const auto ping = pings[i * pings.size() / count];
    const auto log_likelihood = [&](bool swaps) {
      std::vector<moorings::Ranging> rangings;
      for (const moorings::Aligned& each : ping) {
        const Arrival& arrival = *each.arrival;
        rangings.push_back({swaps ? swapped_m(*records.origin, arrival.place_m) : arrival.place_m,
                            arrival.tag_depth_m.value_or(array.depth_m) - arrival.receiver_depth_m,
                            (each.time_s - ping.front().time_s) * array.sound_speed_mps, noise_m});
      }
      return moorings::locate(rangings, 1, std::nullopt).log_likelihood;
    };
    const double log_odds = log_likelihood(true) - log_likelihood(false);
    for_swapped += log_odds > clear_log_odds;
    for_listed += log_odds < -clear_log_odds;
  }
  if (2 * for_swapped > count && for_swapped > 5 * for_listed) refuse_as_swapped(records);
}

}  // namespace lutra::tracking
