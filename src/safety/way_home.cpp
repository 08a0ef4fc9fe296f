#include "safety/way_home.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "imc/msg/plan_maneuver.hpp"
#include "imc/msg/plan_specification.hpp"
#include "mission/route.hpp"

namespace lutra::safety {
namespace {

constexpr double moved_m = 20;
constexpr double same_launch_m = 15;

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
  asked_from_.reset();
  next_question_ = {};
  is_refused_ = false;
  trusts_routes_ = true;
}

bool WayHome::is_mistake(Position home, Position boat) {
  const double range_m = distance_m(home, boat);
  if (range_m <= farthest_home_m) return false;
  outlet_.warn(fmt::format("the home {} is {:.0f} km away, and is not used", format_position(home), range_m / 1000));
  return true;
}

void WayHome::give_home(Position place, HomeKind kind) {
  if (boat_ && is_mistake(place, *boat_)) return;
  if (track_ && !is_given()) launch_track_ = track_;
  given_ = place;
  kind_ = kind;
  if (track_) track_ = (launch_track_ ? launch_track_ : track_)->from(place);
  forget_route();
}

void WayHome::launch(Position boat) {
  if (track_) return;
  if (given_ && is_mistake(*given_, boat)) {
    given_.reset();
    kind_ = HomeKind::launch;
  }
  track_.emplace(std::array{given_.value_or(boat), boat});
  if (given_) launch_track_.emplace(std::array{boat});
}

void WayHome::restore(std::span<const Position> corners, HomeKind kind) {
  // A home that was sent by message takes precedence over the key, also after a restart.
  const bool keeps_own = given_ && (kind_ == HomeKind::sent || kind != HomeKind::sent);
  const auto own = std::pair{given_, kind_};
  if (corners.size() > 1 || kind < HomeKind::configured) track_.emplace(corners);
  kind_ = kind;
  given_ = is_given() ? std::optional{corners.front()} : std::nullopt;
  if (keeps_own) give_home(*own.first, own.second);
}

void WayHome::hear_boat_at(Position place) {
  if (track_ && kind_ == HomeKind::launch && distance_m(place, track_->home()) < same_launch_m)
    kind_ = HomeKind::shared_launch;
}

void WayHome::follow(Position boat, bool is_returning) {
  boat_ = boat;
  if (route_) route_->follow(boat, is_returning);
  if (track_) track_->follow(boat, is_returning && !route_);
  if (launch_track_) launch_track_->follow(boat, false);
}

bool WayHome::wants_route(Position boat, Instant now) {
  if (!track_ || !trusts_routes_ || asked_from_ || now < next_question_) return false;
  if (route_ && distance_m(routed_from_, boat) < moved_m) return false;
  next_question_ = now + 10s;
  asked_from_ = boat;
  return true;
}

void WayHome::hear(const std::optional<imc::RouteReply>& answer) {
  const auto from = std::exchange(asked_from_, std::nullopt);
  if (!from || !answer) return;
  const auto* route = answer->plan.as<imc::PlanSpecification>();
  const bool was_refused = std::exchange(is_refused_, route == nullptr);
  if (is_refused_ && !was_refused && distance_m(*from, track_->home()) > moved_m)
    outlet_.warn("the chart has no way home from here, so the boat would go back the way it came: " + answer->info);
  if (is_refused_) return;
  route_.emplace(corners_of(*route, *from));
  routed_from_ = *from;
}

void WayHome::reroute_track(std::span<const Position> corners) {
  if (track_ && corners.front() == track_->home()) track_.emplace(corners);
}

void WayHome::distrust() {
  if (route_) {
    outlet_.warn("the charted way home is blocked, so the boat goes back the way it came");
  } else if (launch_track_) {
    outlet_.warn("the way to the given home is blocked, so the launch is home again");
    track_ = std::exchange(launch_track_, std::nullopt);
    given_.reset();
    kind_ = HomeKind::launch;
  }
  forget_route();
  trusts_routes_ = false;
}

}  // namespace lutra::safety
