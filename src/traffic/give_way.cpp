#include "traffic/give_way.hpp"

#include <algorithm>

namespace lutra::traffic {
namespace {

// Hysteresis, as factors of the separation: a boat starts to evade at 1, aims for 1.25, and resumes its task at 1.1.
constexpr double wary_separation = 1.1;
constexpr double aimed_separation = 1.25;
constexpr double wary_lookahead = 1.25;

constexpr double abaft_the_beam_rad = radians(112.5);
constexpr double head_on_rad = radians(10);

// Costs are in units of the speed that is lost, so stopping costs one, and so does a turn of 60°.
constexpr double intrusion_cost = 10;
constexpr double port_turn_cost = 1;
constexpr double slight_port_turn_cost = 0.15;
constexpr double crossing_ahead_cost = 1.5;
constexpr double waiting_in_vain_cost = 1.6;
constexpr double no_progress_cost = 0.3;
constexpr double stirring_cost = 0.2;
constexpr double slight_change_cost = 0.2;
constexpr double wavering_cost = 1.1;
constexpr double slowing_cost = 0.3;
constexpr double cramped_cost = 0.5;

constexpr int directions = 36;
constexpr double shortest_run_m = 2;
constexpr double useful_run_m = 15;

// Whether a boat must give way: the other is ahead or to starboard, or is being overtaken. Each bearing is relative to
// the bow of the vessel that it is taken from.
bool must_give_way(double bearing_of_other_rad, double bearing_from_other_rad) {
  return std::abs(bearing_of_other_rad) <= abaft_the_beam_rad &&
         (bearing_of_other_rad > -head_on_rad || std::abs(bearing_from_other_rad) > abaft_the_beam_rad);
}

std::optional<Contact> first_conflict(const Forecast& forecast, const std::vector<Threat>& threats,
                                      double separation_share, double lookahead_share, double longest_s) {
  std::optional<Contact> first;
  double first_s = HUGE_VAL;
  for (const auto& [contact, separation_m, lookahead_s, weight] : threats) {
    const auto found = approaches(forecast, contact, std::min(lookahead_share * lookahead_s, longest_s));
    const double kept_m = separation_share * separation_m + contact.doubt_m;
    const auto inside =
        std::ranges::find_if(found, [&](const ClosestApproach& each) { return each.distance_m < kept_m; });
    if (inside == found.end() || first_s <= inside->time_s) continue;
    // Being within the separation is no conflict if the boat is already moving out of it.
    constexpr double noise_m = 0.5;
    const double least_m = std::ranges::min(found, {}, &ClosestApproach::distance_m).distance_m;
    const bool is_leaving = least_m > contact.distance_m() - noise_m &&
                            found.back().distance_m > std::min(kept_m, contact.distance_m() + noise_m);
    if (!is_leaving) std::tie(first, first_s) = std::pair{contact, inside->time_s};
  }
  return first;
}

// The cost of turning to port, which the COLREGs discourage when another vessel is under way ahead or abeam.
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
  const auto found = first_conflict({own_, intent, span_s_}, threats_, wary_separation, wary_lookahead, span_s_);
  if (found || intent.points_m.size() < 2) return found;
  // Other boats see only the first course of its return to the path, so that course must also look safe to them.
  constexpr double seen_s = 15;
  const Intent seen{{NorthEast::polar(seen_s * intent.speed_mps, intent.points_m[0].bearing_rad())}, intent.speed_mps};
  return first_conflict({own_, seen, seen_s}, threats_, aimed_separation, HUGE_VAL, seen_s);
}

std::optional<Contact> GiveWay::imminent_conflict() const {
  const double span_s = std::max(4.0, own_.braking.look_ahead_s(own_.velocity_mps.length(), own_.drift_mps.length()));
  constexpr double separation_share = 0.9;
  const OwnMotion unchanged{own_.velocity_mps, own_.heading_rad, own_.velocity_mps};
  return first_conflict({unchanged, {}, span_s}, threats_, separation_share, 1, span_s);
}

bool GiveWay::is_taken(NorthEast place_m) const {
  return std::ranges::any_of(threats_, [&](const Threat& threat) {
    const Contact& other = threat.contact;
    const double distance_m = (chart::nearest_on_segment(place_m, other.stern_m, other.bow_m) - place_m).length();
    return !other.is_under_way && distance_m - other.radius_m < wary_separation * threat.separation_m + other.doubt_m;
  });
}

// The forecast for a ship is twice as long. Otherwise fleeing ahead of it would seem safe.
double GiveWay::span_for(const std::optional<Contact>& cause) const {
  return cause && cause->kind == Contact::Kind::ship ? 2 * span_s_ : span_s_;
}

double GiveWay::risk(const Intent& intent, const std::optional<Contact>& cause) const {
  const Forecast forecast{own_, intent, span_for(cause)};
  double total = 0;
  for (const auto& [contact, separation_m, lookahead_s, weight] : threats_) {
    const double aimed_m = aimed_separation * separation_m + contact.doubt_m;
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
    // For a boat that is already too near, every course has the same worst moment, so the time spent too near counts
    // too.
    total += weight * intrusion_cost * (worst + soon / 6);

    // Crossing ahead of a ship costs extra, unless the boat is nearly on its track and may leave to either side.
    const double off_track_m = std::abs(cross(contact.velocity_mps, contact.bow_m));
    if (contact.kind == Contact::Kind::ship && off_track_m > separation_m / 3 * contact.velocity_mps.length() &&
        std::ranges::any_of(found, &ClosestApproach::crosses_ahead))
      total += weight * crossing_ahead_cost;
  }
  return total;
}

std::optional<NorthEast> GiveWay::choose(const Request& request, const SeaRoom& room) const {
  const auto& cause = request.cause;
  const double top_mps = std::max(request.top_speed_mps, request.speed_mps);
  // A boat with no goal leaves at right angles to the other's track, on the side that it is on; in doubt, the other's
  // port side.
  double wanted_rad = request.goal_m ? request.goal_m->bearing_rad() : own_.heading_rad;
  double usual_mps = request.speed_mps;
  if (!request.goal_m && cause) {
    const bool is_to_starboard = cross(cause->velocity_mps, cause->bow_m) > cause->velocity_mps.length();
    wanted_rad = cause->is_under_way ? cause->velocity_mps.bearing_rad() + (is_to_starboard ? pi : -pi) / 2
                                     : cause->stern_m.bearing_rad() + pi;
  }
  if (!request.goal_m) usual_mps = cause && cause->kind == Contact::Kind::ship ? top_mps : top_mps / 2;
  const NorthEast wanted_mps = NorthEast::polar(usual_mps, wanted_rad);
  // Changing course costs more when two boats meet. Otherwise each would turn back as soon as the other turned away.
  const double change_cost =
      cause && request.goal_m && cause->is_meeting(wanted_mps) ? wavering_cost : slight_change_cost;
  const auto change = [&](NorthEast velocity_mps) {
    return request.present_mps ? change_cost * (velocity_mps - *request.present_mps).length() / usual_mps : 0;
  };

  const double stopping_m = own_.braking.distance_m(top_mps, own_.drift_mps.length());
  const double risk_of_stopping = risk({}, cause);
  const bool will_not_pass = cause && !cause->is_under_way && request.goal_m && !is_taken(*request.goal_m);
  double least_cost = risk_of_stopping + change({}) + (!request.goal_m ? 0 : will_not_pass ? waiting_in_vain_cost : 1);
  std::optional<NorthEast> best;
  for (int i = 0; i < directions; ++i) {
    const double turn_rad = wrap_angle(2 * pi * i / directions);
    const NorthEast ahead = NorthEast::polar(1, wanted_rad + turn_rad);
    const double water_m = room.run_m(ahead * (top_mps * span_for(cause) + useful_run_m + stopping_m)) - stopping_m;
    if (water_m < shortest_run_m) continue;
    // A boat that is safe where it is gains nothing by running past its goal.
    const bool stops_by_goal = request.goal_m && risk_of_stopping == 0;
    const double run_m =
        stops_by_goal ? std::min(water_m, std::max(dot(*request.goal_m, ahead), useful_run_m)) : water_m;
    for (const double speed_mps : {usual_mps, usual_mps / 2, top_mps}) {
      const NorthEast velocity_mps = ahead * speed_mps;
      const double loss = (velocity_mps - wanted_mps).length() / usual_mps;
      double cost = request.goal_m ? loss + breach_of_rules(turn_rad, wanted_rad, cause) : stirring_cost * (1 + loss);
      if (request.goal_m && speed_mps < usual_mps) cost += slowing_cost;
      // Courses that make no progress cost about the same. Among them, one that soon reaches a safe place to wait is
      // best.
      if (request.goal_m && !will_not_pass && loss > 1 && risk_of_stopping > 0) {
        const double share_left =
            risk({{ahead * std::min(water_m, useful_run_m)}, speed_mps}, cause) / risk_of_stopping;
        cost = 1 + no_progress_cost * (1 + loss / 4 + 2 * std::min(share_left, 1.0)) + (cost - loss) / 4;
      }
      cost += change(velocity_mps) + cramped_cost * std::max(0.0, 1 - water_m / useful_run_m);
      if (cost < least_cost) cost += risk({{ahead * run_m}, speed_mps}, cause);
      if (cost < least_cost) std::tie(least_cost, best) = std::pair{cost, velocity_mps};
    }
  }
  return best;
}

}  // namespace lutra::traffic
