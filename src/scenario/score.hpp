#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "imc/msg/plan_specification.hpp"
#include "scenario/drawn_track.hpp"
#include "world/boat.hpp"

namespace lutra::scenario {

using Figures = std::map<std::string, double>;

/// One vessel's figures. They come from the truth and from what the operator sent, never from what a task says.
class Score {
public:
  /// A waypoint is reached within this distance, and a leg counts as straight outside it.
  static constexpr double corner_m = 10;

  static const Names& figure_names();

  explicit Score(Position origin) : origin_{origin} {}

  /// The operator has started this plan; its legs are judged from the next sample on.
  void follow(const imc::PlanSpecification& specification);

  /// The operator has stopped the plan.
  void stop_following() {
    has_given_up_ = has_given_up_ || next_ < waypoints_.size();
    next_ = waypoints_.size();
  }

  void sample(const world::Truth& truth, double elapsed_s);

  /// A figure that nothing was measured for is left out.
  Figures figures() const;

  /// For the picture, in metres from the origin.
  const std::vector<NorthEast>& track_m() const { return track_.points_m(); }
  const std::vector<std::vector<NorthEast>>& routes_m() const { return routes_m_; }

private:
  struct Waypoint {
    NorthEast at_m;
    bool ends_leg;  // False for the centre of a loiter, and for the first point after one.
    bool is_centre;
  };

  void judge_leg(NorthEast at_m, double elapsed_s);

  Position origin_;
  std::vector<Waypoint> waypoints_;
  std::size_t next_ = 0;
  bool has_given_up_ = false;  // Some plan was stopped before its last waypoint.
  bool is_aground_ = false;
  NorthEast leg_start_m_;
  double followed_at_s_ = 0;
  double squared_errors_m2_ = 0;
  std::size_t error_count_ = 0;
  Figures figures_{{"waypoints_reached", 0}, {"thrust_time_s", 0}, {"last_thrust_s", 0}};
  std::optional<double> first_charge_;
  NorthEast last_at_m_;
  double last_elapsed_s_ = 0;
  DrawnTrack track_;
  std::vector<std::vector<NorthEast>> routes_m_;
};

}  // namespace lutra::scenario
