#include "hunt/search_map.hpp"

#include <numeric>

#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {
namespace {

constexpr double fewest_cells = 100;
constexpr double most_cells = 1000;
constexpr double most_cells_across = 300;

// Beyond this many hearing ranges, fewer than three pings in a hundred are heard.
constexpr double farthest_ranges = 1.75;

// A boat goes into another's strip only when little is left of its own.
constexpr double worth_of_others_water = 0.2;

double chance_between(const HuntContext& context, Point stop, Point tag, bool heeds_shadows) {
  const Point way = tag - stop;
  const double farthest_m = farthest_ranges * context.terms.hearing_range_m;
  if (dot(way, way) > farthest_m * farthest_m) return 0;
  return heeds_shadows && is_in_shadow(context.planner, stop, tag) ? 0 : context.terms.chance_of_hearing(way.length());
}

// A safe place to stop within a cell. It looks beyond the middle, which may lie just beside a narrow channel.
std::optional<Point> stop_in_cell(const routing::RoutePlanner& planner, Point middle, double cell_m) {
  const chart::Outline& safe = planner.deep().outline();
  Point place = middle;
  for (int step = 0; step < 4 && (place - middle).length() < cell_m * 0.6; ++step) {
    const double room_m = safe.clearance_m(place);
    if (room_m >= stopping_room_m(planner)) return place;
    place = place +
            (place - safe.nearest_edge(place)) * ((stopping_room_m(planner) + 1 - room_m) / (room_m != 0 ? room_m : 1));
  }
  return std::nullopt;
}

}  // namespace

SearchMap::SearchMap(const HuntContext& context, const chart::Shape& area, const Prior& likelihood) {
  const chart::Box box = area.bounds();
  const chart::Outline inside{area};
  const Point span = box.span();
  const double fine_enough_m = std::min(context.terms.hearing_range_m / 6, std::sqrt(area.area_m2() / fewest_cells));
  cell_m_ = std::max(
      {fine_enough_m, std::sqrt(area.area_m2() / most_cells), std::max(span.north, span.east) / most_cells_across});
  const bool lies_east = span.east >= span.north;
  const int strips = static_cast<int>(std::ceil((lies_east ? span.east : span.north) / cell_m_));
  const int rows = static_cast<int>(std::ceil((lies_east ? span.north : span.east) / cell_m_));
  for (int strip = 0; strip < strips; ++strip) {
    for (int row = 0; row < rows; ++row) {
      const Point place =
          box.low + (lies_east ? Point{row + 0.5, strip + 0.5} : Point{strip + 0.5, row + 0.5}) * cell_m_;
      // A fish also swims where a boat may not.
      if (!inside.contains(place) || !context.planner.wet().outline().contains(place)) continue;
      const auto stop = stop_in_cell(context.planner, place, cell_m_);
      cells_.push_back({place, stop.value_or(place), likelihood(place), 1, stop && inside.contains(*stop)});
    }
  }
}

SearchMap SearchMap::of_area(const HuntContext& context, const chart::Shape& area, const Prior& likelihood) {
  SearchMap map{context, area, likelihood};
  map.area_.emplace(area);
  return map;
}

SearchMap SearchMap::next_round(const HuntContext& context, const chart::Shape& area) const {
  return of_area(context, area, [this](Point place) { return probability_at(place, 1); });
}

SearchMap SearchMap::redrawn(const HuntContext& context, const chart::Shape& area) const {
  SearchMap map = of_area(context, area, [this](Point place) {
    const Cell* cell = cell_at(place);
    return cell != nullptr ? cell->likelihood : 1;
  });
  for (const Silence& silence : silences_) map.note(context, silence);
  return map;
}

SearchMap SearchMap::around(const HuntContext& context, Point centre, double sigma_m) {
  return {context, chart::Shape::point(centre).grown(2.5 * sigma_m),
          [&](Point place) { return std::exp(-dot(place - centre, place - centre) / (2 * sigma_m * sigma_m)); }};
}

std::optional<Point> SearchMap::nearest_stop(Point place) const {
  std::optional<Point> nearest;
  for (const Cell& cell : cells_) {
    if (cell.is_stop && (!nearest || (cell.stop - place).length() < (*nearest - place).length())) nearest = cell.stop;
  }
  return nearest;
}

std::optional<double> SearchMap::way_m(const HuntContext& context, Point stop) const {
  chart::Points way = area_ ? area_->way_between(context.planner, context.boat, stop)
                            : way_between(context.planner, context.boat, stop);
  if (way.empty()) return std::nullopt;
  way.insert(way.begin(), context.boat);
  return chart::length_m(way);
}

void SearchMap::note_silence(const HuntContext& context, Point place) {
  note(context, {place, context.terms.listening_time()});
}

void SearchMap::note(const HuntContext& context, const Silence& silence) {
  constexpr std::size_t most_silences = 4000;
  // A stop that was made for a shorter interval may have fallen between two pings, so it counts only in part.
  const double share = std::min(1.0, to_seconds(silence.lasted) / to_seconds(context.terms.listening_time()));
  for (Cell& cell : cells_) cell.unheard *= 1 - share * chance_between(context, silence.place, cell.place, true);
  if (silences_.size() < most_silences) silences_.push_back(silence);
}

const SearchMap::Cell* SearchMap::cell_at(Point place) const {
  const auto cell = std::ranges::find_if(cells_, [&](const Cell& each) {
    return std::max(std::abs(each.place.north - place.north), std::abs(each.place.east - place.east)) <= cell_m_ / 2;
  });
  return cell != cells_.end() ? &*cell : nullptr;
}

double SearchMap::probability_at(Point place, double off_map) const {
  const Cell* cell = cell_at(place);
  return cell != nullptr ? std::max(least_probability, cell->likelihood * cell->unheard) : off_map;
}

double SearchMap::covered() const {
  double all = 0;
  double left = 0;
  for (const Cell& cell : cells_) {
    all += cell.likelihood;
    left += cell.likelihood * cell.unheard;
  }
  return all > 0 ? 1 - left / all : 0;
}

double SearchMap::freshness(const HuntContext& context, Point place) const {
  double all = 0;
  double left = 0;
  for (const Cell& cell : cells_) {
    const double chance = cell.likelihood * chance_between(context, place, cell.place, false);
    all += chance;
    left += chance * cell.unheard;
  }
  return all > 0 ? left / all : 0;
}

void SearchMap::rule_out(Point stop) {
  for (Cell& cell : cells_) cell.is_stop = cell.is_stop && (cell.stop - stop).length() > 50;
}

std::vector<double> SearchMap::worth_of_cells(const HuntContext& context) const {
  const auto [own_strip, strips] = context.team.share(context.now);
  const auto stops = static_cast<std::size_t>(std::ranges::count_if(cells_, &Cell::is_stop));
  const std::vector<Teammate> teammates = context.team.in_touch(context.now);
  std::vector<double> worth;
  worth.reserve(cells_.size());
  std::size_t stops_passed = 0;
  for (const Cell& cell : cells_) {
    const bool is_own = !area_ || std::min(stops_passed * strips / std::max(stops, 1UL), strips - 1) == own_strip;
    if (cell.is_stop) ++stops_passed;
    double left = cell.likelihood * cell.unheard * (is_own ? 1 : worth_of_others_water);
    for (const Teammate& teammate : teammates) {
      if (teammate.goal && teammate.phase != Phase::end)
        left *= 1 - chance_between(context, *teammate.goal, cell.place, false);
    }
    worth.push_back(left);
  }
  return worth;
}

double SearchMap::gain_at(const HuntContext& context, Point stop, const std::vector<double>& worth,
                          bool heeds_shadows) const {
  double gain = 0;
  for (std::size_t i = 0; i < cells_.size(); ++i)
    gain += worth[i] * chance_between(context, stop, cells_[i].place, heeds_shadows);
  return gain;
}

std::optional<Point> SearchMap::best_stop(const HuntContext& context) {
  constexpr double done_share = 0.9;
  constexpr double least_gain_share = 0.002;
  constexpr double stops_apart_m = 50;
  constexpr double starting_s = 10;
  constexpr std::size_t most_tried = 24;
  if (covered() >= done_share) return std::nullopt;

  const std::vector<double> worth = worth_of_cells(context);
  const double least_gain = least_gain_share * std::transform_reduce(cells_.begin(), cells_.end(), 0.0, std::plus{},
                                                                     std::mem_fn(&Cell::likelihood));
  const auto rate = [&](double gain, double way_m) {
    return gain / (way_m / context.terms.speed_mps + to_seconds(context.terms.listening_time()) + starting_s);
  };
  const std::vector<Teammate> teammates = context.team.in_touch(context.now);
  std::vector<std::pair<double, Point>> candidates;
  for (const Cell& cell : cells_) {
    const auto is_taken = [&](const Teammate& teammate) {
      return (teammate.goal.value_or(teammate.place) - cell.stop).length() < stops_apart_m;
    };
    if (!cell.is_stop || std::ranges::any_of(teammates, is_taken)) continue;
    if (const double gain = gain_at(context, cell.stop, worth, false); gain > least_gain)
      candidates.emplace_back(rate(gain, (cell.stop - context.boat).length()), cell.stop);
  }
  std::ranges::stable_sort(candidates, std::greater{}, &std::pair<double, Point>::first);

  // Shadows and detours are slow to compute, and can only lower a stop's rate. So the stops are tried best first, until
  // no other can win.
  std::optional<Point> best;
  double best_rate = 0;
  std::size_t tried = 0;
  for (const auto& [best_case, stop] : candidates) {
    if (best_case <= best_rate || (best && tried >= most_tried) || tried >= 4 * most_tried) break;
    ++tried;
    const double gain = gain_at(context, stop, worth, true);
    if (gain <= least_gain) rule_out(stop);
    if (gain <= least_gain || rate(gain, (stop - context.boat).length()) <= best_rate) continue;
    const auto length_m = way_m(context, stop);
    if (!length_m || rate(gain, *length_m) <= best_rate) continue;
    best_rate = rate(gain, *length_m);
    best = stop;
  }
  return best;
}

}  // namespace lutra::hunt
