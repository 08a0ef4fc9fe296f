#include "shore/system.hpp"

#include <algorithm>
#include <climits>
#include <utility>

#include <nlohmann/json.hpp>

#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/health_rating.hpp"
#include "imc/msg/health_summary.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/state_report.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "imc/reflection.hpp"
#include "shore/json.hpp"

namespace lutra::shore {
namespace {

using State = imc::EntityState::State;

// The worst state among the system's failsafes, entities and health ratings, with the first cause of that severity.
Json health_json(const System& system) {
  constexpr double stale_after_s = 30;
  int level = 0;
  int count = 0;
  std::string cause;
  const auto note = [&](int severity, const std::string& text) {
    ++count;
    if (severity > level) cause = text;
    level = std::max(level, severity);
  };
  if (const auto* failsafes = system.latest<imc::FailsafeState>(); failsafes != nullptr && !failsafes->acting.empty())
    note(1, fmt::format("{}: {}", failsafes->acting, failsafes->doing));
  for (const auto& [id, entity] : system.entities) {
    const std::string label = system.label_of(id);
    if (entity.is_silent) note(2, label + " is silent");
    if (!entity.is_silent && entity.state.state >= State::fault)
      note(entity.state.state == State::fault ? 1 : 2, fmt::format("{}: {}", label, entity.state.description));
  }
  const auto* summary = system.latest<imc::HealthSummary>();
  for (const imc::Any& item : summary != nullptr ? summary->ratings : std::vector<imc::Any>{}) {
    const auto* rating = item.as<imc::HealthRating>();
    if (rating != nullptr && rating->rating >= imc::HealthRating::Rating::low)
      note(1, fmt::format("{} is {}", rating->path, imc::value_name(item, "rating")));
  }
  const bool is_known =
      !system.entities.empty() && system.heard_s.value_or(0) - system.entities_heard_s < stale_after_s;
  const std::array states{is_known ? "normal" : "unknown", "fault", "error"};
  return {{"state", states.at(level)}, {"troubles", count}, {"cause", cause.substr(0, 300)}};
}

void add_activity(const System& system, Json& json) {
  if (const auto* vehicle = system.latest<imc::VehicleState>()) json["mode"] = imc::value_name(*vehicle, "op_mode");
  if (const auto* helm = system.latest<imc::HelmState>()) {
    json["armed"] = helm->rank != imc::HelmRank::disarmed;
    json["helm"] = {{"rank", imc::value_name(*helm, "rank")}, {"holder", helm->holder}, {"reason", helm->reason}};
  }
  if (const auto* plan = system.latest<imc::PlanControlState>()) {
    json["plan"] = {
        {"id", plan->plan_id},
        {"running", plan->state >= imc::PlanControlState::State::initializing},
        {"step", plan->man_id},
        {"maneuver", plan->man_type == imc::no_message ? "" : imc::Schema::built_in().name_of(plan->man_type)},
        {"progress_percent", rounded(plan->plan_progress >= 0 ? plan->plan_progress : NAN, 0)},
        {"left_s", plan->plan_eta >= 0 ? Json(plan->plan_eta) : Json{}},
        {"outcome", imc::value_name(*plan, "last_outcome")}};
  }
  if (const auto* failsafes = system.latest<imc::FailsafeState>();
      failsafes != nullptr && failsafes->has_home == imc::Boolean::true_)
    json["home"] = with_position({}, {failsafes->home_lat, failsafes->home_lon});
}

}  // namespace

void TrackHistory::add(Position position, double time_s) {
  constexpr double least_step_m = 4;
  if (!points_.empty() && distance_m(points_.back().position, position) < least_step_m) return;
  points_.push_back({points_.empty() ? 1 : points_.back().number + 1, time_s, position});
  if (points_.size() > capacity) points_.pop_front();
}

void TrackHistory::restore(const std::vector<Point>& earlier) {
  if (earlier.empty()) return;
  last_taken_ = earlier.back().number;
  for (const Point& point : std::exchange(points_, {earlier.begin(), earlier.end()})) add(point.position, point.time_s);
}

std::vector<TrackHistory::Point> TrackHistory::take_new(bool all) {
  const auto first = all ? points_.begin() : std::ranges::upper_bound(points_, last_taken_, {}, &Point::number);
  if (!points_.empty()) last_taken_ = points_.back().number;
  return {first, points_.end()};
}

std::string TrackHistory::json() const {
  Json items = Json::array();
  for (const auto& [number, time_s, position] : points_) {
    items.push_back(
        {rounded(time_s, 0), rounded(degrees(position.lat_rad), 6), rounded(degrees(wrap_angle(position.lon_rad)), 6)});
  }
  return to_line(items);
}

const System::Heard* System::latest(std::uint16_t type) const {
  const Heard* newest = nullptr;
  for (auto each = streams.lower_bound({type, 0, INT_MIN}); each != streams.end() && get<0>(each->first) == type;
       ++each) {
    if (newest == nullptr || each->second.latest.at_s > newest->at_s) newest = &each->second.latest;
  }
  return newest;
}

std::optional<double> System::battery_percent() const {
  const Heard* level = latest(imc::FuelLevel::message_id);
  const Heard* report = latest(imc::StateReport::message_id);
  const double reported = report != nullptr ? imc::number_in(report->message.body, "fuel").value_or(-1) : -1;
  if (reported >= 0 && (level == nullptr || report->at_s > level->at_s + 30)) return reported;
  return level != nullptr ? latest<imc::FuelLevel>()->value : earlier_battery_percent;
}

std::string System::label_of(imc::EntityId entity) const {
  return labels.contains(entity) ? labels.at(entity) : fmt::format("entity {}", entity);
}

bool System::is_out_of_reach() const {
  const auto* state = link.as<imc::LinkState>();
  return state != nullptr && state->path.empty();
}

Json System::json() const {
  Json json{{"id", id},
            {"name", name},
            {"kind", kind},
            {"heard", rounded(heard_s.value_or(NAN), 2)},
            {"battery_percent", rounded(battery_percent().value_or(NAN), 1)}};
  // An object that outgrows its room copies all of its members.
  json.get_ref<Json::object_t&>().reserve(16);
  json["health"] = health_json(*this);
  add_activity(*this, json);
  if (motion) {
    json["position"] = with_position({{"heading_deg", rounded(degrees(wrap_angle(motion->heading_rad - pi) + pi), 1)},
                                      {"speed_mps", rounded(motion->speed_mps, 2)},
                                      {"heard", rounded(motion->heard_s, 2)}},
                                     motion->position);
  }
  Json& rpm = json["rpm"] = Json::array();
  for (auto each = streams.lower_bound({imc::Rpm::message_id, 0, INT_MIN});
       each != streams.end() && get<0>(each->first) == imc::Rpm::message_id; ++each)
    rpm.push_back(each->second.latest.message.body.as<imc::Rpm>()->value);
  if (const auto* state = link.as<imc::LinkState>()) {
    json["link"] = {{"path", state->path},
                    {"rate_bps", rounded(state->rate, 0)},
                    {"round_trip_s", rounded(state->delay, 3)},
                    {"loss_percent", rounded(state->loss, 1)},
                    {"waiting", std::uint64_t{state->waiting} + state->spooled},
                    {"heard", rounded(link_heard_s, 2)}};
  }
  if (!pilot.empty()) json["pilot"] = pilot;
  return json;
}

}  // namespace lutra::shore
