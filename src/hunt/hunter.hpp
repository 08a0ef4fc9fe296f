#pragma once

#include <memory>

#include "hunt/borders.hpp"
#include "hunt/errand.hpp"
#include "hunt/hunt_end.hpp"
#include "hunt/pursuit.hpp"
#include "hunt/search.hpp"
#include "imc/msg/ping_forecast.hpp"
#include "imc/msg/tag_estimate.hpp"
#include "mission/basic_maneuvers.hpp"

namespace lutra::hunt {

/// One boat's part in a hunt: transit, search, contact, formation, lost and end. There is no leader. Every boat runs
/// this same logic on what it hears from the others.
class Hunter final : public mission::Maneuver {
public:
  /// @throws InputError if the order makes no sense.
  Hunter(const imc::Any& order, const Defaults& defaults, std::shared_ptr<const routing::RoutePlanner> planner,
         imc::SystemId own_id, mission::ManeuverSettings settings);

  /// @throws InputError if a boat at that position has no route to the area, or to the home that the order names.
  void validate(Position boat) const;

  /// Call it before change(). @throws InputError if the boat cannot carry out that order.
  void validate_change(const imc::Any& order) const;

  /// Goes on with other terms or another ending. It keeps what has been searched, and a fish that is still wanted.
  void change(const imc::Any& order);

  /// Goes on in other safe water on the same chart, as when the zones have changed.
  void set_planner(std::shared_ptr<const routing::RoutePlanner> planner);

  /// Overrides the order's duration, which counts from the first update. A later end resumes a hunt that has ended.
  void set_end(std::optional<Instant> end);

  /// Says once why new zones leave nothing to search, since the boat would then only drift. It says nothing while the
  /// boat follows a fish.
  std::optional<std::string> take_obstacle();

  /// Sets where the boat set out. By default that is its position at the first update.
  void set_start(Position start) { began_in_ = planner_->plane().to_point(start); }

  /// The home for an order that ends at each boat's own. If none is set, the boat returns to where it set out.
  void set_own_home(Position home, safety::Berth berth) { own_home_ = {planner_->plane().to_point(home), berth}; }

  /// Has it do that until the end, instead of searching and following.
  void set_errand(std::shared_ptr<Errand> errand) { errand_ = std::move(errand); }

  /// What the boat has learnt of how far it hears.
  void set_hearing(const tracking::HearingModel& hearing) { terms_.set_hearing(hearing); }

  /// The velocity of the boat with its thrusters off, by true north.
  void set_drift(NorthEast drift_mps) { true_drift_mps_ = drift_mps; }

  /// Says that a tag which has been heard never pings sooner than this after a ping.
  void set_shortest_interval(const study::Tag& tag, double interval_s);

  /// The checksum of its tags and area, as in HuntState.
  std::uint16_t checksum() const { return terms_.id; }

  /// A detection, by this boat or another, of a ping that came at `at`.
  void hear(const study::Tag& tag, imc::SystemId vessel, Position receiver, Instant at,
            std::optional<double> stamp_s = {}, std::optional<double> snr_db = {});

  /// An estimate for a ping that was sent at `at`.
  void hear(const imc::TagEstimate& estimate, Instant at);

  /// @param unix_time_s the time by which the forecast goes, at `now`.
  void hear(const imc::PingForecast& forecast, double unix_time_s, Instant now);
  void hear(const imc::HuntState& state, imc::SystemId vessel, Instant now);

  mission::Order update(const mission::Situation& situation) override;
  std::optional<double> time_left_s(const mission::Situation& situation) const override;

  /// The state to broadcast to the other boats.
  imc::HuntState state() const;

  /// The name of the tag that it follows or has lost; otherwise empty.
  std::string target() const { return errand_ ? errand_->target() : pursuit_ ? tag_.name() : std::string{}; }

private:
  HuntContext context() const { return {*planner_, terms_, team_, boat_, now_, drift_mps_}; }

  std::optional<Home> home() const;
  chart::Shape search_shape() const;

  void begin();
  void keep_up_with(const TargetTag& target);
  SteeringGoal run_errand();
  SteeringGoal hunt();
  std::optional<SteeringGoal> pursue();
  SteeringGoal transit();
  SteeringGoal search_area();
  mission::Order end(const mission::Situation& situation);

  std::shared_ptr<const routing::RoutePlanner> planner_;
  Defaults defaults_;
  HuntTerms terms_;
  mission::ManeuverSettings settings_;
  Team team_;
  WaypointFollower follower_;
  std::shared_ptr<Errand> errand_;
  TargetTags targets_;
  Phase phase_ = Phase::transit;
  Point boat_;
  double convergence_rad_ = 0;
  NorthEast true_drift_mps_;
  NorthEast drift_mps_;  // On the chart's plane.
  Instant now_;
  std::optional<Instant> began_at_;
  std::optional<Point> began_in_;
  std::optional<Instant> ends_at_;
  std::optional<Home> own_home_;
  Point entry_;
  bool is_waiting_for_others_ = false;

  std::optional<Search> search_;
  int round_ = 0;
  int widenings_ = 0;
  bool is_area_in_doubt_ = false;  // New zones may have covered it, or cut it off.
  bool is_map_stale_ = false;
  std::optional<Pursuit> pursuit_;
  study::Tag tag_;
  Borders borders_;
  bool heeds_borders_ = false;
  Instant rests_until_;

  std::optional<HuntEnd> ending_;
};

/// Such as "in formation round tag S256-200", for the log book.
std::string describe(const imc::HuntState& state, std::string_view target);

}  // namespace lutra::hunt
