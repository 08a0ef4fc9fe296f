#include "safety/way_home.hpp"

#include <algorithm>
#include <utility>

#include "imc/msg/plan_maneuver.hpp"
#include "imc/msg/plan_specification.hpp"
#include "mission/route.hpp"

namespace lutra::safety {
namespace {

constexpr double moved_m = 20;
constexpr double same_launch_m = 15;

// A boat that is farther out with no charted way back is off its chart, and not leaving a shallow quay.
constexpr double quay_m = 300;

std::vector<Position> corners_of(const imc::PlanSpecification& route, Position from) {
  std::vector corners{from};
  for (const imc::Any& item : route.maneuvers) {
    const auto* step = item.as<imc::PlanManeuver>();
    if (const auto leg = step != nullptr ? mission::route_of(step->data) : std::nullopt)
      corners.insert(corners.end(), leg->waypoints.begin(), leg->waypoints.end());
  }
  std::ranges::reverse(corners);
  return corners;
}

}  // namespace

void WayHome::forget_route() {
  route_.reset();
  asked_.reset();
  next_question_ = {};
  is_refused_ = false;
  trusts_routes_ = true;
}

void WayHome::give_home(Position place) {
  given_ = place;
  kind_ = HomeKind::given;
  is_fixed_ = true;
  if (track_) track_ = track_->from(place);
  forget_route();
}

void WayHome::launch(Position boat) {
  if (!track_) track_.emplace(std::array{given_.value_or(boat), boat});
}

void WayHome::restore(const Trail& track, HomeKind kind) {
  track_ = track;
  kind_ = kind;
  is_fixed_ = true;
  if (given_) give_home(*given_);
}

void WayHome::hear_boat_at(Position place) {
  if (track_ && kind_ == HomeKind::launch && distance_m(place, track_->home()) < same_launch_m)
    kind_ = HomeKind::shared_launch;
}

void WayHome::follow(Position boat, bool is_returning) {
  if (route_) route_->follow(boat, is_returning);
  if (track_) track_->follow(boat, is_returning && !route_);
}

std::optional<Position> WayHome::question(Position boat, Instant now) {
  if (!track_ || !trusts_routes_ || asked_ || now < next_question_) return std::nullopt;
  if (route_ && distance_m(routed_from_, boat) < moved_m) return std::nullopt;
  is_fixed_ = is_fixed_ || distance_m(boat, track_->home()) > quay_m;
  next_question_ = now + (is_fixed_ ? 10s : 2s);
  asked_ = {boat, !is_fixed_ && is_refused_ ? boat : track_->home()};
  return asked_->to;
}

void WayHome::hear(const std::optional<imc::RouteReply>& answer) {
  const auto asked = std::exchange(asked_, std::nullopt);
  if (!asked || !answer) return;
  const auto* route = answer->plan.as<imc::PlanSpecification>();
  const bool was_refused = std::exchange(is_refused_, route == nullptr);
  if (is_refused_ && !was_refused && is_fixed_)
    outlet_.warn("the chart has no way home from here, so the boat would go back the way it came: " + answer->info);
  if (is_refused_) return;
  if (asked->to != track_->home()) track_ = track_->from(asked->to);
  route_.emplace(corners_of(*route, asked->from));
  routed_from_ = asked->from;
  is_fixed_ = true;
}

void WayHome::distrust_route() {
  if (!route_) return;
  outlet_.warn("the charted way home is blocked, so the boat goes back the way it came");
  forget_route();
  trusts_routes_ = false;
}

}  // namespace lutra::safety
