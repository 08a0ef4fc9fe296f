#include "home_tracker.hpp"

#include "imc/msg/home_berth.hpp"
#include "imc/msg/home_position.hpp"
#include "imc/msg/home_route_request.hpp"
#include "imc/msg/plan_service.hpp"
#include "imc/msg/sounded_shoal.hpp"

namespace lutra {
namespace {

void check_position(const std::string& text) {
  if (!text.empty()) parse_position(text);
}

// IMC gives the vehicles of one make neighbouring ids.
bool is_sister(long id, const VesselInfo& vessel) { return id != vessel.id && id >> 4 == vessel.id >> 4; }

std::set<long> sisters_of(const VesselInfo& vessel) {
  const Section* addresses = vessel.config.find("IMC Addresses");
  std::set<long> ids;
  for (const Setting& address : addresses != nullptr ? addresses->settings : std::vector<Setting>{}) {
    if (const long id = std::strtol(address.value.c_str(), nullptr, 0); is_sister(id, vessel)) ids.insert(id);
  }
  return ids;
}

}  // namespace

HomeTracker::HomeTracker(Task* task)
    : way{task->outlet()},
      task_{*task},
      key_{task,
           "Home",
           {.about = "LAT,LON in degrees; empty means where the boat is launched",
            .for_operators = true,
            .check = check_position}},
      berth_{
          task,
          "Berth",
          {.initial = -1,
           .about = "Its own number among boats that share a home or a failsafe's plan, where 0 is the place itself; "
                    "-1 counts the fleet's lower ids",
           .min = -1,
           .max = 100,
           .for_operators = true}},
      berths_{task,
              "Berths",
              {.about = "How many boats may share such a place; 0 counts the fleet's ids",
               .min = 0,
               .max = 100,
               .for_operators = true}},
      fleet_{sisters_of(task->vessel())} {
  task->subscribe<imc::HomePosition>([this](const imc::HomePosition& home) {
    if (home.op != imc::HomePosition::Op::set) return;
    const Position place{home.lat, home.lon};
    place.is_valid() ? give(place, safety::HomeKind::sent) : task_.log_warning("the new home is no place on the globe");
  });
  task->subscribe<imc::PlanService>([this](const imc::PlanService& service) {
    has_planner_ = has_planner_ || service.kind == imc::PlanService::Kind::route;
  });
  task->subscribe<imc::SoundedShoal>([this](const auto&) { way.forget_route(); });
  key_.on_change([this] { follow_key(); });
}

void HomeTracker::give(Position place, safety::HomeKind kind) {
  const std::string why = objection ? objection(place) : "";
  why.empty() ? way.give_home(place, kind)
              : task_.log_warning("the new home {} is not used: {}", format_position(place), why);
}

void HomeTracker::follow_key() {
  if (!key_->empty()) give(parse_position(*key_), safety::HomeKind::configured);
}

void HomeTracker::follow(Position boat, bool is_armed, bool is_returning) {
  for (const auto& [report, header, published_at] : boats_.fresh()) {
    constexpr int lying_cmps = 30;
    if (is_sister(header.source, task_.vessel()) && std::abs(report.speed) < lying_cmps)
      way.hear_boat_at(Position::from_degrees(report.latitude, report.longitude));
  }
  way.follow(boat, is_returning);
  tell_berth();
  if (!is_armed || !has_planner_ || !way.wants_route(boat, task_.now())) return;
  // An answer to an earlier question, for another home, must not pass for this one's.
  task_.cancel(question_);
  question_ = task_.request<imc::RouteReply>(imc::HomeRouteRequest{0, way.home()->lat_rad, way.home()->lon_rad}, 5s,
                                             [this](const auto& route) { way.hear(route); });
}

void HomeTracker::tell_berth() {
  const auto home = shown_home();
  if (!home) return;
  const safety::Berth own = home_berth();
  const std::tuple berth{*home, own.circle, own.circles};
  if (std::exchange(told_berth_, berth) == berth) return;
  task_.publish(imc::HomeBerth{home->lat_rad, home->lon_rad, static_cast<std::uint8_t>(own.circle),
                               static_cast<std::uint8_t>(own.circles)});
}

std::optional<Position> HomeTracker::shown_home() const {
  return way.is_given() || way.way() == nullptr ? way.home() : way.way()->home();
}

bool HomeTracker::take_news() {
  if (way.home() == told_) return false;
  if (!told_ || distance_m(*told_, *way.home()) > 10) task_.log_info("home is {}", format_position(*way.home()));
  told_ = way.home();
  task_.publish(imc::HomePosition{imc::HomePosition::Op::report, told_->lat_rad, told_->lon_rad, 0, -1, -1});
  return true;
}

safety::Berth HomeTracker::berth() const {
  const int circle =
      berth_ < 0 ? static_cast<int>(std::distance(fleet_.begin(), fleet_.lower_bound(task_.vessel().id))) : *berth_;
  return {circle, std::max(circle + 1, berths_ > 0 ? *berths_ : static_cast<int>(fleet_.size()) + 1)};
}

safety::Berth HomeTracker::home_berth() const {
  if (way.is_given()) return berth();
  // A boat that was launched here later may not know that the place is shared. This boat therefore leaves the centre to
  // it, and takes a circle farther out.
  return way.kind() == safety::HomeKind::shared_launch ? safety::Berth{berth().circle + 1, berth().circles + 1}
                                                       : safety::Berth{};
}

}  // namespace lutra
