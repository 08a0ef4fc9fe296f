#include "hunt/likelihood_grid.hpp"

#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {
namespace {

constexpr double reach = 2.2;  // In hearing ranges.
constexpr int cells_out = 16;

double bell(Point way, double sigma_m) { return std::exp(-dot(way, way) / (2 * sigma_m * sigma_m)); }

}  // namespace

LikelihoodGrid::LikelihoodGrid(const HuntContext& scene, const SearchMap& searched)
    : middle_{scene.boat}, noted_at_{scene.now} {
  const double cell_m = reach * scene.brief.hearing_range_m / cells_out;
  for (int north = -cells_out; north <= cells_out; ++north) {
    for (int east = -cells_out; east <= cells_out; ++east) {
      const Point place = middle_ + Point{north * cell_m, east * cell_m};
      if (std::hypot(north, east) <= cells_out && scene.pilot.wet().outline().contains(place))
        cells_.push_back({place, std::log(searched.promise_at(place))});
    }
  }
}

void LikelihoodGrid::note(const HuntContext& scene, int pings_heard, int pings_missed) {
  // The fish moves, so old stops count for less; and no range is certain.
  constexpr double memory_s = 1800;
  const double kept = std::exp(-to_seconds(scene.now - std::exchange(noted_at_, scene.now)) / memory_s);
  for (Cell& cell : cells_) {
    const bool is_hidden = is_in_shadow(scene.pilot, scene.boat, cell.place);
    const double chance =
        std::clamp(is_hidden ? 0 : scene.brief.chance_of_hearing((cell.place - scene.boat).length()), 0.002, 0.9);
    cell.log_weight = kept * cell.log_weight + pings_heard * std::log(chance) + pings_missed * std::log1p(-chance);
  }
}

std::optional<Point> LikelihoodGrid::likeliest(const HuntContext& scene, Point estimate, double sigma_m) const {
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
    for (const auto& [place, weight] : likely) mass += weight * bell(place - middle, scene.brief.hearing_range_m / 3);
    if (mass > best_mass) best = middle;
    best_mass = std::max(mass, best_mass);
  }
  return best;
}

bool LikelihoodGrid::is_left_behind(const HuntContext& scene) const {
  return (scene.boat - middle_).length() > (reach - 0.3) * scene.brief.hearing_range_m;
}

}  // namespace lutra::hunt
