#include "zone_watch.hpp"

#include "routing/zone_check.hpp"
#include "routing/zone_detours.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

// The guard keeps the boat farther off than this, so only a boat that it could not stop comes so near.
constexpr double breaching_m = 1;
constexpr double guarded_m = 5;

// A new zone that comes nearer is left as if the boat were in it, since the boat has no room to turn there.
constexpr double turning_room_m = 9;
constexpr double clear_of_zones_m = 16;

chart::Points points_of(const safety::Trail* trail, const chart::Plane& plane) {
  chart::Points points;
  for (const Position corner : trail != nullptr ? trail->corners() : std::vector<Position>{})
    points.push_back(plane.to_point(corner));
  return points;
}

std::vector<Position> positions_of(const chart::Points& points, const chart::Plane& plane) {
  std::vector<Position> positions;
  positions.reserve(points.size());
  for (const chart::Point point : points) positions.push_back(plane.to_position(point));
  return positions;
}

// The way out that ends best: where the boat can get home from, and within a console's operational limits.
chart::Points planned_way_out(const routing::RoutePlanner& planner, chart::Point boat, std::optional<Position> home,
                              const safety::Geofence& geofence) {
  const auto leads_home = [&](chart::Point end) {
    if (!home) return true;
    const chart::Point goal = routing::landfall(planner.charted(), end, planner.plane().to_point(*home));
    return static_cast<bool>(planner.passage(end, goal));
  };
  const auto is_best = [&](chart::Point end) {
    const Position place = planner.plane().to_position(end);
    return distance_m(place, geofence.place_inside(place)) < 1 && leads_home(end);
  };
  chart::Points way = routing::way_out_of_zones(planner, boat, is_best);
  if (way.empty()) way = routing::way_out_of_zones(planner, boat, leads_home);
  return way.empty() ? routing::way_out_of_zones(planner, boat, [](chart::Point) { return true; }) : way;
}

}  // namespace

ZoneWatch::ZoneWatch(Task* task, HomeTracker& home, safety::ConditionTracker& conditions,
                     const safety::Geofence& geofence)
    : task_{*task}, home_{home}, conditions_{conditions}, geofence_{geofence} {
  home.objection = [this](Position place) { return objection_to(place); };
}

void ZoneWatch::start() {
  // The grounding supervisor reports what is wrong with a chart.
  chart_.load([this] { take_new_zones(); });
}

const zones::ZoneMap* ZoneWatch::map() const {
  return chart_.planner_or_open_sea() ? chart_.planner_or_open_sea()->zones() : nullptr;
}

std::string ZoneWatch::objection_to(Position home) const {
  if (map() == nullptr) return {};
  const auto barring = map()->barring({map()->plane().to_point(home)}, 0);
  if (!barring.empty()) return "it is " + zones::describe_breach(*barring.front());
  // From inside a zone, the search would take too long for this task.
  if (!boat_ || !map()->permitted().contains(map()->plane().to_point(*boat_))) return {};
  const auto refusal = routing::check_way_home(*chart_.planner_or_open_sea(), {task_.vessel().name, home, boat_});
  return refusal ? refusal->text : "";
}

void ZoneWatch::take_new_zones() {
  if (map() == nullptr && !has_had_zones_) return;
  has_had_zones_ = are_zones_new_ = true;
  way_out_.reset();
  ways_tried_ = 0;
  replan_at_ = next_clearing_ = {};
  home_.way.forget_route();
}

void ZoneWatch::follow(std::optional<Position> boat, imc::HelmRank helm, bool is_rearming) {
  boat_ = boat;
  if (map() == nullptr || helm == imc::HelmRank::disarmed) {
    breach_.reset();
    are_zones_new_ = false;
    is_put_there_ = helm == imc::HelmRank::disarmed && !is_rearming;
  } else if (boat) {
    judge(*boat, helm);
  }
  if (!breach_) {
    way_out_.reset();
    ways_tried_ = 0;
    replan_at_ = {};
  }
  // The row is listed only on a boat that has had zones.
  if (has_had_zones_) {
    conditions_.judge({"In Zone", safety::Action::hold}, 0,
                      breach_ ? std::optional{safety::Trouble{*breach_}} : std::nullopt, task_.now());
  }
  if (map() == nullptr || !boat || helm == imc::HelmRank::disarmed) return;
  breach_ ? follow_way_out(*boat) : clear_way_home();
}

void ZoneWatch::judge(Position boat, imc::HelmRank helm) {
  constexpr double arrived_m = 6;
  const chart::Point place = map()->plane().to_point(boat);
  const double room_m = map()->permitted().clearance_m(place);
  is_put_there_ = room_m < guarded_m && (is_put_there_ || helm == imc::HelmRank::operator_override);
  const double least_m = std::exchange(are_zones_new_, false) ? turning_room_m : breaching_m;
  const bool has_arrived = way_out_ && distance_m(boat, way_out_->home()) < arrived_m;
  if (is_put_there_ || room_m > (way_out_ && !has_arrived ? clear_of_zones_m : std::max(guarded_m, least_m)))
    return breach_.reset();
  const auto barring = map()->barring({place}, room_m < 0 ? 0 : least_m);
  if (barring.empty()) return;
  breach_ = "the boat is " +
            (room_m < 0 ? zones::describe_breach(*barring.front()) : "at the edge of " + barring.front()->describe());
}

void ZoneWatch::follow_way_out(Position boat) {
  constexpr double progress_m = 25;
  constexpr Duration patience = 90s;
  if (way_out_) way_out_->follow(boat, true);
  if (way_out_ && distance_m(boat, progressed_to_) > progress_m) {
    progressed_to_ = boat;
    replan_at_ = task_.now() + patience;
  }
  // A boat that has drifted far from its way, as in a fault, would otherwise sail back to it first.
  const bool has_strayed = way_out_ && distance_m(boat, way_out_->aim()) > progress_m;
  if (is_planning_ || !task_.can_offload() || (task_.now() < replan_at_ && !has_strayed)) return;
  if (has_strayed) --ways_tried_;
  progressed_to_ = boat;
  replan_at_ = task_.now() + patience;
  plan_way_out(boat);
}

// With a chart the planner's way comes first, and without one the boat's own track. If a way gets the boat nowhere,
// the other kind is tried.
void ZoneWatch::plan_way_out(Position boat) {
  const auto& planner = chart_.planner_or_open_sea();
  const bool prefers_track = planner->has_chart() == (ways_tried_++ % 2 != 0);
  is_planning_ = true;
  task_.offload(
      [planner, prefers_track, boat = planner->plane().to_point(boat), home = home_.way.home(), geofence = geofence_,
       track = points_of(home_.way.track(), planner->plane())] {
        chart::Points way = routing::way_back_out(*planner->zones(), track);
        if (!way.empty()) way.insert(way.begin(), boat);
        storage::attempt([&] {
          if (prefers_track && !way.empty()) return;
          if (auto planned = planned_way_out(*planner, boat, home, geofence); !planned.empty())
            way = std::move(planned);
        });
        std::ranges::reverse(way);
        return positions_of(way, planner->plane());
      },
      [this, planner](const std::vector<Position>& corners) {
        is_planning_ = false;
        if (!breach_ || planner != chart_.planner_or_open_sea()) return;
        if (!corners.empty()) return static_cast<void>(way_out_.emplace(corners));
        way_out_.reset();
        if (ways_tried_ == 1) task_.log_warning("{}, and knows no safe way out", *breach_);
      },
      20ms);
}

// The planner may have answered before it had the new zones, and the track was sailed before there were any.
void ZoneWatch::clear_way_home() {
  if (task_.now() < next_clearing_ || is_planning_ || home_.way.track() == nullptr || !task_.can_offload()) return;
  next_clearing_ = task_.now() + 5s;
  const auto& planner = chart_.planner_or_open_sea();
  const chart::Plane& plane = planner->plane();
  const bool has_route = home_.way.way() != home_.way.track();
  if (has_route && !routing::barred_stretches(*map(), points_of(home_.way.way(), plane)).empty())
    home_.way.forget_route();
  chart::Points track = points_of(home_.way.track(), plane);
  if (routing::barred_stretches(*map(), track).empty()) return;
  is_planning_ = true;
  task_.offload(
      [planner, track = std::move(track), home = *home_.way.home()] {
        std::vector<Position> corners;
        storage::attempt(
            [&] { corners = positions_of(routing::track_round_zones(*planner, track), planner->plane()); });
        if (!corners.empty()) corners.front() = home;
        return corners;
      },
      [this](const std::vector<Position>& corners) {
        is_planning_ = false;
        if (!corners.empty()) home_.way.reroute_track(corners);
      },
      20ms);
}

Position ZoneWatch::place_clear(Position place) const {
  if (map() == nullptr || is_put_there_) return place;
  const chart::Point point = map()->plane().to_point(place);
  const double room_m = map()->permitted().clearance_m(point);
  // From deep inside a zone, the straight way out may lead over land.
  if (room_m >= clear_of_zones_m || room_m < -guarded_m) return place;
  return map()->plane().to_position(map()->with_room(point, clear_of_zones_m));
}

}  // namespace lutra
