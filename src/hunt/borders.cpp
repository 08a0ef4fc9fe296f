#include "hunt/borders.hpp"

namespace lutra::hunt {
namespace {

double distance_to_nearest_m(const chart::Points& places, Point from) {
  double least_m = HUGE_VAL;
  for (const Point place : places) least_m = std::min(least_m, (place - from).length());
  return least_m;
}

}  // namespace

bool Borders::follow(const HuntContext& context) {
  std::vector<Teammate> boats = context.team.in_touch(context.now);
  std::erase_if(boats, [](const Teammate& boat) { return boat.phase == Phase::end; });
  const bool misses_someone = context.team.misses_someone(context.now);
  if (!misses_someone) borders_.clear();
  if (borders_.empty()) whole_at_ = context.now;
  for (const Teammate& boat : boats) {
    heard_at_[boat.id] = boat.heard_at;
    borders_.erase(boat.id);
  }

  bool has_drawn = false;
  for (const auto& [id, heard_at] : std::map{heard_at_}) {
    if (std::ranges::count(boats, id, &Teammate::id) > 0) continue;
    heard_at_.erase(id);
    // One that is gone sooner has said that it leaves.
    if (!misses_someone || context.now - heard_at < Team::out_of_touch) continue;
    draw(id, heard_at, context.team.own_id());
    has_drawn = true;
  }
  takes_over_ = boats.size() + 1 >= borders_.size() && context.now - whole_at_ > 30min;

  if (!moments_.empty() && context.now - moments_.back().at < 1s) return has_drawn;
  Moment& moment = moments_.emplace_back(Moment{context.now, {{context.team.own_id(), context.boat}}});
  for (const Teammate& boat : boats) moment.places[boat.id] = boat.place_at(context.now);
  while (context.now - moments_.front().at > 2 * Team::out_of_touch) moments_.pop_front();
  return has_drawn;
}

void Borders::draw(imc::SystemId silent, Instant heard_at, imc::SystemId own_id) {
  // The two sides' ideas of a place differ by what a boat sails between two reports.
  constexpr double widest_margin_m = 50;
  constexpr double margin_share = 0.3;
  const auto moment = std::ranges::find_if(
      moments_, [&](const Moment& each) { return each.at >= heard_at && each.places.contains(silent); });
  if (moment == moments_.end()) return;
  Border border{.silent = moment->places.at(silent)};
  for (const auto& [id, place] : moment->places) {
    // Boats that fell silent together were last heard a few seconds apart.
    const auto heard = heard_at_.find(id);
    if (id == own_id || (heard != heard_at_.end() && heard->second > heard_at + Team::out_of_touch / 2))
      border.own.push_back(place);
  }
  border.margin_m = std::min(widest_margin_m, margin_share * distance_to_nearest_m(border.own, border.silent));
  borders_[silent] = std::move(border);
  refuge_ = moment->places.at(own_id);
}

double Borders::spare_m(Point place) const {
  double least_m = HUGE_VAL;
  for (const auto& [id, border] : borders_) {
    const double nearer_m = (place - border.silent).length() - distance_to_nearest_m(border.own, place);
    least_m = std::min(least_m, nearer_m - border.margin_m);
  }
  return least_m;
}

bool Borders::allow(Point from, const chart::Points& way) const {
  constexpr double step_m = 20;
  constexpr double slack_m = 2;
  if (borders_.empty() || takes_over_) return true;
  const double least_m = std::min(spare_m(from), 0.0) - slack_m;
  for (const Point to : way) {
    const int steps = 1 + static_cast<int>((to - from).length() / step_m);
    for (int step = 1; step <= steps; ++step) {
      if (spare_m(from + (to - from) * (static_cast<double>(step) / steps)) < least_m) return false;
    }
    from = to;
  }
  return true;
}

std::optional<Point> Borders::cut_short(Point from, Point goal) const {
  constexpr double step_m = 25;
  if (allow(from, {goal})) return goal;
  const NorthEast step = (goal - from) * (step_m / (goal - from).length());
  std::optional<Point> end;
  for (int steps = 1; steps * step_m < (goal - from).length(); ++steps) {
    const Point next = from + step * steps;
    if (!is_own(next)) break;
    end = next;
  }
  return end;
}

}  // namespace lutra::hunt
