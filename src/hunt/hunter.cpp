#include "hunt/hunter.hpp"

#include <fmt/format.h>

#include "imc/msg/listen.hpp"

namespace lutra::hunt {
namespace {

constexpr int most_widenings = 3;
constexpr int lost_rounds = 3;
constexpr double buoy_radius_m = 25;

// Long enough to hear who else has started.
constexpr Duration mustering_time = 3s;

}  // namespace

Hunter::Hunter(const imc::Hunt& order, const Defaults& defaults, std::shared_ptr<const planning::Pilot> pilot,
               imc::SystemId own_id, mission::ManeuverSettings settings)
    : pilot_{std::move(pilot)},
      brief_{order, defaults, *pilot_},
      area_{brief_.area},
      settings_{std::move(settings)},
      crew_{own_id} {}

void Hunter::hear(const study::Tag& tag, imc::SystemId vessel, Position receiver, Instant at) {
  if (Quarry* quarry = quarries_.find(tag, brief_))
    quarry->hear({at, pilot_->plane().to_point(receiver), {}, brief_.hearing_range_m}, vessel == crew_.own_id());
}

void Hunter::hear(const imc::TagEstimate& estimate, Instant at) {
  const auto tag = study::to_tag(estimate.tag);
  Quarry* quarry = tag ? quarries_.find(*tag, brief_) : nullptr;
  const Position position{estimate.lat, estimate.lon};
  if (quarry == nullptr) return;
  const NorthEast velocity_mps{estimate.north_speed, estimate.east_speed};
  quarry->see({at, pilot_->plane().to_point(position), velocity_mps.rotated(-pilot_->plane().convergence_rad(position)),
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

std::optional<std::string> Hunter::begin() {
  began_at_ = now_;
  began_in_ = boat_;
  search_.emplace(SearchMap::of_area(scene(), brief_.area));
  const auto entry = search_->map().nearest_stop(boat_);
  if (!entry) return "the area has no safe water";
  entry_ = *entry;
  if (way_between(*pilot_, boat_, entry_).empty())
    return "there is no way to the area: " + pilot_->passage(boat_, entry_).refusal;
  if (!brief_.goes_home || !brief_.home) return std::nullopt;
  const auto berth = berth_near(*pilot_, *brief_.home, stopping_room_m(*pilot_), {}, 0);
  if (!berth || way_between(*pilot_, boat_, *berth).empty()) return "there is no safe way to its home";
  return std::nullopt;
}

mission::Order Hunter::update(const mission::Situation& situation) {
  now_ = situation.now;
  boat_ = pilot_->plane().to_point(*situation.position);
  if (!began_at_) {
    if (auto refusal = begin()) return mission::Order::fail(*std::move(refusal));
  }
  if (brief_.duration && now_ - *began_at_ >= *brief_.duration) return end(situation);
  return sailor_.carry_out(hunt(), scene(), situation.has_arrived);
}

Wish Hunter::hunt() {
  if (const Quarry* quarry = quarries_.best(brief_, now_)) {
    if (std::exchange(tag_, quarry->tag()) != quarry->tag() || !chase_) chase_.emplace();
    lost_search_.reset();
    lost_at_ = quarry->place_at(now_);
    lost_sigma_m_ = std::hypot(quarry->sigma_m(), 0.7 * brief_.hearing_range_m);
    lost_rounds_left_ = quarry->is_confirmed() ? lost_rounds : 0;
    search_->interrupt();
    // What was swept before the fish was found says nothing of where it goes when it is lost.
    if (quarry->is_confirmed()) is_map_stale_ = true;
    const Wish wish = chase_->update(scene(), *quarry, search_->map(), sailor_.is_blocked());
    phase_ = chase_->phase();
    return wish;
  }
  if (chase_) chase_->interrupt();
  if (lost_search_ || lost_rounds_left_ > 0) return search_for_lost();
  chase_.reset();
  return phase_ == Phase::transit ? transit() : search_area();
}

Wish Hunter::transit() {
  constexpr double company_m = 1000;
  if (now_ - *began_at_ < mustering_time) return {};
  const bool has_room = pilot_->deep().outline().clearance_m(boat_) >= stopping_room_m(*pilot_);
  if ((area_.contains(boat_) && has_room) || (entry_ - boat_).length() < there_m || sailor_.is_blocked())
    return search_area();
  const double lead_m = is_waiting_for_others_ ? 50 : 100;
  is_waiting_for_others_ = std::ranges::any_of(crew_.in_touch(now_), [&](const Mate& mate) {
    return mate.phase == Phase::transit && (mate.place - boat_).length() < company_m &&
           (entry_ - mate.place).length() > (entry_ - boat_).length() + lead_m;
  });
  return {entry_, is_waiting_for_others_ ? 0.5 : 1};
}

Wish Hunter::search_area() {
  phase_ = Phase::search;
  if (now_ < rests_until_) return {};
  if (search_->is_spent()) ++round_;
  if (search_->is_spent() || is_map_stale_) {
    const double wider_m = brief_.widen_m * std::min(round_, most_widenings);
    const chart::Shape area = wider_m > 0 ? brief_.area.grown(wider_m) : brief_.area;
    search_ = Search{std::exchange(is_map_stale_, false) ? SearchMap::of_area(scene(), area)
                                                         : search_->map().next_round(scene(), area)};
  }
  const Wish wish = search_->update(scene(), sailor_.is_blocked());
  // With nowhere to go, it listens where it is rather than plan without a pause.
  if (search_->is_spent()) rests_until_ = now_ + brief_.listening_time();
  return wish;
}

Wish Hunter::search_for_lost() {
  phase_ = Phase::lost;
  if (!lost_search_) {
    lost_search_.emplace(SearchMap::around(scene(), lost_at_, lost_sigma_m_));
    lost_sigma_m_ *= 1.6;
    --lost_rounds_left_;
  }
  const Wish wish = lost_search_->update(scene(), sailor_.is_blocked());
  if (lost_search_->is_spent()) lost_search_.reset();
  return wish;
}

mission::Order Hunter::end(const mission::Situation& situation) {
  phase_ = Phase::end;
  if (buoy_) return buoy_->update(situation);
  const double apart_m = brief_.goes_home ? 30 : 2 * buoy_radius_m + 30;
  chart::Points taken;
  for (const Mate& mate : crew_.in_touch(now_)) {
    if (mate.phase == Phase::end && mate.goal && mate.id < crew_.own_id()) taken.push_back(*mate.goal);
  }
  if (!berth_ || std::ranges::any_of(taken, [&](Point other) { return (other - *berth_).length() < apart_m - 5; })) {
    berth_ = berth_near(*pilot_, brief_.goes_home ? brief_.home.value_or(began_in_) : boat_,
                        stopping_room_m(*pilot_) + (brief_.goes_home ? 0 : buoy_radius_m), taken, apart_m);
  }
  if (!berth_) return mission::Order::fail("there is no safe place to end at");
  const bool has_settled = now_ - *began_at_ > *brief_.duration + Crew::out_of_touch;
  const bool is_there = (*berth_ - boat_).length() < there_m;
  if (!is_there || !has_settled) {
    mission::Order order = sailor_.carry_out(is_there ? Wish{} : Wish{berth_}, scene(), situation.has_arrived);
    return sailor_.is_blocked() ? mission::Order::fail("there is no safe way to the place to end at") : order;
  }
  if (brief_.goes_home) return mission::Order::done();
  const Position centre = pilot_->plane().to_position(*berth_);
  buoy_ = mission::make_maneuver(imc::Listen{centre.lat_rad, centre.lon_rad, buoy_radius_m, 0, 1}, settings_);
  return buoy_->update({situation.now, situation.position});
}

std::optional<double> Hunter::time_left_s(const mission::Situation& situation) const {
  if (!brief_.duration || !brief_.goes_home || !began_at_) return std::nullopt;
  return std::max(0.0, to_seconds(*began_at_ + *brief_.duration - situation.now)) +
         (brief_.home.value_or(began_in_) - boat_).length() / brief_.speed_mps;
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
    put(berth_, state.goal_lat, state.goal_lon);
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
