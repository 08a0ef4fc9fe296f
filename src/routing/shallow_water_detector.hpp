#pragma once

#include <deque>
#include <optional>

#include "base/time.hpp"
#include "chart/plane.hpp"

namespace lutra::routing {

/// Judges an echo sounder's readings: whether the boat is running into shallow water. Stray and wild readings do not
/// count. Nor do the shallows that the boat was launched or steered into, since it must be able to leave and return.
class ShallowWaterDetector {
public:
  struct Sounding {
    double depth_m = 0;
    chart::Point place;
    Instant time;
  };

  /// Who has the boat.
  enum class Handling {
    own,      ///< It steers itself, or drifts.
    by_hand,  ///< An operator steers it.
    put,      ///< It is disarmed or the guards are overridden, so any depth is as it should be.
  };

  struct Situation {
    Handling handling = Handling::own;
    double least_depth_m = 5;           ///< For plans.
    double afloat_depth_m = 1;          ///< By hand.
    double charted_depth_m = HUGE_VAL;  ///< What the chart vouches for here. Less depth than that is no news.
    double look_ahead_s = 0;            ///< Zero if the boat is not moving.
  };

  /// Returns where shallow water begins and how deep it is, if the boat should stop.
  std::optional<Sounding> hear(const Sounding& sounding, const Situation& situation);

  /// Until deep water is sounded there, the water near home is taken for a harbour's, while the boat closes on it.
  void set_home(chart::Point home);

  /// Whether the last reading was too shallow.
  bool reads_shallow() const { return shallow_count_ > 0; }

  /// The next reading is taken as the depth that the boat was put in.
  void accept_present_depth() { is_unsounded_ = true; }

  /// The boat has armed itself again at sea, so nobody has put it where it is.
  void forget_harbours();

private:
  // Shallows that the boat has been put in, and the way from there to deep water.
  struct Harbour {
    chart::Point centre;
    double radius_m;
    double least_depth_m;
  };

  bool is_wild(const Sounding& sounding);
  void keep_harbours(const Sounding& sounding, const Situation& situation);
  double limit_m(chart::Point place, const Situation& situation) const;
  std::optional<Sounding> find_shelving(double limit_m, const Situation& situation) const;

  std::deque<Sounding> recent_;  // The newest first.
  double wildness_ = 0;
  int last_leap_ = 0;  // Its sign, times the readings for which it is still remembered.
  int shallow_count_ = 0;
  Sounding first_shallow_;
  bool began_with_leap_ = false;
  std::deque<Harbour> harbours_;  // The newest first.
  bool is_unsounded_ = true;
  int deep_readings_to_leave_ = 0;  // The newest harbour grows with the boat's way until then.
  std::optional<chart::Point> home_;
  bool home_is_deep_ = false;
  double nearest_home_m_ = HUGE_VAL;  // Since the boat came near it.
};

}  // namespace lutra::routing
