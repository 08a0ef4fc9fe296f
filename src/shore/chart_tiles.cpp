#include "shore/chart_tiles.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "chart/drawing.hpp"
#include "chart/fjord.hpp"
#include "shore/json.hpp"

namespace lutra::shore {
namespace {

// Visits 5 × 5 points of a rectangle. Its edges curve in another projection, so its corners alone do not bound it.
template <class Visit>
void walk_grid(const Visit& visit) {
  for (const double up : {0.0, 0.25, 0.5, 0.75, 1.0}) {
    for (const double across : {0.0, 0.25, 0.5, 0.75, 1.0}) visit(up, across);
  }
}

struct Tile {
  double px_per_rad;
  double left_px;
  double top_px;

  Position place(double x_px, double y_px) const {
    return {std::atan(std::sinh(pi - (top_px + y_px) / px_per_rad)), (left_px + x_px) / px_per_rad - pi};
  }

  std::pair<double, double> world_px(Position place) const {
    return {(wrap_angle(place.lon_rad) + pi) * px_per_rad, (pi - std::asinh(std::tan(place.lat_rad))) * px_per_rad};
  }

  void add_pixels(Position place, Json& list) const {
    const auto [x_px, y_px] = world_px(place);
    list.push_back(rounded(x_px - left_px, 1));
    list.push_back(rounded(y_px - top_px, 1));
  }
};

}  // namespace

const chart::Chart& ChartTiles::chart() {
  if (chart_) return *chart_;
  if (file_.empty()) throw InputError{"the station has no chart; see [General] Chart"};
  chart::Chart opened = chart::open_chart(file_);
  const chart::Box box = opened.coverage().bounds();
  south_west_ = north_east_ = opened.plane().to_position(box.middle());
  walk_grid([&](double up, double across) {
    const Position place =
        opened.plane().to_position(box.low + chart::Point{up * box.span().north, across * box.span().east});
    south_west_ = {std::min(south_west_.lat_rad, place.lat_rad), std::min(south_west_.lon_rad, place.lon_rad)};
    north_east_ = {std::max(north_east_.lat_rad, place.lat_rad), std::max(north_east_.lon_rad, place.lon_rad)};
  });
  return chart_.emplace(std::move(opened));
}

std::string ChartTiles::about_json() {
  if (file_.empty()) return "null";
  const std::string digest = chart().digest();
  return to_line({{"name", file_.filename().string()},
                  {"digest", digest},
                  {"least_depth_m", charted_depth_m_},
                  {"south_west", with_position({}, south_west_)},
                  {"north_east", with_position({}, north_east_)}});
}

std::string ChartTiles::tile_json(int zoom, int column, int row) {
  constexpr double border_px = 64;
  constexpr int least_zoom_for_soundings = 14;
  const chart::Plane& plane = chart().plane();
  const Tile tile{std::ldexp(256, zoom) / (2 * pi), 1.0 * column * tile_px, 1.0 * row * tile_px};
  const Position first = tile.place(-border_px, tile_px + border_px);
  const Position last = tile.place(tile_px + border_px, -border_px);
  const Position low{std::max(first.lat_rad, south_west_.lat_rad), std::max(first.lon_rad, south_west_.lon_rad)};
  const Position high{std::min(last.lat_rad, north_east_.lat_rad), std::min(last.lon_rad, north_east_.lon_rad)};
  if (low.lat_rad > high.lat_rad || low.lon_rad > high.lon_rad) return "[]";
  chart::Box box;
  walk_grid([&](double up, double across) {
    box.include(
        plane.to_point({std::lerp(low.lat_rad, high.lat_rad, up), std::lerp(low.lon_rad, high.lon_rad, across)}));
  });
  const double metres_per_px = 6378137 * std::cos(low.lat_rad) / tile.px_per_rad;

  std::vector<chart::Feature> features = chart_->features_in(box);
  // Only the shoalest sounding of each grid square is drawn. Neighbouring tiles share the grid, so they agree.
  std::map<std::pair<double, double>, chart::Feature> shoalest;
  for (auto& sounding : zoom >= least_zoom_for_soundings ? chart_->soundings_in(box) : std::vector<chart::Feature>{}) {
    const auto [x_px, y_px] = tile.world_px(plane.to_position(sounding.shape.bounds().low));
    const auto entry =
        shoalest.try_emplace({std::floor(x_px / border_px), std::floor(y_px / border_px)}, sounding).first;
    if (sounding.least_depth_m < entry->second.least_depth_m) entry->second = std::move(sounding);
  }
  for (auto& [square, sounding] : shoalest) features.push_back(std::move(sounding));
  std::ranges::stable_sort(features, {}, chart::paint_order);
  Json items = Json::array();
  for (const chart::Feature& feature : features) {
    Json paths;
    for (const chart::Points& path : feature.shape.cropped(box.grown(1)).simplified(0.3 * metres_per_px).paths()) {
      Json& corners = paths.emplace_back(Json::array());
      for (const chart::Point point : path) tile.add_pixels(plane.to_position(point), corners);
    }
    if (paths.empty()) continue;
    Json& item = items.emplace_back(Json{{"kind", chart::name_of(feature.kind)},
                                         {"dimension", feature.shape.dimension()},
                                         {"depth_m", rounded(feature.least_depth_m.value_or(NAN), 1)},
                                         {"blocks", feature.blocks(charted_depth_m_)}});
    item["paths"] = std::move(paths);
    const chart::Box bounds = feature.shape.bounds();
    if (feature.name.empty() || bounds.span().length() <= 40 * metres_per_px) continue;
    item["name"] = feature.name;
    tile.add_pixels(plane.to_position(bounds.middle()), item["middle"]);
  }
  return to_line(items);
}

}  // namespace lutra::shore
