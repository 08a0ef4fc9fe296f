#include "hunt/hunter.hpp"

#include <fmt/format.h>

#include "base/error.hpp"

namespace lutra::hunt {
namespace {

constexpr int most_widenings = 3;
constexpr int lost_rounds = 3;

// Long enough to hear who else has started.
constexpr Duration mustering_time = 3s;

// Where the boat enters the area.
Point entry_of(const HuntContext& scene, const SearchMap& map) {
  const auto entry = map.nearest_stop(scene.boat);
  if (!entry) throw InputError{"the area has no safe water"};
  if (way_between(scene.pilot, scene.boat, *entry).empty())
    throw InputError{"there is no way to the area: {}", scene.pilot.passage(scene.boat, *entry).refusal};
  return *entry;
}

void vet_area(const HuntContext& scene) { entry_of(scene, SearchMap::of_area(scene, scene.brief.area)); }

void vet_home(const HuntContext& scene) {
  if (!scene.brief.home) return;
  const auto berth = berth_near(scene.pilot, *scene.brief.home, stopping_room_m(scene.pilot), {}, 0);
  if (!berth || way_between(scene.pilot, scene.boat, *berth).empty())
    throw InputError{"there is no safe way to its home"};
}

bool is_same_place(std::optional<Point> one, std::optional<Point> other) {
  return one && other ? (*one - *other).length() < there_m : !one && !other;
}

}  // namespace

Hunter::Hunter(const imc::Hunt& order, const Defaults& defaults, std::shared_ptr<const routing::RoutePlanner> pilot,
               imc::SystemId own_id, mission::ManeuverSettings settings)
    : pilot_{std::move(pilot)},
      defaults_{defaults},
      brief_{order, defaults, *pilot_},
      settings_{std::move(settings)},
      crew_{own_id} {}

void Hunter::vet(Position boat) const {
  const HuntContext there{*pilot_, brief_, crew_, pilot_->plane().to_point(boat), now_};
  vet_area(there);
  vet_home(there);
}

// What stays is not judged again, so that a boat in a tight spot can still be told to end.
void Hunter::vet_change(const imc::Hunt& order) const {
  const HuntTerms brief{order, defaults_, *pilot_};
  const HuntContext changed{*pilot_, brief, crew_, boat_, now_};
  if (brief.area.wkb() != brief_.area.wkb()) vet_area(changed);
  if (!is_same_place(brief.home, brief_.home)) vet_home(changed);
}

void Hunter::change(const imc::Hunt& order) {
  constexpr Duration warm_trail = 30min;
  HuntTerms before = std::exchange(brief_, HuntTerms{order, defaults_, *pilot_});
  brief_.duration = before.duration;
  const TargetTag* newly_wanted = quarries_.rebrief(before, brief_);
  if (!search_) return;

  const bool has_new_area = brief_.area.wkb() != before.area.wkb();
  if (has_new_area) widenings_ = 0;
  if (has_new_area || brief_.interval_s != before.interval_s) {
    search_->redraw(scene(), search_shape());
    entry_ = search_->map().nearest_stop(boat_).value_or(entry_);
  }
  if (chase_ && !brief_.wants(tag_)) {
    chase_.reset();
    lost_search_.reset();
    lost_rounds_left_ = 0;
    // The silences still say where the other tags are not.
    is_map_stale_ = false;
  }
  // Those silences were no news of a tag that was heard meanwhile, and not yet wanted.
  if (!chase_ && newly_wanted != nullptr && now_ - newly_wanted->last_ping() < warm_trail) keep_up_with(*newly_wanted);
}

void Hunter::set_end(std::optional<Instant> end) {
  brief_.duration.reset();
  ends_at_ = end;
}

void Hunter::hear(const study::Tag& tag, imc::SystemId vessel, Position receiver, Instant at) {
  quarries_.find(tag, brief_)
      .hear({at, pilot_->plane().to_point(receiver), {}, brief_.hearing_range_m}, vessel == crew_.own_id());
}

void Hunter::hear(const imc::TagEstimate& estimate, Instant at) {
  const auto tag = study::to_tag(estimate.tag);
  const Position position{estimate.lat, estimate.lon};
  if (!tag) return;
  const NorthEast velocity_mps{estimate.north_speed, estimate.east_speed};
  quarries_.find(*tag, brief_)
      .see({at, pilot_->plane().to_point(position), velocity_mps.rotated(-pilot_->plane().convergence_rad(position)),
            estimate.sigma, estimate.shortest_interval, estimate.longest_interval});
}

void Hunter::hear(const imc::HuntState& state, imc::SystemId vessel, Instant now) {
  const auto point = [&](Position position) {
    return position.is_valid() && position != Position{} ? std::optional{pilot_->plane().to_point(position)}
                                                         : std::nullopt;
  };
  const auto place = point({state.lat, state.lon});
  if (vessel == crew_.own_id() || !std::isfinite(state.bearing)) return;
  // A boat that has gone over to another hunt has left this one.
  const Phase phase = state.hunt == brief_.id && place && state.phase <= Phase::end ? state.phase : Phase::away;
  const auto silent_at = crew_.hear({vessel, phase, place.value_or(Point{}), point({state.goal_lat, state.goal_lon}),
                                     point({state.listened_lat, state.listened_lon}), state.bearing, now});
  if (!silent_at || phase == Phase::away) return;
  for (std::optional<Search>* search : {&search_, &lost_search_}) {
    if (*search) (*search)->map().note_silence(scene(), *silent_at);
  }
}

void Hunter::begin() {
  began_at_ = now_;
  if (!began_in_) began_in_ = boat_;
  if (brief_.duration) ends_at_ = now_ + *brief_.duration;
  search_.emplace(SearchMap::of_area(scene(), brief_.area));
  entry_ = entry_of(scene(), search_->map());
  vet_home(scene());
}

mission::Order Hunter::update(const mission::Situation& situation) {
  now_ = situation.now;
  boat_ = pilot_->plane().to_point(*situation.position);
  try {
    if (!began_at_) begin();
  } catch (const InputError& error) {
    return mission::Order::fail(error.what());
  }
  if (ends_at_ && now_ >= *ends_at_) return end(situation);
  if (ending_) {
    ending_.reset();
    sailor_ = {};
    search_->interrupt();
    phase_ = Phase::transit;
    entry_ = search_->map().nearest_stop(boat_).value_or(entry_);
    return mission::Order::drift();
  }
  return sailor_.carry_out(hunt(), scene(), situation.has_arrived);
}

void Hunter::keep_up_with(const TargetTag& quarry) {
  if (std::exchange(tag_, quarry.tag()) != quarry.tag() || !chase_) chase_.emplace();
  lost_search_.reset();
  lost_at_ = quarry.place_at(now_);
  lost_sigma_m_ = std::hypot(quarry.sigma_m(), 0.7 * brief_.hearing_range_m);
  lost_rounds_left_ = quarry.is_confirmed() ? lost_rounds : 0;
  search_->interrupt();
  // What was swept before the fish was found says nothing of where it goes when it is lost.
  if (quarry.is_confirmed()) is_map_stale_ = true;
}

SteeringGoal Hunter::hunt() {
  if (const TargetTag* quarry = quarries_.best(brief_, now_)) {
    keep_up_with(*quarry);
    const SteeringGoal wish = chase_->update(scene(), *quarry, search_->map(), sailor_.is_blocked());
    phase_ = chase_->phase();
    return wish;
  }
  if (chase_) chase_->interrupt();
  if (lost_search_ || lost_rounds_left_ > 0) return search_for_lost();
  chase_.reset();
  return phase_ == Phase::transit ? transit() : search_area();
}

SteeringGoal Hunter::transit() {
  constexpr double company_m = 1000;
  if (now_ - *began_at_ < mustering_time) return {};
  const bool has_room = pilot_->deep().outline().clearance_m(boat_) >= stopping_room_m(*pilot_);
  if ((search_->map().area()->outline().contains(boat_) && has_room) || (entry_ - boat_).length() < there_m ||
      sailor_.is_blocked())
    return search_area();
  const double lead_m = is_waiting_for_others_ ? 50 : 100;
  is_waiting_for_others_ = std::ranges::any_of(crew_.in_touch(now_), [&](const Teammate& mate) {
    return mate.phase == Phase::transit && (mate.place - boat_).length() < company_m &&
           (entry_ - mate.place).length() > (entry_ - boat_).length() + lead_m;
  });
  return {entry_, is_waiting_for_others_ ? 0.5 : 1};
}

chart::Shape Hunter::search_shape() const {
  const double wider_m = brief_.widen_m * widenings_;
  return wider_m > 0 ? brief_.area.grown(wider_m) : brief_.area;
}

SteeringGoal Hunter::search_area() {
  phase_ = Phase::search;
  if (now_ < rests_until_) return {};
  if (search_->is_spent()) {
    ++round_;
    widenings_ = std::min(widenings_ + 1, most_widenings);
  }
  if (search_->is_spent() || is_map_stale_) {
    const chart::Shape area = search_shape();
    search_ = Search{std::exchange(is_map_stale_, false) ? SearchMap::of_area(scene(), area)
                                                         : search_->map().next_round(scene(), area)};
  }
  const SteeringGoal wish = search_->update(scene(), sailor_.is_blocked());
  // With nowhere to go, it listens where it is rather than plan without a pause.
  if (search_->is_spent()) rests_until_ = now_ + brief_.listening_time();
  return wish;
}

SteeringGoal Hunter::search_for_lost() {
  phase_ = Phase::lost;
  if (!lost_search_) {
    lost_search_.emplace(SearchMap::around(scene(), lost_at_, lost_sigma_m_));
    lost_sigma_m_ *= 1.6;
    --lost_rounds_left_;
  }
  const SteeringGoal wish = lost_search_->update(scene(), sailor_.is_blocked());
  if (lost_search_->is_spent()) lost_search_.reset();
  return wish;
}

std::optional<Home> Hunter::home() const {
  if (brief_.ending == imc::Hunt::Ending::wait) return std::nullopt;
  if (brief_.ending == imc::Hunt::Ending::own_home && own_home_) return own_home_;
  return Home{brief_.home.value_or(began_in_.value_or(boat_))};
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
    return ending_->update(scene(), situation, sailor_);
  // A listening buoy steers by itself, so the sailor's last leg may be long gone.
  ending_.emplace(goal, settings_, now_);
  sailor_ = {};
  return mission::Order::drift();
}

std::optional<double> Hunter::time_left_s(const mission::Situation& situation) const {
  const std::optional<Home> goal = home();
  if (!ends_at_ || !goal) return std::nullopt;
  return std::max(0.0, to_seconds(*ends_at_ - situation.now)) + (goal->place - boat_).length() / brief_.speed_mps;
}

imc::HuntState Hunter::state() const {
  imc::HuntState state{.hunt = brief_.id, .phase = phase_, .round = static_cast<std::uint8_t>(std::min(round_, 255))};
  const auto put = [&](std::optional<Point> place, float& lat_rad, float& lon_rad) {
    const Position position = place ? pilot_->plane().to_position(*place) : Position{};
    lat_rad = static_cast<float>(position.lat_rad);
    lon_rad = static_cast<float>(position.lon_rad);
  };
  put(boat_, state.lat, state.lon);
  const std::optional<Search>& search = phase_ == Phase::lost ? lost_search_ : search_;
  if (phase_ == Phase::end) {
    put(ending_->place(), state.goal_lat, state.goal_lon);
  } else if (chase_ && phase_ != Phase::lost) {
    put(chase_->goal(), state.goal_lat, state.goal_lon);
    state.bearing = static_cast<float>(chase_->bearing_rad());
  } else if (search) {
    put(search->stop(), state.goal_lat, state.goal_lon);
    put(search->listened_at(), state.listened_lat, state.listened_lon);
    state.covered = static_cast<std::uint8_t>(std::lround(100 * search->map().covered()));
  }
  if (chase_) state.tag = tag_.number;
  return state;
}

std::string describe(const imc::HuntState& state, std::string_view target) {
  switch (state.phase) {
    case Phase::transit: return "on the way to the area";
    case Phase::search: return "searching the area";
    case Phase::contact: return fmt::format("closing in on tag {}", target);
    case Phase::formation: return fmt::format("in formation round tag {}", target);
    case Phase::lost: return fmt::format("tag {} is lost; searching from where it was", target);
    case Phase::end: return "the hunt's time is up";
    default: return "out of the hunt";
  }
}

}  // namespace lutra::hunt
