#pragma once

#include <functional>

#include "control/course_keeper.hpp"
#include "imc/msg/recovery_state.hpp"
#include "safety/berth.hpp"
#include "safety/failsafe_table.hpp"
#include "safety/way_home.hpp"

namespace lutra::safety {

/// Carries out the table's response: holds, returns, drifts or tries the drive. It needs only an estimate and the helm,
/// so no other task can keep the boat from getting home.
class Recovery {
public:
  /// A holding boat drifts within this radius, and sails back when it leaves it.
  static constexpr double hold_radius_m = 6;

  struct Order {
    Response response = Response::none;
    double hold_speed_mps = 0;      ///< Over the ground; zero drifts.
    double return_speed_mps = 0;    ///< Through the water.
    Berth berth;                    ///< At home.
    NorthEast drift_mps;            ///< How it moves with its thrusters off.
    bool doubts_drive = false;      ///< If so, the drive is also tried while holding needs no thrust.
    std::optional<Position> place;  ///< To hold at; by default where the boat is when it begins to.

    /// Where to steer to leave a zone. The boat does that, at the return speed, before it holds or returns.
    std::optional<Position> way_out;
  };

  /// @param confine gives the nearest place where the boat may keep station.
  Recovery(WayHome& way, imc::Outlet outlet, std::function<Position(Position)> confine)
      : way_{way}, outlet_{std::move(outlet)}, confine_{std::move(confine)} {}

  /// Call it regularly. @param holder who has the helm.
  void obey(const Order& order, imc::HelmRank holder, Instant now);

  /// Whether it wants each estimate.
  bool is_steering() const {
    return order_.response >= Response::try_drive && order_.response <= Response::return_home;
  }

  /// Empty while the thrusters are to be off.
  std::optional<control::Thrust> steer(const imc::EstimatedState& state, Instant now);

  bool is_leaving_zone() const { return order_.way_out && is_steering() && order_.response != Response::try_drive; }
  bool is_returning() const {
    return order_.response == Response::return_home && has_set_off_ && !is_home_ && !order_.way_out;
  }
  bool waits_its_turn() const { return order_.response == Response::return_home && !has_set_off_; }
  bool is_home() const { return is_home_; }

  /// Every field but `mission` is filled in.
  imc::RecoveryState state() const;

private:
  void meet_guard(Position boat, Instant now);
  std::optional<NorthEast> sail_home(Position boat, Instant now);
  NorthEast leave_zone(Position boat);
  NorthEast cruise_mps(NorthEast course_m) const;
  std::optional<NorthEast> hold(Position boat);
  std::optional<control::Thrust> try_drive(Instant now);
  void arrive(Position berth);

  WayHome& way_;
  imc::Outlet outlet_;
  std::function<Position(Position)> confine_;
  Order order_;
  control::CourseKeeper course_control_;

  std::optional<Position> place_;
  std::optional<Instant> sets_off_at_;
  bool has_set_off_ = false;
  bool is_home_ = false;
  Position arrived_for_;  // Where the way home ended when the boat arrived.
  bool is_under_way_ = false;
  bool passes_berths_ = true;  // False once avoiding other berths has led towards unsafe water.
  Instant crosses_until_;
  Position goal_;
  double speed_mps_ = 0;
  std::optional<Instant> trying_since_;

  bool is_guarded_ = false;               // The grounding guard has the helm.
  std::optional<Position> guarded_from_;  // Where the guard took the helm.
  double way_at_guard_m_ = HUGE_VAL;      // The way that was left when the guard last took it.
  int fruitless_tries_ = 0;               // Attempts to get past that place.
  std::optional<Instant> next_berthing_;  // For a boat that the guard has kept from its berth.
  Duration berthing_pause_ = 60s;
};

}  // namespace lutra::safety
