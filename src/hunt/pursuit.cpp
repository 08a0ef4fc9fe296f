#include "hunt/pursuit.hpp"

#include <array>

namespace lutra::hunt {
namespace {

double squared(double value) { return value * value; }

// Within this a quiet boat hears nine pings in ten.
double good_range_m(const HuntTerms& terms) {
  return std::max(0.55 * terms.hearing_range_m, 2.5 * terms.formation_radius_m());
}

// A slot that a boat can stop at. With none, the fish is far into the shallows, and the boat gets as near as it can.
std::optional<Point> place_for(const HuntContext& context, const std::optional<FormationSlot>& slot, Point middle) {
  const Point wanted = slot ? slot->about(middle) : context.boat + (middle - context.boat) * 0.5;
  const auto place = safe_stop_near(context.planner, wanted, context.terms.hearing_range_m);
  if (!place) return std::nullopt;
  // Off a lee shore it leaves room to drift, or the grounding guard would have to run the propellers during a ping.
  const NorthEast adrift_m = context.drift_mps * to_seconds(std::min<Duration>(context.terms.listening_time(), 90s));
  const auto end = safe_stop_near(context.planner, *place + adrift_m, 2 * adrift_m.length() + arrival_m);
  return end && can_stop_at(context.planner, *end - adrift_m) ? *end - adrift_m : *place;
}

double behind_m(const Teammate& teammate) { return (teammate.goal.value_or(teammate.place) - teammate.place).length(); }

}  // namespace

SteeringGoal Pursuit::update(const HuntContext& context, const TargetTag& target, const SearchMap& searched,
                             bool is_blocked, const std::vector<const TargetTag*>& companions) {
  belief_.update(context, target, rpm_, [&](Point place) { return searched.probability_at(place); });
  if (!belief_.is_ready()) return {};
  const SteeringGoal steering = steer(context, target, is_blocked, companions);
  judge_silence(context, target);
  const double rpm = steering.goal ? steering.rpm.value_or(sprint_rpm) : 0;
  if (rpm >= rpm_ || context.now > rpm_since_ + from_seconds(context.terms.code_s + 1)) {
    rpm_ = rpm;
    rpm_since_ = context.now;
  }
  return steering;
}

void Pursuit::judge_silence(const HuntContext& context, const TargetTag& target) {
  constexpr double lost_chance = 0.01;
  constexpr Duration least_silence = 60s;
  constexpr Duration longest_search = 90min;
  const Duration silence = context.now - target.last_ping();
  const bool awaits_ping = belief_.last_ping() + same_ping < target.last_ping();
  const double chance = awaits_ping ? 1 : belief_.chance_of_silence();
  const bool is_lost = !target.is_held(context.now) || (chance < lost_chance && silence > least_silence);
  if (target.is_confirmed()) {
    if (is_lost) phase_ = Phase::lost;
    has_given_up_ = is_lost && (silence > longest_search || search_.is_hopeless());
    return;
  }
  // Noise makes false ids, so the more tags are wanted, the likelier it is that one detection was false.
  const double false_chance = 0.01 * static_cast<double>(context.terms.tags.size());
  has_given_up_ = chance < false_chance || silence > 300s + 16 * target.listening_time();
}

void Pursuit::enter(Mode mode, const HuntContext& context, const TargetTag& target) {
  if (std::exchange(mode_, mode) == mode) return;
  search_ = {};
  approach_ = {};
  pace_.interrupt();
  chosen_at_ = {};
  slot_.reset();
  if (mode == Mode::hopping) listen(context, target);
}

// A slow tag that is still within hearing, but whose place is too vague for a formation.
bool Pursuit::calls_for_approach(const HuntContext& context, const TargetTag& target, bool was_near) const {
  constexpr double least_chance = 0.05;
  const double vague_m = was_near ? 90 : 50;
  return target.is_slow() && belief_.cloud() != nullptr && belief_.spread_m(target) > vague_m &&
         context.now - target.last_ping() < 3 * target.listening_time() && belief_.chance_of_silence() > least_chance;
}

SteeringGoal Pursuit::steer(const HuntContext& context, const TargetTag& target, bool is_blocked,
                            const std::vector<const TargetTag*>& companions) {
  // Hysteresis: a formation holds to a greater doubt, and to a greater range, than it forms at.
  const bool was_near = mode_ == Mode::hopping || mode_ == Mode::in_slot;
  const double vague_m = (was_near ? 0.5 : 0.35) * belief_.range_m(context.terms);
  std::vector<Teammate> others = context.team.in_touch(context.now);
  std::erase_if(others, [](const Teammate& teammate) { return !teammate.is_in_pursuit(); });
  if (others.size() >= 2 && calls_for_approach(context, target, was_near)) {
    enter(Mode::approaching, context, target);
    phase_ = Phase::contact;
    const SteeringGoal steering = approach_.update(context, target, belief_, others);
    goal_ = approach_.stop();
    return steering;
  }
  // Three boats can surround a vaguer fish, for as long as they hear it.
  const bool surrounds = others.size() >= 2 && target.is_slow() && belief_.chance_of_silence() > 0.3 &&
                         belief_.spread_m(target) < 0.8 * belief_.range_m(context.terms);
  const bool is_vague = belief_.spread_m(target) > vague_m || phase_ == Phase::lost;
  if (belief_.cloud() != nullptr && !surrounds && (is_vague || !target.is_confirmed())) {
    enter(Mode::searching, context, target);
    phase_ = Phase::contact;
    const SteeringGoal steering = search_.update(context, target, belief_, is_blocked);
    goal_ = search_.stop();
    return steering;
  }

  const Point fish = belief_.place_at(target, context.now);
  const double own_range_m = (context.boat - fish).length();
  const double near_m = good_range_m(context.terms) * (phase_ == Phase::formation ? 1.5 : 1);
  const auto is_near = [&](const Teammate& teammate) { return (teammate.place - fish).length() < near_m; };
  const bool has_company = std::ranges::any_of(others, is_near);
  phase_ = !is_vague && has_company && own_range_m < near_m ? Phase::formation : Phase::contact;
  // Boats that are still far off are ignored. They take the slots that are left when they arrive.
  std::erase_if(others, [&](const Teammate& teammate) {
    const double coming_m = std::max(own_range_m, surrounds ? 2 * context.terms.hearing_range_m : 0);
    return !is_near(teammate) && (teammate.place - fish).length() >= coming_m;
  });

  // A slow tag leaves a lone boat the time to get round it between pings.
  const bool is_cut_off = own_side_rad_ && context.team.misses_someone(context.now);
  const bool hops = others.empty() && (!target.is_slow() || is_cut_off);
  enter(hops ? Mode::hopping : Mode::in_slot, context, target);
  return hops ? hop(context, target, is_blocked) : keep_slot(context, target, others, companions);
}

void Pursuit::listen(const HuntContext& context, const TargetTag& target) {
  listens_until_ = context.now + 3 * target.listening_time();
  pings_before_ = target.own_pings();
  goal_ = context.boat;
}

SteeringGoal Pursuit::hop(const HuntContext& context, const TargetTag& target, bool is_blocked) {
  if (listens_until_) {
    const int pings_at_a_stop = target.is_slow() ? 1 : 2;
    if (context.now < *listens_until_ && target.own_pings() < pings_before_ + pings_at_a_stop) return {};
    // The estimate comes a moment after the detection.
    if (context.now < target.last_ping() + from_seconds(context.terms.code_s) + 2s) return {};
    listens_until_.reset();
    choose_hop(context, target);
  } else if (is_blocked) {
    goal_.reset();
  }
  if (!goal_ || (*goal_ - context.boat).length() < arrival_m || context.now > hop_ends_at_) listen(context, target);
  return listens_until_ ? SteeringGoal{} : SteeringGoal{goal_};
}

void Pursuit::choose_hop(const HuntContext& context, const TargetTag& target) {
  const Point fish = belief_.place_at(target, context.now + 30s + from_seconds(target.mean_interval_s() / 2));
  const Point from_fish = context.boat - fish;
  const double radius_m = context.terms.formation_radius_m();
  const double widest_m = std::max(0.25 * context.terms.hearing_range_m, radius_m);
  double range_m = std::clamp(0.5 * belief_.spread_m(target), radius_m, widest_m);
  double wanted_rad = from_fish.bearing_rad() + (from_fish.length() > 2 * range_m ? pi / 4 : pi / 2);
  if (own_side_rad_ && context.team.misses_someone(context.now)) {
    // The others may be circling too, unseen. So each keeps to a triangle on its own side.
    constexpr std::array<FormationSlot, 3> corners{{{-0.5, 1.5}, {0.5, 1.5}, {0, 2.5}}};
    const FormationSlot corner = corners.at(hops_ % corners.size());
    wanted_rad = *own_side_rad_ + corner.bearing_rad;
    range_m = corner.range_m * radius_m;
  }
  ++hops_;
  slot_ = choose_slot(context, fish, range_m, [&](double bearing_rad) {
    // A hop must move the boat. So where the shore blocks the way round, it turns back.
    const double moved_m = (Point::polar(range_m, bearing_rad) - from_fish).length();
    return squared(wrap_angle(bearing_rad - wanted_rad)) + (moved_m < 0.7 * range_m ? 10 : 0);
  });
  goal_ = slot_ ? std::optional{slot_->about(fish)}
                : safe_stop_near(context.planner, fish, 2 * context.terms.hearing_range_m);
  // Far off, it sprints for longer before it listens again.
  const double longest_hop_m = std::max(4 * widest_m, from_fish.length() - context.terms.hearing_range_m);
  hop_ends_at_ = context.now + from_seconds(longest_hop_m / context.terms.speed_mps) + 10s;
}

// Companions join in the order of the terms, for as long as the boats can still hear all of the group.
Pursuit::Group Pursuit::gather(const HuntContext& context, Point fish, Instant when,
                               const std::vector<const TargetTag*>& companions) {
  const double range_m = context.terms.hearing_range_m;
  const std::vector<study::Tag> before = std::exchange(group_, {});
  Group group{fish};
  for (const TargetTag* companion : companions) {
    const bool was_in = std::ranges::count(before, companion->tag()) > 0;
    if (companion->sigma_m() > (was_in ? 0.5 : 0.3) * range_m) continue;
    const NorthEast way_m = companion->place_at(when) - group.middle;
    const double growth_m = std::max(way_m.length() - group.radius_m, 0.0) / 2;
    if (group.radius_m + growth_m > (was_in ? 0.6 : 0.5) * range_m) continue;
    if (growth_m > 0) group = {group.middle + way_m * (growth_m / way_m.length()), group.radius_m + growth_m};
    group_.push_back(companion->tag());
  }
  return group;
}

void Pursuit::choose_among(const HuntContext& context, Point middle, double radius_m, double circling_mps,
                           const std::vector<Teammate>& others) {
  constexpr double reluctance = 0.1;
  constexpr Duration period = 5s;
  if (slot_ && context.now - chosen_at_ < period) return;
  chosen_at_ = context.now;
  // If all boats adjusted to each other at once, two could chase the same slot for ever. So each keeps clear of the
  // slots of lower ids, and gives only a little weight to where the higher ids are.
  std::vector<double> taken_rad;
  std::vector<double> later_rad;
  for (const Teammate& teammate : others) {
    const double at_rad = (teammate.place - middle).bearing_rad();
    if (teammate.id > context.team.own_id()) {
      later_rad.push_back(at_rad);
    } else {
      taken_rad.push_back(teammate.bearing_rad != 0 ? teammate.bearing_rad : at_rad);
    }
  }
  const std::size_t boats = others.size() + 1;
  const double present_rad = slot_ ? slot_->bearing_rad : (context.boat - middle).bearing_rad();
  const bool leads = taken_rad.empty();
  const bool sets_pace = leads && slot_;
  if (!sets_pace) revolving_rad_ = present_rad;
  if (sets_pace) revolving_rad_ += circling_sense_ * circling_mps * to_seconds(period) / radius_m;
  slot_ = choose_slot(context, middle, radius_m, [&](double bearing_rad) {
    return crowding(bearing_rad, taken_rad, boats) +
           (slot_ ? 0 : reluctance * crowding(bearing_rad, later_rad, boats)) +
           (sets_pace ? 20 : reluctance) * squared(wrap_angle(bearing_rad - revolving_rad_));
  });
  if (!slot_) return;
  // Where the shore blocks the way round, the boats turn back.
  if (const double held_rad = wrap_angle(revolving_rad_ - slot_->bearing_rad); std::abs(held_rad) > 0.15) {
    if (sets_pace && held_rad * circling_sense_ > 0) circling_sense_ = -circling_sense_;
    revolving_rad_ = slot_->bearing_rad;
  }
}

SteeringGoal Pursuit::keep_slot(const HuntContext& context, const TargetTag& target,
                                const std::vector<Teammate>& others, const std::vector<const TargetTag*>& companions) {
  constexpr Duration least_lead = 20s;
  const HuntTerms& terms = context.terms;
  const Instant due_at = std::max(target.next_ping(context.now), context.now + least_lead);
  const Point fish = belief_.place_at(target, context.now);
  const Point led = belief_.place_at(target, due_at);
  const Group group = gather(context, context.planner.wet().outline().contains(led) ? led : fish, due_at, companions);
  const NorthEast swim_mps = belief_.velocity_mps(target) - context.drift_mps;
  // The speed that sprints between the pings leave to spare.
  const double spare_mps = target.share_of_silence() * terms.speed_mps - swim_mps.length();

  // Fewer than three boats measure the position in only one direction at a time, so they circle the fish. With a fast
  // tag they must creep round. Boats that creep hear less far, so they come a little nearer.
  const bool circles = others.size() < 2;
  const bool creeps_round = circles && !target.is_slow() && group_.empty();
  const double nearer = creeps_round ? 0.8 : spare_mps < 0 && target.is_slow() ? 0.85 : 1;
  const double least_m = std::max(nearer * terms.formation_radius_m(), least_radius_m);
  const double doubt_m = belief_.spread_m(target);
  const double range_m = belief_.range_m(terms);
  const double radius_m =
      std::clamp(std::max(group.radius_m + least_m / 2, 0.7 * doubt_m), least_m, std::max(0.6 * range_m, least_m));

  const double allowed_m = target.is_slow() ? terms.speed_mps * target.mean_interval_s() / 2 : 0.8 * radius_m;
  const auto keeps_up = [&](const Teammate& other) { return behind_m(other) < allowed_m; };
  const bool all_keep_up =
      goal_ && (*goal_ - context.boat).length() < allowed_m && std::ranges::all_of(others, keeps_up);
  const double circling_mps = target.is_slow() ? std::clamp(spare_mps, 0.25, 0.6) : creep_mps;
  constexpr double fast_mps = 0.5;
  if (others.size() == 2 && target.is_slow() && group_.empty() && swim_mps.length() > fast_mps) {
    slot_ = choose_crescent_slot(context, group.middle, radius_m, swim_mps, goal_, others);
  } else {
    choose_among(context, group.middle, radius_m, circles && all_keep_up ? circling_mps : 0, others);
  }

  if (slot_ && phase_ == Phase::formation) own_side_rad_ = slot_->bearing_rad;

  goal_ = place_for(context, slot_, group.middle);
  if (!goal_) return {};
  const bool is_slot = slot_ && (*goal_ - slot_->about(group.middle)).length() < 1;
  const Station station{
      .place = *goal_,
      .waypoint = is_slot ? next_waypoint(context, group.middle, *slot_) : *goal_,
      .fish = fish,
      .due_at = due_at,
      .radius_m = std::max(radius_m, terms.formation_radius_m()),
      .doubt_m = creeps_round ? 0 : doubt_m / 2,
      .range_m = std::max(range_m, 1.5 * (*goal_ - group.middle).length()),
      .needs_creep = group_.empty() && (creeps_round || spare_mps < (target.is_slow() ? 0.25 : -0.2))};
  const SteeringGoal steering = pace_.update(context, target, station, others);
  goal_ = pace_.goal();
  return steering;
}

}  // namespace lutra::hunt
