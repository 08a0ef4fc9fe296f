#include "traffic/give_way.hpp"

#include <algorithm>

namespace lutra::traffic {
namespace {

// A boat acts inside the berth, aims for more, and goes back to its task in between.
constexpr double wary_berth = 1.1;
constexpr double aimed_berth = 1.25;
constexpr double wary_lookahead = 1.25;

constexpr double abaft_the_beam_rad = radians(112.5);
constexpr double head_on_rad = radians(10);

// Costs are in units of the speed that is lost, so stopping costs one, and so does a turn of 60°.
constexpr double intrusion_cost = 10;
constexpr double port_turn_cost = 1;
constexpr double slight_port_turn_cost = 0.15;
constexpr double crossing_ahead_cost = 1.5;
constexpr double waiting_in_vain_cost = 1.6;
constexpr double retreat_cost = 0.3;
constexpr double stirring_cost = 0.2;
constexpr double slight_change_cost = 0.2;
constexpr double wavering_cost = 1.1;
constexpr double slowing_cost = 0.3;
constexpr double cramped_cost = 0.5;

constexpr int directions = 36;
constexpr double stopping_m = 8;
constexpr double shortest_run_m = 2;
constexpr double useful_run_m = 15;

// Each bearing is off the bow of the one that sees the other.
bool must_give_way(double bearing_of_other_rad, double bearing_from_other_rad) {
  return std::abs(bearing_of_other_rad) <= abaft_the_beam_rad &&
         (bearing_of_other_rad > -head_on_rad || std::abs(bearing_from_other_rad) > abaft_the_beam_rad);
}

std::optional<Contact> first_conflict(const Forecast& forecast, const std::vector<Threat>& threats, double berth_share,
                                      double lookahead_share, double longest_s) {
  std::optional<Contact> first;
  double first_s = HUGE_VAL;
  for (const auto& [contact, berth_m, lookahead_s, weight] : threats) {
    const auto found = approaches(forecast, contact, std::min(lookahead_share * lookahead_s, longest_s));
    const double kept_m = berth_share * berth_m + contact.doubt_m;
    const auto inside =
        std::ranges::find_if(found, [&](const ClosestApproach& each) { return each.distance_m < kept_m; });
    if (inside == found.end() || first_s <= inside->time_s) continue;
    // To be inside is no conflict for a boat that is on its way out.
    constexpr double noise_m = 0.5;
    const double least_m = std::ranges::min(found, {}, &ClosestApproach::distance_m).distance_m;
    const bool is_leaving = least_m > contact.distance_m() - noise_m &&
                            found.back().distance_m > std::min(kept_m, contact.distance_m() + noise_m);
    if (!is_leaving) std::tie(first, first_s) = std::pair{contact, inside->time_s};
  }
  return first;
}

// What a course costs by the rules of the road, for a boat that wanted another.
double breach_of_rules(double turn_rad, double wanted_rad, const std::optional<Contact>& cause) {
  if (turn_rad > -0.01) return 0;
  const bool is_met = cause && cause->is_under_way &&
                      std::abs(wrap_angle(cause->stern_m.bearing_rad() - wanted_rad)) <= abaft_the_beam_rad;
  return is_met ? port_turn_cost : slight_port_turn_cost;
}

}  // namespace

bool stands_on(const Contact& other, std::optional<double> own_course_rad) {
  if (!other.gives_way) return false;
  if (!own_course_rad) return true;
  const double of_other_rad = wrap_angle(other.stern_m.bearing_rad() - *own_course_rad);
  const double from_other_rad = wrap_angle(other.stern_m.bearing_rad() + pi - other.velocity_mps.bearing_rad());
  return !must_give_way(of_other_rad, from_other_rad) && must_give_way(from_other_rad, of_other_rad);
}

GiveWay::GiveWay(const OwnMotion& own, std::vector<Threat> threats) : own_{own}, threats_{std::move(threats)} {
  for (const Threat& threat : threats_) span_s_ = std::max(span_s_, foresight * threat.lookahead_s);
}

std::optional<Contact> GiveWay::conflict(const Intent& intent, bool is_wary) const {
  if (!is_wary) return first_conflict({own_, intent, span_s_}, threats_, 1, 1, span_s_);
  const auto found = first_conflict({own_, intent, span_s_}, threats_, wary_berth, wary_lookahead, span_s_);
  if (found || intent.points_m.size() < 2) return found;
  // Others see only the course that it turns back on, and must not be alarmed by that.
  constexpr double seen_s = 15;
  const Intent seen{{NorthEast::polar(seen_s * intent.speed_mps, intent.points_m[0].bearing_rad())}, intent.speed_mps};
  return first_conflict({own_, seen, seen_s}, threats_, aimed_berth, HUGE_VAL, seen_s);
}

std::optional<Contact> GiveWay::imminent_conflict() const {
  constexpr double span_s = 4;
  constexpr double berth_share = 0.9;
  const OwnMotion unchanged{own_.velocity_mps, own_.heading_rad, own_.velocity_mps};
  return first_conflict({unchanged, {}, span_s}, threats_, berth_share, 1, span_s);
}

bool GiveWay::is_taken(NorthEast place_m) const {
  return std::ranges::any_of(threats_, [&](const Threat& threat) {
    const Contact& other = threat.contact;
    const double distance_m = (chart::nearest_on_segment(place_m, other.stern_m, other.bow_m) - place_m).length();
    return !other.is_under_way && distance_m - other.radius_m < wary_berth * threat.berth_m + other.doubt_m;
  });
}

// A ship is followed until it has passed, or running before it would seem a way out.
double GiveWay::span_for(const std::optional<Contact>& cause) const {
  return cause && cause->kind == Contact::Kind::ship ? 2 * span_s_ : span_s_;
}

double GiveWay::risk(const Intent& intent, const std::optional<Contact>& cause) const {
  const Forecast forecast{own_, intent, span_for(cause)};
  double total = 0;
  for (const auto& [contact, berth_m, lookahead_s, weight] : threats_) {
    const double aimed_m = aimed_berth * berth_m + contact.doubt_m;
    const bool is_followed = contact.kind == Contact::Kind::ship && cause && cause->key() == contact.key();
    const auto found = approaches(forecast, contact, is_followed ? span_for(cause) : foresight * lookahead_s);
    double worst = 0;
    double soon = 0;
    for (const ClosestApproach& each : found) {
      const double depth = std::max(0.0, aimed_m - each.distance_m) / aimed_m;
      const double cost = depth * (1 + 4 * depth);
      worst = std::max(worst, cost / (is_followed ? 1.5 : 1 + each.time_s / lookahead_s));
      if (each.time_s < lookahead_s / 2) soon += cost;
    }
    // The worst is the same for every way out of a boat that is inside already, so the time there counts too.
    total += weight * intrusion_cost * (worst + soon / 6);

    // A boat that is nearly dead ahead of a ship has no side yet, and takes the one that the rules give.
    const double off_track_m = std::abs(cross(contact.velocity_mps, contact.bow_m));
    if (contact.kind == Contact::Kind::ship && off_track_m > berth_m / 3 * contact.velocity_mps.length() &&
        std::ranges::any_of(found, &ClosestApproach::crosses_ahead))
      total += weight * crossing_ahead_cost;
  }
  return total;
}

std::optional<NorthEast> GiveWay::choose(const Wish& wish, const SeaRoom& room) const {
  const auto& cause = wish.cause;
  const double top_mps = std::max(wish.top_speed_mps, wish.speed_mps);
  // A boat that only wants to lie still leaves square to the other's track, by its port side if both are as good.
  double wanted_rad = wish.goal_m ? wish.goal_m->bearing_rad() : own_.heading_rad;
  double usual_mps = wish.speed_mps;
  if (!wish.goal_m && cause) {
    const bool is_to_starboard = cross(cause->velocity_mps, cause->bow_m) > cause->velocity_mps.length();
    wanted_rad = cause->is_under_way ? cause->velocity_mps.bearing_rad() + (is_to_starboard ? pi : -pi) / 2
                                     : cause->stern_m.bearing_rad() + pi;
  }
  if (!wish.goal_m) usual_mps = cause && cause->kind == Contact::Kind::ship ? top_mps : top_mps / 2;
  const NorthEast wanted_mps = NorthEast::polar(usual_mps, wanted_rad);
  // Two boats that each went back as soon as the other had turned away would weave.
  const double change_cost = cause && wish.goal_m && cause->is_meeting(wanted_mps) ? wavering_cost : slight_change_cost;
  const auto change = [&](NorthEast velocity_mps) {
    return wish.present_mps ? change_cost * (velocity_mps - *wish.present_mps).length() / usual_mps : 0;
  };

  const double risk_of_stopping = risk({}, cause);
  const bool will_not_pass = cause && !cause->is_under_way && wish.goal_m && !is_taken(*wish.goal_m);
  double least_cost = risk_of_stopping + change({}) + (!wish.goal_m ? 0 : will_not_pass ? waiting_in_vain_cost : 1);
  std::optional<NorthEast> best;
  for (int i = 0; i < directions; ++i) {
    const double turn_rad = wrap_angle(2 * pi * i / directions);
    const NorthEast ahead = NorthEast::polar(1, wanted_rad + turn_rad);
    const double water_m = room.run_m(ahead * (top_mps * span_for(cause) + useful_run_m + stopping_m)) - stopping_m;
    if (water_m < shortest_run_m) continue;
    // A boat that is safe where it is gains nothing by running past its goal.
    const bool stops_by_goal = wish.goal_m && risk_of_stopping == 0;
    const double run_m = stops_by_goal ? std::min(water_m, std::max(dot(*wish.goal_m, ahead), useful_run_m)) : water_m;
    for (const double speed_mps : {usual_mps, usual_mps / 2, top_mps}) {
      const NorthEast velocity_mps = ahead * speed_mps;
      const double loss = (velocity_mps - wanted_mps).length() / usual_mps;
      double cost = wish.goal_m ? loss + breach_of_rules(turn_rad, wanted_rad, cause) : stirring_cost * (1 + loss);
      if (wish.goal_m && speed_mps < usual_mps) cost += slowing_cost;
      // A course that gains nothing is as good as any such, and best if it soon leads to where the boat can wait.
      if (wish.goal_m && !will_not_pass && loss > 1 && risk_of_stopping > 0) {
        const double share_left =
            risk({{ahead * std::min(water_m, useful_run_m)}, speed_mps}, cause) / risk_of_stopping;
        cost = 1 + retreat_cost * (1 + loss / 4 + 2 * std::min(share_left, 1.0)) + (cost - loss) / 4;
      }
      cost += change(velocity_mps) + cramped_cost * std::max(0.0, 1 - water_m / useful_run_m);
      if (cost < least_cost) cost += risk({{ahead * run_m}, speed_mps}, cause);
      if (cost < least_cost) std::tie(least_cost, best) = std::pair{cost, velocity_mps};
    }
  }
  return best;
}

}  // namespace lutra::traffic
