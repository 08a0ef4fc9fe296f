#include "hunt/pursuit.hpp"

#include <array>

namespace lutra::hunt {
namespace {

// Two in a row show the tag's rhythm. Once that is known, a new place tells more than a second ping.
int pings_at_a_stop(const TargetTag& quarry) { return quarry.is_vague() && quarry.own_pings() > 5 ? 1 : 2; }

double squared(double value) { return value * value; }

// Within this a quiet boat hears nine pings in ten.
double good_range_m(const HuntTerms& brief) { return std::max(0.55 * brief.hearing_range_m, 2.5 * brief.distance_m); }

// When nobody has heard the tag for a while, all in range stop until somebody does.
bool must_listen(const HuntContext& scene, const TargetTag& quarry) {
  const Duration silence = scene.now - quarry.last_ping();
  const auto turns = silence / quarry.listening_time();
  return turns >= 1 && turns % 4 != 0 && (scene.boat - quarry.place_at(scene.now)).length() < good_range_m(scene.brief);
}

}  // namespace

SteeringGoal Pursuit::update(const HuntContext& scene, const TargetTag& quarry, const SearchMap& searched,
                             bool is_blocked) {
  const Point fish = quarry.place_at(scene.now);
  const double own_range_m = (scene.boat - fish).length();
  std::vector<Teammate> company = scene.crew.in_touch(scene.now);
  std::erase_if(company,
                [](const Teammate& mate) { return mate.phase != Phase::contact && mate.phase != Phase::formation; });
  // Once together, they stay so a little farther out.
  const double near_m = good_range_m(scene.brief) * (phase_ == Phase::formation ? 1.5 : 1);
  const auto is_near = [&](const Teammate& mate) { return (mate.place - fish).length() < near_m; };
  const auto is_nearer = [&](const Teammate& mate) { return (mate.place - fish).length() < own_range_m; };
  const bool has_company = std::ranges::any_of(company, is_near);
  const bool is_alone = !has_company && std::ranges::none_of(company, is_nearer);
  phase_ = has_company && own_range_m < near_m ? Phase::formation : Phase::contact;

  if (std::exchange(is_alone_, is_alone) != is_alone) {
    if (is_alone) listen(scene, quarry);
    chosen_at_ = {};
    station_.reset();
  }
  if (!quarry.is_vague()) scent_.reset();
  if (is_alone) return hop(scene, quarry, searched, is_blocked);
  // Those that are still far off take what is left when they come.
  std::erase_if(company, [&](const Teammate& mate) { return !is_near(mate) && !is_nearer(mate); });
  return keep_station(scene, quarry, company);
}

void Pursuit::listen(const HuntContext& scene, const TargetTag& quarry) {
  listens_since_ = scene.now;
  listens_until_ = scene.now + 3 * quarry.listening_time();
  pings_before_ = quarry.own_pings();
  goal_ = scene.boat;
}

SteeringGoal Pursuit::hop(const HuntContext& scene, const TargetTag& quarry, const SearchMap& searched,
                          bool is_blocked) {
  if (listens_until_) {
    if (scene.now < *listens_until_ && quarry.own_pings() < pings_before_ + pings_at_a_stop(quarry)) return {};
    // The estimate comes a moment after the detection.
    if (scene.now < quarry.last_ping() + from_seconds(scene.brief.code_s) + 2s) return {};
    listens_until_.reset();
    note_stop(scene, quarry, searched);
    choose_hop(scene, quarry);
  } else if (is_blocked) {
    goal_.reset();
  }
  if (!goal_ || (*goal_ - scene.boat).length() < there_m || scene.now > hop_ends_at_) listen(scene, quarry);
  return listens_until_ ? SteeringGoal{} : SteeringGoal{goal_};
}

void Pursuit::note_stop(const HuntContext& scene, const TargetTag& quarry, const SearchMap& searched) {
  if (!quarry.is_vague()) return;
  const int heard = quarry.own_pings() - pings_before_;
  const int sent = quarry.pings_within(scene.now - listens_since_);
  // The first stop is for the ping that began it all.
  const bool is_first = !scent_ && quarry.is_own_find();
  if (!scent_ || scent_->is_left_behind(scene)) scent_.emplace(scene, searched);
  scent_->note(scene, heard + (is_first ? 1 : 0), std::max(sent - heard, 0));
}

void Pursuit::choose_hop(const HuntContext& scene, const TargetTag& quarry) {
  const Point estimate = quarry.place_at(scene.now + 30s);
  const bool is_vague = scent_ && quarry.is_vague();
  const Point fish = is_vague ? scent_->likeliest(scene, estimate, quarry.sigma_m()).value_or(estimate) : estimate;
  const Point from_fish = scene.boat - fish;
  const double widest_m = std::max(0.25 * scene.brief.hearing_range_m, scene.brief.distance_m);
  double range_m = std::clamp(0.7 * quarry.sigma_m(), scene.brief.distance_m, widest_m);
  double wanted_rad = from_fish.bearing_rad() + (from_fish.length() > 2 * range_m ? pi / 4 : pi / 2);
  if (is_vague && from_fish.length() > widest_m) {
    // Only going there and a little beyond shows whether the guess was right.
    wanted_rad = from_fish.bearing_rad() + 3 * pi / 4;
    range_m = scene.brief.distance_m;
  } else if (is_vague) {
    wanted_rad = from_fish.bearing_rad() + 2 * pi / 3;
    range_m = 1.5 * widest_m;
  }
  if (own_side_rad_ && scene.crew.misses_someone(scene.now)) {
    // The others may be circling too, unseen. So each keeps to a triangle on its own side.
    constexpr std::array<FormationSlot, 3> corners{{{-0.5, 1.5}, {0.5, 1.5}, {0, 2.5}}};
    const FormationSlot corner = corners.at(hops_ % corners.size());
    wanted_rad = *own_side_rad_ + corner.bearing_rad;
    range_m = corner.range_m * scene.brief.distance_m;
  }
  ++hops_;
  station_ = choose_station(scene, fish, range_m, [&](double bearing_rad) {
    // Where the shore stops it going round, it turns back rather than stay.
    const double moved_m = (Point::polar(range_m, bearing_rad) - from_fish).length();
    return squared(wrap_angle(bearing_rad - wanted_rad)) + (moved_m < 0.7 * range_m ? 10 : 0);
  });
  goal_ = station_ ? std::optional{station_->about(fish)} : std::nullopt;
  // Far off, it sprints for longer before it listens again.
  const double longest_hop_m = std::max(4 * widest_m, from_fish.length() - scene.brief.hearing_range_m);
  hop_ends_at_ = scene.now + from_seconds(longest_hop_m / scene.brief.speed_mps) + 10s;
}

void Pursuit::choose_among(const HuntContext& scene, Point fish, const std::vector<Teammate>& company) {
  // Two boats see one direction at a time, so they go slowly round.
  constexpr double revolving_mps = 0.4;
  constexpr double reluctance = 0.1;
  constexpr Duration period = 5s;
  if (station_ && scene.now - chosen_at_ < period) return;
  chosen_at_ = scene.now;
  std::vector<double> others_rad;
  others_rad.reserve(company.size());
  for (const Teammate& mate : company)
    others_rad.push_back(mate.phase == Phase::formation ? mate.bearing_rad : (mate.place - fish).bearing_rad());
  const double present_rad = station_ ? station_->bearing_rad : (scene.boat - fish).bearing_rad();

  // Boats that answered each other at the same moment would overshoot, so the higher id gives way the more.
  const bool leads = std::ranges::all_of(company, [&](const Teammate& mate) { return mate.id > scene.crew.own_id(); });
  const bool sets_pace = leads && phase_ == Phase::formation && station_;
  if (!sets_pace) revolving_rad_ = present_rad;
  if (sets_pace && company.size() == 1) revolving_rad_ += revolving_mps * to_seconds(period) / scene.brief.distance_m;
  station_ = choose_station(scene, fish, scene.brief.distance_m, [&](double bearing_rad) {
    return crowding(bearing_rad, others_rad) +
           (sets_pace ? 20 : reluctance) * squared(wrap_angle(bearing_rad - revolving_rad_));
  });
  if (station_ && std::abs(wrap_angle(station_->bearing_rad - revolving_rad_)) > 0.1)
    revolving_rad_ = station_->bearing_rad;
  if (station_ && phase_ == Phase::formation) own_side_rad_ = station_->bearing_rad;
}

SteeringGoal Pursuit::keep_station(const HuntContext& scene, const TargetTag& quarry,
                                   const std::vector<Teammate>& company) {
  // The maneuver is updated twice a second, and a propeller takes a moment to stop.
  constexpr Duration stopping_time = 600ms;
  constexpr Duration lead = 20s;
  const Point fish = quarry.place_at(scene.now + lead);
  choose_among(scene, fish, company);
  if (!station_) {
    goal_.reset();
    return {};
  }
  goal_ = station_->about(fish);
  const double off_m = (*goal_ - scene.boat).length();
  const double distance_m = scene.brief.distance_m;
  is_moving_ = off_m > (is_moving_ ? there_m : std::max(0.3 * distance_m, there_m + 5));
  is_catching_up_ = off_m > (is_catching_up_ ? std::max(0.35 * distance_m, there_m) : 0.9 * distance_m);
  const bool may_move = is_catching_up_ ? !must_listen(scene, quarry) : quarry.is_silent_for(scene.now, stopping_time);
  return is_moving_ && may_move ? SteeringGoal{skirt(scene, fish, *station_)} : SteeringGoal{};
}

}  // namespace lutra::hunt
