#include "hunt/likelihood_grid.hpp"

#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {
namespace {

constexpr double reach = 2.2;  // In hearing ranges.
constexpr int cells_out = 16;

double bell(Point way, double sigma_m) { return std::exp(-dot(way, way) / (2 * sigma_m * sigma_m)); }

}  // namespace

LikelihoodGrid::LikelihoodGrid(const HuntContext& context, const SearchMap& searched)
    : middle_{context.boat}, noted_at_{context.now} {
  const double cell_m = reach * context.terms.hearing_range_m / cells_out;
  for (int north = -cells_out; north <= cells_out; ++north) {
    for (int east = -cells_out; east <= cells_out; ++east) {
      const Point place = middle_ + Point{north * cell_m, east * cell_m};
      if (std::hypot(north, east) <= cells_out && context.planner.wet().outline().contains(place))
        cells_.push_back({place, std::log(searched.probability_at(place))});
    }
  }
}

void LikelihoodGrid::note(const HuntContext& context, int pings_heard, int pings_missed) {
  // The fish moves, so old stops count for less. The chance is clamped, since hearing is never certain or impossible.
  constexpr double memory_s = 1800;
  const double kept = std::exp(-to_seconds(context.now - std::exchange(noted_at_, context.now)) / memory_s);
  for (Cell& cell : cells_) {
    const bool is_hidden = is_in_shadow(context.planner, context.boat, cell.place);
    const double chance =
        std::clamp(is_hidden ? 0 : context.terms.chance_of_hearing((cell.place - context.boat).length()), 0.002, 0.9);
    cell.log_weight = kept * cell.log_weight + pings_heard * std::log(chance) + pings_missed * std::log1p(-chance);
  }
}

std::optional<Point> LikelihoodGrid::likeliest(const HuntContext& context, Point estimate, double sigma_m) const {
  if (cells_.empty()) return std::nullopt;
  const double heaviest = std::ranges::max(cells_, {}, &Cell::log_weight).log_weight;
  std::vector<std::pair<Point, double>> likely;
  for (const Cell& cell : cells_) {
    const double weight = std::exp(cell.log_weight - heaviest) * (0.01 + bell(cell.place - estimate, 2 * sigma_m));
    if (weight > 1e-4) likely.emplace_back(cell.place, weight);
  }
  std::optional<Point> best;
  double best_mass = 0;
  for (const auto& [middle, own_weight] : likely) {
    double mass = 0;
    for (const auto& [place, weight] : likely) mass += weight * bell(place - middle, context.terms.hearing_range_m / 3);
    if (mass > best_mass) best = middle;
    best_mass = std::max(mass, best_mass);
  }
  return best;
}

bool LikelihoodGrid::is_left_behind(const HuntContext& context) const {
  return (context.boat - middle_).length() > (reach - 0.3) * context.terms.hearing_range_m;
}

}  // namespace lutra::hunt
