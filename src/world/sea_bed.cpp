#include "world/sea_bed.hpp"

#include "chart/water.hpp"

namespace lutra::world {

SeaBed::SeaBed(chart::Chart chart, double water_level_m)
    : chart_{std::move(chart)},
      water_level_m_{water_level_m},
      ground_{chart::hazards(chart_, draught_m - water_level_m, false)} {}

double SeaBed::room_m(chart::Point place) const { return -ground_.clearance_m(place) - hull_radius_m; }

const chart::Outline& SeaBed::land() const {
  const std::scoped_lock lock{mutex_};
  if (land_) return *land_;
  std::vector<chart::Shape> areas;
  for (const chart::Feature& feature : chart_.features_in()) {
    if (feature.kind == chart::Kind::land && feature.shape.dimension() == 2) areas.push_back(feature.shape);
  }
  return land_.emplace(chart::Shape::union_of(areas));
}

const chart::Outline& SeaBed::dry_ground() const {
  const std::scoped_lock lock{mutex_};
  return dry_ground_ ? *dry_ground_ : dry_ground_.emplace(chart::hazards(chart_, -water_level_m_, false));
}

const chart::Outline& SeaBed::water(double least_depth_m) const {
  const std::scoped_lock lock{mutex_};
  if (!waters_.contains(least_depth_m))
    waters_.try_emplace(least_depth_m, chart::safe_water(chart_, least_depth_m - water_level_m_));
  return waters_.at(least_depth_m);
}

// The areas in a tile, the shallowest first.
std::vector<SeaBed::Patch> SeaBed::patches_in(const chart::Box& tile) const {
  std::vector<Patch> patches;
  for (const chart::Feature& feature : chart_.features_in(tile)) {
    if (feature.shape.dimension() < 2 || feature.kind == chart::Kind::keep_out) continue;
    patches.push_back({chart::Outline{feature.shape.cropped(tile)},
                       chart::lies_under_water(feature.kind) ? feature.least_depth_m : std::nullopt,
                       feature.most_depth_m});
  }
  std::ranges::stable_sort(patches, {}, &Patch::least_depth_m);
  return patches;
}

std::optional<double> SeaBed::depth_m(chart::Point place) const {
  constexpr std::size_t most_remembered = 64;
  constexpr double tile_m = 256;
  const std::scoped_lock lock{mutex_};
  if (tiles_.size() >= most_remembered) tiles_.clear();
  const chart::Point corner{std::floor(place.north / tile_m) * tile_m, std::floor(place.east / tile_m) * tile_m};
  const auto [tile, is_new] = tiles_.try_emplace({corner.north, corner.east});
  if (is_new) tile->second = patches_in(chart::Box{corner, corner + chart::Point{tile_m, tile_m}}.grown(1));
  const auto patch =
      std::ranges::find_if(tile->second, [&](const Patch& each) { return each.outline.contains(place); });
  if (patch == tile->second.end() || !patch->least_depth_m) return std::nullopt;
  return std::max(0.0,
                  (*patch->least_depth_m + patch->most_depth_m.value_or(*patch->least_depth_m)) / 2 + water_level_m_);
}

}  // namespace lutra::world
