#include "health/way_home.hpp"

#include <algorithm>
#include <utility>

#include "health/failsafe_pilot.hpp"
#include "imc/msg/route_request.hpp"

namespace lutra::health {

void WayHome::set_home(Position place, bool is_fixed) {
  home_ = place;
  is_fixed_ = is_fixed;
  way_.reset();
  asked_from_.reset();
  next_question_ = {};
}

void WayHome::follow(Position boat, bool has_planner, Instant now) {
  constexpr double moved_m = 20;
  if (!home_ || !has_planner || now < next_question_ || (way_ && distance_m(way_->from, boat) < moved_m)) return;
  if (!is_fixed_ && is_refused_) home_ = boat;
  next_question_ = now + (is_fixed_ ? 10s : 2s);
  asked_from_ = boat;
  // The pilot's ids count up from one, so these count down.
  outlet_.send(
      imc::RouteRequest{--request_id_, std::string{FailsafePilot::return_plan}, home_->lat_rad, home_->lon_rad});
}

void WayHome::hear(const imc::RouteReply& route) {
  if (!asked_from_ || route.request_id != request_id_) return;
  const bool was_refused = std::exchange(is_refused_, !route.plan);
  if (is_refused_ && !was_refused && is_fixed_) outlet_.warn("the chart has no way home from here: " + route.info);
  if (is_refused_) return;
  way_ = {*asked_from_, route.length};
  is_fixed_ = true;
}

std::optional<double> WayHome::length_m(Position boat) const {
  if (!home_) return std::nullopt;
  if (way_) return way_->length_m + distance_m(way_->from, boat);
  return distance_m(boat, *home_) * (is_refused_ ? 1.5 : 1);
}

}  // namespace lutra::health
