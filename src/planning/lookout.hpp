#pragma once

#include <array>
#include <optional>

#include "control/thrust.hpp"
#include "planning/pilot.hpp"

namespace lutra::planning {

/// Watches a boat's real motion against the chart. When the boat could not stop clear of unsafe water, the lookout
/// takes it away from there, bow or stern first, until it is where it was.
class Lookout {
public:
  struct Settings {
    double stop_margin_m = 5;
    double reaction_s = 1;
    double braking_mps2 = 0.5;
  };
  Settings settings;

  /// On the chart's plane.
  struct Motion {
    Point position;
    NorthEast velocity_mps;
    double heading_rad = 0;
    double turn_rate_radps = 0;
  };

  /// What the lookout wants while it has the helm.
  struct Alarm {
    Point danger;
    control::Thrust thrust;
  };

  explicit Lookout(std::shared_ptr<const Pilot> pilot) : pilot_{std::move(pilot)} {}

  /// From now on, the room that the boat has is taken as given: for when an operator puts it somewhere new.
  void accept_present_place();

  /// @param is_by_hand whether the smaller depth of manual steering holds.
  std::optional<Alarm> watch(const Motion& motion, bool is_by_hand);

  double stopping_distance_m(double speed_mps) const;

private:
  struct Escape {
    std::size_t water;
    double wanted_m;
  };

  const chart::Outline& outline(std::size_t water) const;
  bool is_closing_on(std::size_t water, const Motion& motion);
  std::optional<Alarm> escape(const Motion& motion);

  std::shared_ptr<const Pilot> pilot_;
  std::array<double, 3> most_room_m_{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};  // In wet, afloat and deep water.
  std::optional<Escape> escape_;
};

}  // namespace lutra::planning
