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

// What is believed before a search: that the tag lies still, moves, or is heard at only `faint_range_share` of the
// range.
constexpr double still_share = 0.5;
constexpr double moving_share = 0.35;
constexpr double faint_share = 0.15;
constexpr double faint_range_share = 0.35;

// Land seldom hides what is so near.
double faint_chance_between(const HuntContext& context, Point stop, Point tag) {
  return chance_between(context, stop, stop + (tag - stop) * (1 / faint_range_share), false);
}

}  // namespace

SearchMap::SearchMap(const HuntContext& context, const chart::Shape& area, const Prior& likelihood)
    : moved_at_{context.now}, area_{area} {
  const chart::Box box = area.bounds();
  const chart::Outline& inside = area_.outline();
  const Point span = box.span();
  const double fine_enough_m = std::min(context.terms.hearing_range_m / 6, std::sqrt(area.area_m2() / fewest_cells));
  cell_m_ = std::max(
      {fine_enough_m, std::sqrt(area.area_m2() / most_cells), std::max(span.north, span.east) / most_cells_across});
  const bool lies_east = span.east >= span.north;
  const int strips = static_cast<int>(std::ceil((lies_east ? span.east : span.north) / cell_m_));
  const int rows = static_cast<int>(std::ceil((lies_east ? span.north : span.east) / cell_m_));
  corner_ = box.low;
  cells_north_ = lies_east ? rows : strips;
  cells_east_ = lies_east ? strips : rows;
  lattice_.assign(static_cast<std::size_t>(strips) * static_cast<std::size_t>(rows), -1);
  for (int strip = 0; strip < strips; ++strip) {
    for (int row = 0; row < rows; ++row) {
      const Point place =
          box.low + (lies_east ? Point{row + 0.5, strip + 0.5} : Point{strip + 0.5, row + 0.5}) * cell_m_;
      // A fish also swims where a boat may not.
      if (!inside.contains(place) || !context.planner.wet().outline().contains(place)) continue;
      // The middle may lie just beside a narrow channel.
      const auto stop = safe_stop_near(context.planner, place, 0.6 * cell_m_);
      lattice_[lies_east ? row * strips + strip : strip * rows + row] = static_cast<int>(cells_.size());
      cells_.push_back({place, stop.value_or(place), likelihood(place), 1, stop && inside.contains(*stop)});
    }
  }
}

SearchMap SearchMap::of_area(const HuntContext& context, const chart::Shape& area, const Prior& likelihood) {
  return {context, area, likelihood};
}

SearchMap SearchMap::next_round(const HuntContext& context, const chart::Shape& area) const {
  SearchMap map = of_area(context, area, [this](Point place) { return probability_at(place, 1); });
  for (Cell& cell : map.cells_) {
    const Cell* before = cell_at(cell.place);
    if (before == nullptr) continue;
    cell.moving = std::max(before->moving, least_probability);
    cell.faint = std::max(before->faint, least_probability);
  }
  return map;
}

SearchMap SearchMap::redrawn(const HuntContext& context, const chart::Shape& area) const {
  SearchMap map = of_area(context, area, [this](Point place) {
    const Cell* cell = cell_at(place);
    return cell != nullptr ? cell->likelihood : 1;
  });
  for (const Silence& silence : silences_) map.note(context, silence);
  return map;
}

std::optional<Point> SearchMap::nearest_stop(Point place) const {
  std::optional<Point> nearest;
  for (const Cell& cell : cells_) {
    if (cell.is_stop && (!nearest || (cell.stop - place).length() < (*nearest - place).length())) nearest = cell.stop;
  }
  return nearest;
}

std::optional<double> SearchMap::way_m(const HuntContext& context, Point stop) const {
  chart::Points way = area_.way_between(context.planner, context.boat, stop);
  if (way.empty()) return std::nullopt;
  way.insert(way.begin(), context.boat);
  return chart::length_m(way);
}

void SearchMap::note_silence(const HuntContext& context, Point place) {
  let_fish_move(context);
  note(context, {place, context.terms.listening_time()});
}

void SearchMap::note(const HuntContext& context, const Silence& silence) {
  constexpr std::size_t most_silences = 4000;
  // A stop that was made for a shorter interval may have fallen between two pings, so it counts only in part.
  const double share = std::min(1.0, to_seconds(silence.lasted) / to_seconds(context.terms.listening_time()));
  for (Cell& cell : cells_) {
    const double chance = chance_between(context, silence.place, cell.place, true);
    if (chance == 0) continue;
    cell.unheard *= 1 - share * chance;
    cell.moving *= 1 - share * chance;
    cell.faint *= 1 - share * faint_chance_between(context, silence.place, cell.place);
  }
  if (silences_.size() < most_silences) silences_.push_back(silence);
}

const SearchMap::Cell* SearchMap::cell_at(int north, int east) const {
  if (north < 0 || north >= cells_north_ || east < 0 || east >= cells_east_) return nullptr;
  const int index = lattice_[north * cells_east_ + east];
  return index >= 0 ? &cells_[index] : nullptr;
}

const SearchMap::Cell* SearchMap::cell_at(Point place) const {
  const auto index = [&](double way_m) { return static_cast<int>(std::clamp(std::floor(way_m / cell_m_), -1.0, 1e6)); };
  return cell_at(index(place.north - corner_.north), index(place.east - corner_.east));
}

// Each cell takes the mean of the places that a fish could have come from. Half of the fish go with the current.
void SearchMap::let_fish_move(const HuntContext& context) {
  constexpr double swimming_mps = 0.4;
  constexpr double least_span_s = 300;
  constexpr double longest_span_s = 1800;
  constexpr double outside = 0.5;  // The chance of a fish just off the map, beside that of one on it before the search.
  constexpr int bearings = 12;
  const double span_s = std::min(to_seconds(context.now - moved_at_), longest_span_s);
  if (span_s < std::clamp(cell_m_ / swimming_mps, least_span_s, longest_span_s)) return;
  moved_at_ = context.now;
  std::vector<Cell> after = cells_;
  for (Cell& cell : after) {
    double moving = 0;
    double faint = 0;
    for (int i = 0; i < bearings; ++i) {
      const NorthEast velocity_mps =
          NorthEast::polar(swimming_mps, 2 * pi * i / bearings) + (i % 2 == 0 ? context.drift_mps : NorthEast{});
      const Point from = cell.place - velocity_mps * span_s;
      const Cell* source = cell_at(from);
      if (source == nullptr && !context.planner.wet().outline().contains(from)) source = &cell;
      moving += source != nullptr ? source->moving : outside;
      faint += source != nullptr ? source->faint : outside;
    }
    cell.moving = moving / bearings;
    cell.faint = (cell.faint + faint / bearings) / 2;
  }
  cells_ = std::move(after);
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

std::vector<SearchMap::Worth> SearchMap::worth_of_cells(const HuntContext& context) const {
  const auto [own_strip, strips] = context.team.share(context.now);
  const auto stops = static_cast<std::size_t>(std::ranges::count_if(cells_, &Cell::is_stop));
  const std::vector<Teammate> teammates = context.team.in_touch(context.now);
  std::vector<Worth> worth;
  worth.reserve(cells_.size());
  std::size_t stops_passed = 0;
  for (const Cell& cell : cells_) {
    const bool is_own = std::min(stops_passed * strips / std::max(stops, 1UL), strips - 1) == own_strip;
    if (cell.is_stop) ++stops_passed;
    const double share = is_own ? 1 : worth_of_others_water;
    Worth left{share * (still_share * cell.likelihood * cell.unheard + moving_share * cell.moving),
               share * faint_share * cell.faint};
    for (const Teammate& teammate : teammates) {
      if (!teammate.goal || teammate.phase == Phase::end) continue;
      left.far *= 1 - chance_between(context, *teammate.goal, cell.place, false);
      left.near *= 1 - faint_chance_between(context, *teammate.goal, cell.place);
    }
    worth.push_back(left);
  }
  return worth;
}

double SearchMap::gain_at(const HuntContext& context, Point stop, const std::vector<Worth>& worth,
                          bool heeds_shadows) const {
  double gain = 0;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const double chance = chance_between(context, stop, cells_[i].place, heeds_shadows);
    if (chance > 0)
      gain += worth[i].far * chance + worth[i].near * faint_chance_between(context, stop, cells_[i].place);
  }
  return gain;
}

std::optional<Point> SearchMap::best_stop(const HuntContext& context) {
  constexpr double done_share = 0.9;
  constexpr double least_gain_share = 0.002;
  constexpr double stops_apart_m = 50;
  constexpr double starting_s = 10;
  constexpr std::size_t most_tried = 24;
  if (covered() >= done_share) return std::nullopt;

  const std::vector<Worth> worth = worth_of_cells(context);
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
