#include "hunt/pursuit.hpp"

#include <array>

namespace lutra::hunt {
namespace {

// Two pings in a row show the tag's interval. Once that is known, moving on tells more than a second ping does.
int pings_at_a_stop(const TargetTag& target) { return target.is_vague() && target.own_pings() > 5 ? 1 : 2; }

double squared(double value) { return value * value; }

// Within this a quiet boat hears nine pings in ten.
double good_range_m(const HuntTerms& terms) { return std::max(0.55 * terms.hearing_range_m, 2.5 * terms.distance_m); }

// When nobody has heard the tag for a while, the boats in range stop to listen. They may move in every fourth period.
bool must_listen(const HuntContext& context, const TargetTag& target) {
  const Duration silence = context.now - target.last_ping();
  const auto turns = silence / target.listening_time();
  return turns >= 1 && turns % 4 != 0 &&
         (context.boat - target.place_at(context.now)).length() < good_range_m(context.terms);
}

}  // namespace

SteeringGoal Pursuit::update(const HuntContext& context, const TargetTag& target, const SearchMap& searched,
                             bool is_blocked) {
  const Point fish = target.place_at(context.now);
  const double own_range_m = (context.boat - fish).length();
  std::vector<Teammate> others = context.team.in_touch(context.now);
  std::erase_if(others, [](const Teammate& teammate) {
    return teammate.phase != Phase::contact && teammate.phase != Phase::formation;
  });
  // Hysteresis: a formation holds to a greater range than it forms at.
  const double near_m = good_range_m(context.terms) * (phase_ == Phase::formation ? 1.5 : 1);
  const auto is_near = [&](const Teammate& teammate) { return (teammate.place - fish).length() < near_m; };
  const auto is_nearer = [&](const Teammate& teammate) { return (teammate.place - fish).length() < own_range_m; };
  const bool has_company = std::ranges::any_of(others, is_near);
  const bool is_alone = !has_company && std::ranges::none_of(others, is_nearer);
  phase_ = has_company && own_range_m < near_m ? Phase::formation : Phase::contact;

  if (std::exchange(is_alone_, is_alone) != is_alone) {
    if (is_alone) listen(context, target);
    chosen_at_ = {};
    slot_.reset();
  }
  if (!target.is_vague()) grid_.reset();
  if (is_alone) return hop(context, target, searched, is_blocked);
  // Boats that are still far off are ignored. They take the slots that are left when they arrive.
  std::erase_if(others, [&](const Teammate& teammate) { return !is_near(teammate) && !is_nearer(teammate); });
  return keep_slot(context, target, others);
}

void Pursuit::listen(const HuntContext& context, const TargetTag& target) {
  listens_since_ = context.now;
  listens_until_ = context.now + 3 * target.listening_time();
  pings_before_ = target.own_pings();
  goal_ = context.boat;
}

SteeringGoal Pursuit::hop(const HuntContext& context, const TargetTag& target, const SearchMap& searched,
                          bool is_blocked) {
  if (listens_until_) {
    if (context.now < *listens_until_ && target.own_pings() < pings_before_ + pings_at_a_stop(target)) return {};
    // The estimate comes a moment after the detection.
    if (context.now < target.last_ping() + from_seconds(context.terms.code_s) + 2s) return {};
    listens_until_.reset();
    note_stop(context, target, searched);
    choose_hop(context, target);
  } else if (is_blocked) {
    goal_.reset();
  }
  if (!goal_ || (*goal_ - context.boat).length() < arrival_m || context.now > hop_ends_at_) listen(context, target);
  return listens_until_ ? SteeringGoal{} : SteeringGoal{goal_};
}

void Pursuit::note_stop(const HuntContext& context, const TargetTag& target, const SearchMap& searched) {
  if (!target.is_vague()) return;
  const int heard = target.own_pings() - pings_before_;
  const int sent = target.pings_within(context.now - listens_since_);
  // The first stop also counts the ping that started the pursuit.
  const bool is_first = !grid_ && target.is_own_find();
  if (!grid_ || grid_->is_left_behind(context)) grid_.emplace(context, searched);
  grid_->note(context, heard + (is_first ? 1 : 0), std::max(sent - heard, 0));
}

void Pursuit::choose_hop(const HuntContext& context, const TargetTag& target) {
  const Point estimate = target.place_at(context.now + 30s);
  const bool is_vague = grid_ && target.is_vague();
  const Point fish = is_vague ? grid_->likeliest(context, estimate, target.sigma_m()).value_or(estimate) : estimate;
  const Point from_fish = context.boat - fish;
  const double widest_m = std::max(0.25 * context.terms.hearing_range_m, context.terms.distance_m);
  double range_m = std::clamp(0.7 * target.sigma_m(), context.terms.distance_m, widest_m);
  double wanted_rad = from_fish.bearing_rad() + (from_fish.length() > 2 * range_m ? pi / 4 : pi / 2);
  if (is_vague && from_fish.length() > widest_m) {
    // Only going there and a little beyond shows whether the guess was right.
    wanted_rad = from_fish.bearing_rad() + 3 * pi / 4;
    range_m = context.terms.distance_m;
  } else if (is_vague) {
    wanted_rad = from_fish.bearing_rad() + 2 * pi / 3;
    range_m = 1.5 * widest_m;
  }
  if (own_side_rad_ && context.team.misses_someone(context.now)) {
    // The others may be circling too, unseen. So each keeps to a triangle on its own side.
    constexpr std::array<FormationSlot, 3> corners{{{-0.5, 1.5}, {0.5, 1.5}, {0, 2.5}}};
    const FormationSlot corner = corners.at(hops_ % corners.size());
    wanted_rad = *own_side_rad_ + corner.bearing_rad;
    range_m = corner.range_m * context.terms.distance_m;
  }
  ++hops_;
  slot_ = choose_slot(context, fish, range_m, [&](double bearing_rad) {
    // A hop must move the boat. So where the shore blocks the way round, it turns back.
    const double moved_m = (Point::polar(range_m, bearing_rad) - from_fish).length();
    return squared(wrap_angle(bearing_rad - wanted_rad)) + (moved_m < 0.7 * range_m ? 10 : 0);
  });
  goal_ = slot_ ? std::optional{slot_->about(fish)} : std::nullopt;
  // Far off, it sprints for longer before it listens again.
  const double longest_hop_m = std::max(4 * widest_m, from_fish.length() - context.terms.hearing_range_m);
  hop_ends_at_ = context.now + from_seconds(longest_hop_m / context.terms.speed_mps) + 10s;
}

void Pursuit::choose_among(const HuntContext& context, Point fish, const std::vector<Teammate>& others) {
  // Two boats measure the position in only one direction at a time, so they circle the fish slowly.
  constexpr double revolving_mps = 0.4;
  constexpr double reluctance = 0.1;
  constexpr Duration period = 5s;
  if (slot_ && context.now - chosen_at_ < period) return;
  chosen_at_ = context.now;
  std::vector<double> others_rad;
  others_rad.reserve(others.size());
  for (const Teammate& teammate : others)
    others_rad.push_back(teammate.phase == Phase::formation ? teammate.bearing_rad
                                                            : (teammate.place - fish).bearing_rad());
  const double present_rad = slot_ ? slot_->bearing_rad : (context.boat - fish).bearing_rad();

  // If all boats adjusted to each other at once, they would overshoot. So the lowest id holds its slot, and the others
  // adapt.
  const bool leads =
      std::ranges::all_of(others, [&](const Teammate& teammate) { return teammate.id > context.team.own_id(); });
  const bool sets_pace = leads && phase_ == Phase::formation && slot_;
  if (!sets_pace) revolving_rad_ = present_rad;
  if (sets_pace && others.size() == 1) revolving_rad_ += revolving_mps * to_seconds(period) / context.terms.distance_m;
  slot_ = choose_slot(context, fish, context.terms.distance_m, [&](double bearing_rad) {
    return crowding(bearing_rad, others_rad) +
           (sets_pace ? 20 : reluctance) * squared(wrap_angle(bearing_rad - revolving_rad_));
  });
  if (slot_ && std::abs(wrap_angle(slot_->bearing_rad - revolving_rad_)) > 0.1) revolving_rad_ = slot_->bearing_rad;
  if (slot_ && phase_ == Phase::formation) own_side_rad_ = slot_->bearing_rad;
}

SteeringGoal Pursuit::keep_slot(const HuntContext& context, const TargetTag& target,
                                const std::vector<Teammate>& others) {
  // The maneuver is updated twice a second, and a propeller takes a moment to stop.
  constexpr Duration stopping_time = 600ms;
  constexpr Duration lead = 20s;
  const Point fish = target.place_at(context.now + lead);
  choose_among(context, fish, others);
  if (!slot_) {
    goal_.reset();
    return {};
  }
  goal_ = slot_->about(fish);
  const double off_m = (*goal_ - context.boat).length();
  const double distance_m = context.terms.distance_m;
  is_moving_ = off_m > (is_moving_ ? arrival_m : std::max(0.3 * distance_m, arrival_m + 5));
  is_catching_up_ = off_m > (is_catching_up_ ? std::max(0.35 * distance_m, arrival_m) : 0.9 * distance_m);
  const bool may_move =
      is_catching_up_ ? !must_listen(context, target) : target.is_silent_for(context.now, stopping_time);
  return is_moving_ && may_move ? SteeringGoal{next_waypoint(context, fish, *slot_)} : SteeringGoal{};
}

}  // namespace lutra::hunt
