#include "shore/system.hpp"

#include <algorithm>
#include <climits>
#include <utility>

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
#include "shore/json_text.hpp"

namespace lutra::shore {
namespace {

using State = imc::EntityState::State;

// The worst that its entities, specifications and failsafes say, and the first reason for it.
std::string health_json(const System& system) {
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
    const std::string label = system.labels.contains(id) ? system.labels.at(id) : fmt::format("entity {}", id);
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
  return fmt::format(R"({{"state":"{}","troubles":{},"cause":{}}})",
                     level == 2   ? "error"
                     : level == 1 ? "fault"
                     : is_known   ? "normal"
                                  : "unknown",
                     count, json_string(cause.substr(0, 300)));
}

std::string activity_json(const System& system) {
  std::string json;
  if (const auto* vehicle = system.latest<imc::VehicleState>())
    json += fmt::format(R"(,"mode":{})", json_string(imc::value_name(*vehicle, "op_mode")));
  if (const auto* helm = system.latest<imc::HelmState>()) {
    json += fmt::format(R"(,"armed":{},"helm":{{"rank":{},"holder":{},"reason":{}}})",
                        helm->rank != imc::HelmRank::disarmed, json_string(imc::value_name(*helm, "rank")),
                        json_string(helm->holder), json_string(helm->reason));
  }
  if (const auto* plan = system.latest<imc::PlanControlState>()) {
    const bool is_running = plan->state >= imc::PlanControlState::State::initializing;
    json += fmt::format(
        R"(,"plan":{{"id":{},"running":{},"step":{},"maneuver":{},"progress_percent":{},"left_s":{},"outcome":{}}})",
        json_string(plan->plan_id), is_running, json_string(plan->man_id),
        json_string(plan->man_type == imc::no_message ? "" : imc::Schema::built_in().name_of(plan->man_type)),
        json_number(plan->plan_progress >= 0 ? plan->plan_progress : NAN, 0),
        json_number(plan->plan_eta >= 0 ? static_cast<double>(plan->plan_eta) : NAN, 0),
        json_string(imc::value_name(*plan, "last_outcome")));
  }
  if (const auto* failsafes = system.latest<imc::FailsafeState>();
      failsafes != nullptr && failsafes->has_home == imc::Boolean::true_)
    json += fmt::format(R"(,"home":{{{}}})", json_position({failsafes->home_lat, failsafes->home_lon}));
  return json;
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
  Names items;
  for (const auto& [number, time_s, position] : points_) {
    items.push_back(fmt::format("[{},{:.6f},{:.6f}]", json_number(time_s, 0), degrees(position.lat_rad),
                                degrees(wrap_angle(position.lon_rad))));
  }
  return '[' + join(items, ",") + ']';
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

bool System::is_out_of_reach() const {
  const auto* state = link.as<imc::LinkState>();
  return state != nullptr && state->path.empty();
}

std::string System::json() const {
  std::string json =
      fmt::format(R"({{"id":{},"name":{},"kind":"{}","heard":{},"battery_percent":{},"health":{}{})", id,
                  json_string(name), kind, json_number(heard_s.value_or(NAN), 2),
                  json_number(battery_percent().value_or(NAN), 1), health_json(*this), activity_json(*this));
  if (motion) {
    json +=
        fmt::format(R"(,"position":{{{},"heading_deg":{},"speed_mps":{},"heard":{}}})", json_position(motion->position),
                    json_number(degrees(wrap_angle(motion->heading_rad - pi) + pi), 1),
                    json_number(motion->speed_mps, 2), json_number(motion->heard_s, 2));
  }
  Names rpm;
  for (auto each = streams.lower_bound({imc::Rpm::message_id, 0, INT_MIN});
       each != streams.end() && get<0>(each->first) == imc::Rpm::message_id; ++each)
    rpm.push_back(std::to_string(each->second.latest.message.body.as<imc::Rpm>()->value));
  json += fmt::format(R"(,"rpm":[{}])", join(rpm, ","));
  if (const auto* state = link.as<imc::LinkState>()) {
    json += fmt::format(R"(,"link":{{"path":{},"rate_bps":{},"round_trip_s":{},"loss_percent":{},"waiting":{},)"
                        R"("heard":{:.2f}}})",
                        json_string(state->path), json_number(state->rate, 0), json_number(state->delay, 3),
                        json_number(state->loss, 1), std::uint64_t{state->waiting} + state->spooled, link_heard_s);
  }
  if (!pilot.empty()) json += R"(,"pilot":)" + json_string(pilot);
  return json + '}';
}

}  // namespace lutra::shore
