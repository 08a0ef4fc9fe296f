#include "hunt/census_guess.hpp"

#include "hunt/census_map.hpp"
#include "hunt/waypoint_follower.hpp"
#include "imc/positions.hpp"

namespace lutra::hunt {
namespace {

// A fish that wanders at this speed makes older evidence worth less.
constexpr double wandering_mps = 0.25;

struct ListeningPost {
  Point place;
  double heard = 0;  // Pings, each counted for less the older it is.
  double missed = 0;
  double open_m = 0;
};

std::vector<ListeningPost> posts_of(const HuntContext& context, const std::vector<TagHearing>& hearings,
                                    const CensusLedger& ledger, double time_s) {
  const double range_m = context.terms.hearing_range_m;
  const double memory_s = std::max(0.3 * range_m / wandering_mps, 2 * to_seconds(context.terms.listening_time()));
  std::vector<ListeningPost> posts;
  const auto post_at = [&](Point place) -> ListeningPost& {
    const auto near =
        std::ranges::find_if(posts, [&](const auto& post) { return (post.place - place).length() < range_m / 10; });
    if (near != posts.end()) return *near;
    return posts.emplace_back(
        ListeningPost{.place = place, .open_m = context.planner.wet().outline().clearance_m(place)});
  };
  for (const TagHearing& hearing : hearings)
    post_at(hearing.place).heard += std::exp((hearing.time_s - time_s) / memory_s);
  const CensusLedger::StopKey first{static_cast<std::uint32_t>(std::max(time_s - 3 * memory_s, 0.0)), 0};
  for (auto each = ledger.stops().lower_bound(first); each != ledger.stops().end(); ++each) {
    const imc::CensusStop& stop = each->second;
    const double end_s = stop.began_at + stop.lasted;
    const auto heard = std::ranges::count_if(hearings, [&](const TagHearing& hearing) {
      return hearing.boat == stop.boat && hearing.time_s > stop.began_at - 5.0 && hearing.time_s < end_s + 5;
    });
    const double missed = static_cast<double>(stop.lasted) / stop.interval - static_cast<double>(heard);
    if (missed > 0)
      post_at(context.planner.plane().to_point(imc::position_of(stop))).missed +=
          missed * std::exp((end_s - time_s) / memory_s);
  }
  return posts;
}

// The chance is bounded, since codes collide, and the range is never known exactly.
double log_likelihood(const HuntContext& context, const std::vector<ListeningPost>& posts, Point tag) {
  constexpr double least_chance = 0.003;
  constexpr double most_chance = 0.85;
  double sum = 0;
  for (const ListeningPost& post : posts) {
    const double distance_m = (tag - post.place).length();
    double chance = most_chance * quiet_chance(distance_m, context.terms.hearing_range_m);
    if (chance < least_chance || (distance_m > post.open_m && is_in_shadow(context.planner, post.place, tag)))
      chance = least_chance;
    sum += post.heard * std::log(chance) + post.missed * std::log1p(-chance);
  }
  return sum;
}

}  // namespace

TagGuess::TagGuess(const HuntContext& context, const imc::CensusFinding& finding,
                   const std::vector<TagHearing>& hearings, const CensusLedger& ledger, double time_s)
    : range_m_{context.terms.hearing_range_m},
      best_centre_{context.planner.plane().to_point({finding.heard_lat, finding.heard_lon})} {
  constexpr int cells_out = 9;
  const Point estimate = best_centre_;
  const double sigma_m = std::hypot(finding.heard_sigma, wandering_mps * std::max(time_s - finding.heard_at, 30.0));
  const double cell_m = std::min(3 * sigma_m, 2 * range_m_) / cells_out;
  const std::vector<ListeningPost> posts = posts_of(context, hearings, ledger, time_s);
  double heaviest = -HUGE_VAL;
  for (int north = -cells_out; north <= cells_out; ++north) {
    for (int east = -cells_out; east <= cells_out; ++east) {
      const Point off_m{north * cell_m, east * cell_m};
      if (std::hypot(north, east) > cells_out || !context.planner.wet().outline().contains(estimate + off_m)) continue;
      const double weight =
          log_likelihood(context, posts, estimate + off_m) - dot(off_m, off_m) / (3 * sigma_m * sigma_m);
      cells_.emplace_back(estimate + off_m, weight);
      heaviest = std::max(heaviest, weight);
    }
  }
  double all = 0;
  for (auto& [place, weight] : cells_) all += weight = std::exp(weight - heaviest);
  for (auto& [place, weight] : cells_) weight /= all;
  std::erase_if(cells_, [](const auto& cell) { return cell.second < 3e-4; });

  double best_chance = 0;
  for (const auto& [place, weight] : cells_) {
    const double chance = chance_round(place);
    if (chance > best_chance) best_centre_ = place;
    best_chance = std::max(best_chance, chance);
  }
}

double TagGuess::chance_round(Point centre) const {
  const double ring_m = 0.3 * range_m_;
  double sum = 0;
  for (const auto& [place, weight] : cells_) {
    const double chance = quiet_chance(std::sqrt(dot(place - centre, place - centre) + ring_m * ring_m), range_m_);
    sum += weight * chance * chance * chance;
  }
  return sum;
}

}  // namespace lutra::hunt
