#include "hunt/hunter.hpp"

#include <fmt/format.h>

#include "base/error.hpp"

namespace lutra::hunt {
namespace {

constexpr int most_widenings = 3;

// Long enough to hear who else has started.
constexpr Duration startup_wait = 3s;

// Where the boat enters the area.
Point entry_of(const HuntContext& context, const SearchMap& map) {
  const auto entry = map.nearest_stop(context.boat);
  if (!entry)
    throw InputError{"the area has no safe water{}",
                     context.planner.zones() != nullptr ? " that the zones permit" : ""};
  if (way_between(context.planner, context.boat, *entry).empty())
    throw InputError{"there is no way to the area: {}", context.planner.passage(context.boat, *entry).refusal};
  return *entry;
}

void validate_area(const HuntContext& context) { entry_of(context, SearchMap::of_area(context, context.terms.area)); }

void validate_home(const HuntContext& context) {
  if (!context.terms.home) return;
  const auto berth = safe_place_near(context.planner, *context.terms.home, stopping_room_m(context.planner), {}, 0);
  if (!berth || way_between(context.planner, context.boat, *berth).empty())
    throw InputError{"there is no safe way to its home"};
}

bool is_same_place(std::optional<Point> one, std::optional<Point> other) {
  return one && other ? (*one - *other).length() < arrival_m : !one && !other;
}

}  // namespace

Hunter::Hunter(const imc::Any& order, const Defaults& defaults, std::shared_ptr<const routing::RoutePlanner> planner,
               imc::SystemId own_id, mission::ManeuverSettings settings)
    : planner_{std::move(planner)},
      defaults_{defaults},
      terms_{order, defaults, *planner_},
      settings_{std::move(settings)},
      team_{own_id} {}

void Hunter::validate(Position boat) const {
  const HuntContext there{*planner_, terms_, team_, planner_->plane().to_point(boat), now_};
  validate_area(there);
  validate_home(there);
}

// Only what changes is validated, so that a boat with no route to the area can still be told to end.
void Hunter::validate_change(const imc::Any& order) const {
  const HuntTerms terms{order, defaults_, *planner_};
  const HuntContext changed{*planner_, terms, team_, boat_, now_};
  if (terms.area.wkb() != terms_.area.wkb()) validate_area(changed);
  if (!is_same_place(terms.home, terms_.home)) validate_home(changed);
}

void Hunter::change(const imc::Any& order) {
  constexpr Duration recent = 30min;
  HuntTerms before = std::exchange(terms_, HuntTerms{order, defaults_, *planner_});
  terms_.duration = before.duration;
  terms_.set_hearing(before.hearing());
  const TargetTag* newly_wanted = targets_.change_terms(before, terms_);
  if (!search_) return;

  const bool has_new_area = terms_.area.wkb() != before.area.wkb();
  if (has_new_area) widenings_ = 0;
  if (has_new_area || terms_.interval_s != before.interval_s) {
    search_->redraw(context(), search_shape());
    entry_ = search_->map().nearest_stop(boat_).value_or(entry_);
  }
  if (pursuit_ && !terms_.wants(tag_)) {
    pursuit_.reset();
    // The search map stays valid for the tags that are still wanted.
    is_map_stale_ = false;
  }
  // A newly wanted tag may have been heard during the search. The boat then goes to where it was.
  if (!pursuit_ && newly_wanted != nullptr && now_ - newly_wanted->last_ping() < recent) keep_up_with(*newly_wanted);
}

void Hunter::set_planner(std::shared_ptr<const routing::RoutePlanner> planner) {
  planner_ = std::move(planner);
  if (!search_) return;
  is_area_in_doubt_ = true;
  follower_ = {};
  search_->redraw(context(), search_shape());
  entry_ = search_->map().nearest_stop(boat_).value_or(entry_);
  if (pursuit_) pursuit_->interrupt();
  if (errand_) errand_->replan();
  if (ending_) ending_.emplace(home(), settings_, now_);
}

std::optional<std::string> Hunter::take_obstacle() {
  if (pursuit_ || phase_ == Phase::end || !std::exchange(is_area_in_doubt_, false)) return std::nullopt;
  try {
    entry_of(context(), search_->map());
    return std::nullopt;
  } catch (const InputError& error) {
    return error.what();
  }
}

void Hunter::set_end(std::optional<Instant> end) {
  terms_.duration.reset();
  ends_at_ = end;
}

void Hunter::hear(const study::Tag& tag, imc::SystemId vessel, Position receiver, Instant at,
                  std::optional<double> stamp_s, std::optional<double> snr_db) {
  targets_.find(tag, terms_)
      .hear({at, planner_->plane().to_point(receiver), {}, terms_.hearing_range_m}, vessel == team_.own_id(),
            {vessel, stamp_s, snr_db});
}

void Hunter::hear(const imc::TagEstimate& estimate, Instant at) {
  const auto tag = study::to_tag(estimate.tag);
  const Position position{estimate.lat, estimate.lon};
  if (!tag) return;
  const NorthEast velocity_mps{estimate.north_speed, estimate.east_speed};
  targets_.find(*tag, terms_)
      .note_fix({at, planner_->plane().to_point(position),
                 velocity_mps.rotated(-planner_->plane().convergence_rad(position)), estimate.sigma,
                 estimate.shortest_interval, estimate.longest_interval, estimate.receivers});
}

void Hunter::hear(const imc::PingForecast& forecast, double unix_time_s, Instant now) {
  const auto tag = study::to_tag(forecast.tag);
  if (TargetTag* target = tag ? targets_.heard(*tag) : nullptr)
    target->note_forecast(PingForecast::of(forecast, unix_time_s, now));
}

void Hunter::set_shortest_interval(const study::Tag& tag, double interval_s) {
  if (TargetTag* target = targets_.heard(tag)) target->set_shortest_interval(interval_s);
}

void Hunter::hear(const imc::HuntState& state, imc::SystemId vessel, Instant now) {
  const auto point = [&](Position position) {
    return position.is_valid() && position != Position{} ? std::optional{planner_->plane().to_point(position)}
                                                         : std::nullopt;
  };
  const auto place = point({state.lat, state.lon});
  if (vessel == team_.own_id() || !std::isfinite(state.bearing)) return;
  // A boat that has gone over to another hunt has left this one.
  const Phase phase = state.hunt == terms_.id && place && state.phase <= Phase::end ? state.phase : Phase::away;
  const auto silent_at = team_.hear({vessel, phase, place.value_or(Point{}), point({state.goal_lat, state.goal_lon}),
                                     point({state.listened_lat, state.listened_lon}), state.bearing, now});
  if (silent_at && phase != Phase::away && search_) search_->map().note_silence(context(), *silent_at);
}

void Hunter::begin() {
  began_at_ = now_;
  if (!began_in_) began_in_ = boat_;
  if (terms_.duration) ends_at_ = now_ + *terms_.duration;
  search_.emplace(SearchMap::of_area(context(), terms_.area));
  entry_ = entry_of(context(), search_->map());
  validate_home(context());
}

mission::Order Hunter::update(const mission::Situation& situation) {
  now_ = situation.now;
  boat_ = planner_->plane().to_point(*situation.position);
  if (!began_at_) convergence_rad_ = planner_->plane().convergence_rad(*situation.position);
  drift_mps_ = true_drift_mps_.rotated(-convergence_rad_);
  try {
    if (!began_at_) begin();
  } catch (const InputError& error) {
    return mission::Order::fail(error.what());
  }
  if (ends_at_ && now_ >= *ends_at_) return end(situation);
  if (ending_) {
    ending_.reset();
    follower_ = {};
    search_->interrupt();
    if (pursuit_) pursuit_->interrupt();
    phase_ = Phase::transit;
    entry_ = search_->map().nearest_stop(boat_).value_or(entry_);
    return mission::Order::drift();
  }
  return follower_.carry_out(errand_ ? run_errand() : hunt(), context(), situation.has_arrived);
}

SteeringGoal Hunter::run_errand() {
  std::optional<SteeringGoal> pursuing;
  const SteeringGoal steering = errand_->update(context(), follower_.is_blocked(), [&](const study::Tag& tag) {
    const TargetTag* target = targets_.heard(tag);
    if (target == nullptr || !target->is_held(now_)) return pursuing;
    keep_up_with(*target);
    return pursuing = pursuit_->update(context(), *target, search_->map(), follower_.is_blocked());
  });
  if (!pursuing) pursuit_.reset();
  return steering;
}

void Hunter::keep_up_with(const TargetTag& target) {
  if (std::exchange(tag_, target.tag()) != target.tag() || !pursuit_) pursuit_.emplace();
  search_->interrupt();
  // Once the fish has been found, the earlier search says nothing of where it goes next.
  if (target.is_confirmed()) is_map_stale_ = true;
}

SteeringGoal Hunter::hunt() {
  // Boats that lose each other before they have formed up would all make for the same places round the fish.
  if (borders_.follow(context())) heeds_borders_ = !pursuit_ || !pursuit_->has_own_side();
  if (auto steering = pursue()) {
    if (heeds_borders_ && steering->goal) steering->goal = borders_.cut_short(boat_, *steering->goal);
    return *steering;
  }
  pursuit_.reset();
  return phase_ == Phase::transit ? transit() : search_area();
}

// A tag that is lost is still pursued, unless another one is heard.
std::optional<SteeringGoal> Hunter::pursue() {
  if (const TargetTag* best = targets_.best(terms_, now_)) keep_up_with(*best);
  TargetTag* target = pursuit_ ? targets_.heard(tag_) : nullptr;
  if (target == nullptr) return std::nullopt;
  const SteeringGoal steering = pursuit_->update(context(), *target, search_->map(), follower_.is_blocked(),
                                                 targets_.companions_of(*target, terms_, now_));
  phase_ = pursuit_->phase();
  if (!pursuit_->has_given_up()) return steering;
  target->dismiss();
  return std::nullopt;
}

SteeringGoal Hunter::transit() {
  constexpr double company_m = 1000;
  if (now_ - *began_at_ < startup_wait) return {};
  if ((search_->map().area()->outline().contains(boat_) && can_stop_at(*planner_, boat_)) ||
      (entry_ - boat_).length() < arrival_m || follower_.is_blocked())
    return search_area();
  const double lead_m = is_waiting_for_others_ ? 50 : 100;
  is_waiting_for_others_ = std::ranges::any_of(team_.in_touch(now_), [&](const Teammate& teammate) {
    return teammate.phase == Phase::transit && (teammate.place - boat_).length() < company_m &&
           (entry_ - teammate.place).length() > (entry_ - boat_).length() + lead_m;
  });
  return {entry_, is_waiting_for_others_ ? 0.5 : 1};
}

chart::Shape Hunter::search_shape() const {
  const double wider_m = terms_.widen_m * widenings_;
  return wider_m > 0 ? terms_.area.grown(wider_m) : terms_.area;
}

SteeringGoal Hunter::search_area() {
  phase_ = Phase::search;
  if (now_ < rests_until_) return {};
  if (search_->is_exhausted()) {
    ++round_;
    widenings_ = std::min(widenings_ + 1, most_widenings);
  }
  if (search_->is_exhausted() || is_map_stale_) {
    const chart::Shape area = search_shape();
    search_ = Search{std::exchange(is_map_stale_, false) ? SearchMap::of_area(context(), area)
                                                         : search_->map().next_round(context(), area)};
  }
  const SteeringGoal steering = search_->update(context(), follower_.is_blocked());
  // With no stop left, the boat listens where it is, so that it does not plan again at every update.
  if (search_->is_exhausted()) rests_until_ = now_ + terms_.listening_time();
  return steering;
}

std::optional<Home> Hunter::home() const {
  if (terms_.ending == imc::Hunt::Ending::wait) return std::nullopt;
  if (terms_.ending == imc::Hunt::Ending::own_home && own_home_) return own_home_;
  return Home{terms_.home.value_or(began_in_.value_or(boat_))};
}

mission::Order Hunter::end(const mission::Situation& situation) {
  const auto place_of = [](const std::optional<Home>& home) {
    return home ? std::optional{home->place} : std::nullopt;
  };
  const auto circle_of = [](const std::optional<Home>& home) { return home ? home->berth.circle : 0; };
  phase_ = Phase::end;
  const std::optional<Home> goal = home();
  if (ending_ && is_same_place(place_of(ending_->home()), place_of(goal)) &&
      circle_of(ending_->home()) == circle_of(goal))
    return ending_->update(context(), situation, follower_);
  // The follower is reset, since a listening buoy steers by itself and the follower's last leg may be out of date.
  ending_.emplace(goal, settings_, now_);
  follower_ = {};
  return mission::Order::drift();
}

std::optional<double> Hunter::time_left_s(const mission::Situation& situation) const {
  const std::optional<Home> goal = home();
  if (!ends_at_ || !goal) return std::nullopt;
  return std::max(0.0, to_seconds(*ends_at_ - situation.now)) + (goal->place - boat_).length() / terms_.speed_mps;
}

imc::HuntState Hunter::state() const {
  imc::HuntState state{.hunt = terms_.id, .phase = phase_, .round = static_cast<std::uint8_t>(std::min(round_, 255))};
  const auto put = [&](std::optional<Point> place, float& lat_rad, float& lon_rad) {
    const Position position = place ? planner_->plane().to_position(*place) : Position{};
    lat_rad = static_cast<float>(position.lat_rad);
    lon_rad = static_cast<float>(position.lon_rad);
  };
  put(boat_, state.lat, state.lon);
  if (phase_ == Phase::end) {
    put(ending_->place(), state.goal_lat, state.goal_lon);
  } else if (errand_ && !pursuit_) {
    errand_->describe(state);
  } else if (pursuit_) {
    if (errand_) errand_->describe(state);
    put(pursuit_->goal(), state.goal_lat, state.goal_lon);
    state.bearing = static_cast<float>(pursuit_->bearing_rad());
  } else if (search_) {
    put(search_->stop(), state.goal_lat, state.goal_lon);
    put(search_->listened_at(), state.listened_lat, state.listened_lon);
    state.covered = static_cast<std::uint8_t>(std::lround(100 * search_->map().covered()));
  }
  if (pursuit_) state.tag = tag_.number;
  return state;
}

std::string describe(const imc::HuntState& state, std::string_view target) {
  switch (state.phase) {
    case Phase::transit: return "on the way to the area";
    case Phase::search: return "searching the area";
    case Phase::contact: return fmt::format("closing in on tag {}", target);
    case Phase::formation: return fmt::format("in formation round tag {}", target);
    case Phase::lost: return fmt::format("tag {} is lost; searching where it may have gone", target);
    case Phase::end: return "the hunt's time is up";
    default: return "out of the hunt";
  }
}

}  // namespace lutra::hunt
