#include "hunt/census_map.hpp"

#include <array>
#include <numeric>

#include "hunt/waypoint_follower.hpp"
#include "imc/positions.hpp"
#include "tracking/hearing.hpp"

namespace lutra::hunt {
namespace {

// Beyond this many hearing ranges, fewer than three pings in a hundred are heard.
constexpr double audible_ranges = 1.75;

double weight_at(const routing::RoutePlanner& planner, const CensusTerms& terms, Point place) {
  constexpr double shore_width_m = 150;
  constexpr double hot_spot_weight = 10;
  constexpr double hot_spot_sigma_m = 200;
  const Point to_edge = planner.wet().outline().nearest_edge(place) - place;
  // Water also ends where the chart does, and that is no shore.
  const bool is_shore = planner.covers(place + Point::polar(to_edge.length() + 2, to_edge.bearing_rad()));
  const double weight = 1 + (is_shore ? (terms.shore_weight - 1) * std::exp(-to_edge.length() / shore_width_m) : 0);
  double nearest_m = HUGE_VAL;
  for (const Point spot : terms.hot_spots) nearest_m = std::min(nearest_m, (spot - place).length());
  return weight * (1 + (hot_spot_weight - 1) * std::exp(-0.5 * std::pow(nearest_m / hot_spot_sigma_m, 2)));
}

// The place itself, or one nearby that is far enough from unsafe water.
std::optional<Point> stop_near(const routing::RoutePlanner& planner, Point place, double needed_m, double reach_m) {
  const double room_m = planner.deep().outline().clearance_m(place);
  const double lacking_m = needed_m - room_m;
  if (lacking_m <= 0) return place;
  if (lacking_m > reach_m || room_m == 0) return std::nullopt;
  const Point moved = place + (place - planner.deep().outline().nearest_edge(place)) * ((lacking_m + 2) / room_m);
  return planner.deep().outline().clearance_m(moved) >= needed_m ? std::optional{moved} : std::nullopt;
}

}  // namespace

double quiet_chance(double distance_m, double range_m) {
  constexpr std::size_t steps_each_range = 100;
  static const auto table = [] {
    std::array<double, 3 * steps_each_range> chances{};
    for (std::size_t i = 0; i < chances.size(); ++i)
      chances.at(i) = tracking::HearingModel{steps_each_range}.chance(static_cast<double>(i) + 0.5);
    return chances;
  }();
  const double step = distance_m / range_m * steps_each_range;
  return step < static_cast<double>(table.size()) ? table.at(static_cast<std::size_t>(step)) : 0;
}

CensusMap::CensusMap(const HuntContext& context, const CensusTerms& terms)
    : area_{context.terms.area}, range_m_{context.terms.hearing_range_m}, fade_s_{terms.fade_s} {
  constexpr double fewest_cells = 200;
  constexpr double most_cells = 60'000;
  constexpr double golden_angle_rad = 2.4;
  const chart::Box box = context.terms.area.bounds();
  const Point span = box.span();
  cell_m_ = std::max(std::min(range_m_ / 4, std::sqrt(context.terms.area.area_m2() / fewest_cells)),
                     std::sqrt(span.north * span.east / most_cells));
  rows_ = static_cast<int>(std::ceil(span.north / cell_m_));
  columns_ = static_cast<int>(std::ceil(span.east / cell_m_));
  corner_ = box.middle() - Point{rows_ - 1.0, columns_ - 1.0} * (cell_m_ / 2);
  cells_.resize(static_cast<std::size_t>(rows_) * columns_);

  // Boats that cannot hear each other may choose the same cell, so each has a stop of its own in it.
  const Point own_offset = Point::polar(cell_m_ / 3, golden_angle_rad * context.team.own_id());
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const Point place = place_of(i);
    if (!area_.outline().contains(place) || !context.planner.wet().outline().contains(place)) continue;
    cells_[i].weight = static_cast<float>(weight_at(context.planner, terms, place));
    for (const auto& [wanted, room_m] : {std::pair{place + own_offset, drifting_room_m}, std::pair{place, 0.0}}) {
      const auto stop = cells_[i].stop ? std::nullopt
                                       : stop_near(context.planner, wanted, stopping_room_m(context.planner) + room_m,
                                                   cell_m_ + room_m);
      if (stop && area_.outline().contains(*stop)) cells_[i].stop = stop;
    }
  }
}

bool CensusMap::is_outdated(const HuntContext& context) const {
  constexpr double tolerated = 0.15;
  return std::abs(std::log(context.terms.hearing_range_m / range_m_)) > tolerated;
}

Point CensusMap::place_of(std::size_t index) const {
  const auto [row, column] = std::div(static_cast<int>(index), columns_);
  return corner_ + Point{row * cell_m_, column * cell_m_};
}

CensusMap::Footprint CensusMap::footprint(const HuntContext& context, Point place, double range_m) const {
  const double reach_m = std::max(audible_ranges * range_m, cell_m_);
  const double open_m = context.planner.wet().outline().clearance_m(place);
  const auto bounds = [&](double along_m, int count) {
    return std::pair{static_cast<int>(std::clamp<double>(std::ceil((along_m - reach_m) / cell_m_), 0, count)),
                     static_cast<int>(std::clamp<double>((along_m + reach_m) / cell_m_ + 1, 0, count))};
  };
  const auto [first_row, end_row] = bounds(place.north - corner_.north, rows_);
  const auto [first_column, end_column] = bounds(place.east - corner_.east, columns_);
  Footprint heard;
  for (int row = first_row; row < end_row; ++row) {
    for (int column = first_column; column < end_column; ++column) {
      const std::size_t index = static_cast<std::size_t>(row) * columns_ + column;
      const double distance_m = (place_of(index) - place).length();
      if (cells_[index].weight == 0 || distance_m > reach_m) continue;
      if (distance_m > open_m && is_in_shadow(context.planner, place, place_of(index))) continue;
      // Where cells are wider than the range, a stop must still count for its own cell.
      heard.emplace_back(index, quiet_chance(distance_m, std::max(range_m, cell_m_ / 2)));
    }
  }
  return heard;
}

void CensusMap::recount(const HuntContext& context, const CensusLedger& ledger, double began_s, double time_s) {
  // If the range has since turned out shorter, old stops probably did not reach as far as was thought.
  constexpr double most_of_present_range = 1.3;
  constexpr double fades_kept = 5;
  const CensusLedger::StopKey first{static_cast<std::uint32_t>(std::max({began_s, time_s - fades_kept * fade_s_, 0.0})),
                                    0};
  std::erase_if(footprints_,
                [&](const auto& each) { return each.first < first || !ledger.stops().contains(each.first); });
  for (Cell& cell : cells_) cell.unheard = 1;
  for (auto each = ledger.stops().lower_bound(first); each != ledger.stops().end(); ++each) {
    const imc::CensusStop& stop = each->second;
    const auto [entry, is_new] = footprints_.try_emplace(each->first);
    if (is_new) {
      entry->second = footprint(context, context.planner.plane().to_point(imc::position_of(stop)),
                                std::min<double>(stop.range, most_of_present_range * range_m_));
    }
    const auto left = static_cast<float>(std::exp(-std::max(time_s - stop.began_at - stop.lasted, 0.0) / fade_s_));
    const float pings = static_cast<float>(stop.lasted) / static_cast<float>(stop.interval);
    for (const auto& [index, chance] : entry->second)
      cells_[index].unheard *= 1 - left * (pings < 1 ? pings * chance : 1 - std::pow(1 - chance, pings));
  }
}

double CensusMap::covered() const {
  double all = 0;
  double heard = 0;
  for (const Cell& cell : cells_) {
    all += cell.weight;
    heard += cell.weight * (1 - cell.unheard);
  }
  return all > 0 ? heard / all : 0;
}

void CensusMap::rule_out(Point place, Instant now) {
  for (Cell& cell : cells_) {
    if (cell.stop && (*cell.stop - place).length() < std::max(cell_m_, 50.0)) cell.ruled_out_until = now + 1h;
  }
}

std::vector<float> CensusMap::worth_of_cells(const HuntContext& context, const Squad& squad) const {
  // A silent boat may still be listening in its water.
  constexpr float worth_past_border = 0.4F;
  std::vector<float> worth(cells_.size());
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const bool is_own = squad.borders().is_own(place_of(i));
    worth[i] = cells_[i].weight * cells_[i].unheard * (is_own ? 1 : worth_past_border);
  }
  for (const Point goal : squad.others_goals()) {
    for (const auto& [index, chance] : footprint(context, goal, range_m_)) worth[index] *= 1 - chance;
  }
  return worth;
}

// For each cell with a stop, what could be heard from its middle if there were no land.
std::vector<float> CensusMap::gains_in_open_water(const std::vector<float>& worth) const {
  const int reach = static_cast<int>(audible_ranges * range_m_ / cell_m_);
  const int reach_rows = std::min(reach, rows_ - 1);
  const int reach_columns = std::min(reach, columns_ - 1);
  std::vector<std::vector<float>> chances(reach_rows + 1);
  for (int row = 0; row <= reach_rows; ++row) {
    for (int column = -reach_columns; column <= reach_columns; ++column)
      chances[row].push_back(static_cast<float>(quiet_chance(std::hypot(row, column) * cell_m_, range_m_)));
  }
  std::vector<float> gains(cells_.size());
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    if (!cells_[i].stop) continue;
    const auto [row, column] = std::div(static_cast<int>(i), columns_);
    const int first = std::max(column - reach_columns, 0);
    const int count = std::min(column + reach_columns + 1, columns_) - first;
    for (int other = std::max(row - reach_rows, 0); other <= std::min(row + reach_rows, rows_ - 1); ++other) {
      const auto line = worth.begin() + other * columns_ + first;
      const auto kernel = chances[std::abs(other - row)].begin() + (first - column + reach_columns);
      gains[i] = std::inner_product(line, line + count, kernel, gains[i]);
    }
  }
  return gains;
}

std::optional<CensusMap::Stop> CensusMap::best_stop(const HuntContext& context, const Squad& squad) {
  constexpr double starting_s = 10;
  constexpr double stops_apart_m = 50;
  constexpr std::size_t most_tried = 200;
  constexpr int most_routes = 12;
  const std::vector<float> worth = worth_of_cells(context, squad);
  const std::vector<float> gains = gains_in_open_water(worth);
  const auto rate = [&](double gain, Point stop, double way_m) {
    const double sailing_s =
        (way_m + squad.straying_m(stop, range_m_)) / (search_speed_share * context.terms.speed_mps);
    return gain / (sailing_s + to_seconds(context.terms.listening_time()) + starting_s);
  };
  std::vector<std::pair<double, std::size_t>> candidates;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const std::optional<Point> stop = cells_[i].stop;
    if (!stop || context.now < cells_[i].ruled_out_until || !squad.borders().allow(*stop)) continue;
    if (std::ranges::any_of(squad.others_goals(), [&](Point goal) { return (goal - *stop).length() < stops_apart_m; }))
      continue;
    candidates.emplace_back(rate(gains[i], *stop, (*stop - context.boat).length()), i);
  }
  const auto tried = candidates.begin() + static_cast<std::ptrdiff_t>(std::min(most_tried, candidates.size()));
  std::ranges::partial_sort(candidates, tried, std::greater{});
  candidates.erase(tried, candidates.end());

  // Land can only lower a stop's rate, by shadows and detours. So stops are tried best first, until no other can win.
  std::optional<Stop> best;
  double best_rate = -1;
  int routes = 0;
  for (const auto& [best_case, index] : candidates) {
    if (best_case <= best_rate || routes == most_routes) break;
    const Point stop = *cells_[index].stop;
    double gain = 0;
    for (const auto& [heard, chance] : footprint(context, stop, range_m_)) gain += worth[heard] * chance;
    if (rate(gain, stop, (stop - context.boat).length()) <= best_rate) continue;
    ++routes;
    const chart::Points way = area_.way_between(context.planner, context.boat, stop);
    if (way.empty() || !squad.borders().allow(context.boat, way)) {
      cells_[index].ruled_out_until = context.now + 10min;
      continue;
    }
    const double way_m = (way.front() - context.boat).length() + chart::length_m(way);
    if (rate(gain, stop, way_m) <= best_rate) continue;
    best_rate = rate(gain, stop, way_m);
    best = {stop, way_m};
  }
  return best;
}

}  // namespace lutra::hunt
