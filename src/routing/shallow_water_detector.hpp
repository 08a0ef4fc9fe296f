#pragma once

#include <deque>
#include <optional>

#include "base/time.hpp"
#include "chart/plane.hpp"

namespace lutra::routing {

/// Decides from an echo sounder's readings whether the boat is running into shallow water. Single and erratic readings
/// are ignored. So are "harbours": shallows that the boat was launched or steered into, and must be able to leave and
/// re-enter.
class ShallowWaterDetector {
public:
  struct Sounding {
    double depth_m = 0;
    chart::Point place;
    Instant time;
  };

  /// Who controls the boat.
  enum class Handling {
    own,      ///< It steers itself, or drifts.
    by_hand,  ///< An operator steers it.
    put,      ///< It is disarmed or the guards are overridden, so any depth is accepted.
  };

  struct Situation {
    Handling handling = Handling::own;
    double least_depth_m = 5;           ///< For plans.
    double afloat_depth_m = 1;          ///< By hand.
    double charted_depth_m = HUGE_VAL;  ///< The chart's depth here. Only shallower readings count.
    double look_ahead_s = 0;            ///< Zero if the boat is not moving.
  };

  /// Returns where shallow water begins and how deep it is, if the boat should stop.
  std::optional<Sounding> hear(const Sounding& sounding, const Situation& situation);

  /// While the boat approaches home, the water there counts as a harbour, unless it has been sounded as deep.
  void set_home(chart::Point home);

  /// Whether the last reading was too shallow.
  bool reads_shallow() const { return shallow_count_ > 0; }

  /// The next reading is accepted, as if an operator had put the boat there.
  void accept_present_depth() { is_unsounded_ = true; }

  /// Call it when the boat has armed itself again at sea. No operator has placed it, so shallow water here is not
  /// accepted.
  void forget_harbours();

private:
  // Shallows that the boat has been put in, and the way from there to deep water.
  struct Harbour {
    chart::Point centre;
    double radius_m;
    double least_depth_m;
  };

  bool is_erratic(const Sounding& sounding);
  void keep_harbours(const Sounding& sounding, const Situation& situation);
  double limit_m(chart::Point place, const Situation& situation) const;
  std::optional<Sounding> find_shelving(double limit_m, const Situation& situation) const;

  std::deque<Sounding> recent_;  // The newest first.
  double erratic_score_ = 0;
  int last_leap_ = 0;  // The last leap's sign, times the number of readings for which it is still remembered.
  int shallow_count_ = 0;
  Sounding first_shallow_;
  bool began_with_leap_ = false;
  std::deque<Harbour> harbours_;  // The newest first.
  bool is_unsounded_ = true;
  int deep_readings_to_leave_ = 0;  // The newest harbour grows until this many deep readings have come.
  std::optional<chart::Point> home_;
  bool home_is_deep_ = false;
  double nearest_home_m_ = HUGE_VAL;  // The least distance to home during this approach.
};

}  // namespace lutra::routing
