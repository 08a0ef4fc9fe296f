#pragma once

#include <optional>

#include "base/geodesy.hpp"

namespace lutra::navigation {

/// Checks the heading against the boat's motion. A steady difference between course and heading may be a current, so
/// only changes count. When the thrust or the heading changes, the velocity over ground must change in the same
/// direction as the velocity through the water. The angle between the two changes is the heading's error.
class HeadingCheck {
public:
  struct Finding {
    double correction_rad = 0;  ///< To add to the heading.
    double doubt_rad = 0;
  };

  /// @param water_mps by the hull model and the heading that is checked.
  void add(NorthEast ground_mps, NorthEast water_mps, double elapsed_s);

  /// Call it after a gap, so that the next velocities are not compared with the last ones.
  void interrupt() { bands_.reset(); }

  /// The heading has been corrected by this angle.
  void turn(double angle_rad);

  /// Empty until the boat has maneuvered enough, and while its motion does not follow the thrust in any direction.
  std::optional<Finding> finding() const;

private:
  // A band-pass filter: the quick low-pass removes waves, and subtracting the slow one removes the current.
  struct BandPass {
    NorthEast quick;
    NorthEast slow;
    double age_s = 0;

    NorthEast pass(NorthEast value, double elapsed_s);
  };
  struct Bands {
    BandPass ground;
    BandPass water;
  };

  std::optional<Bands> bands_;

  // Integrals over the latest maneuvers. The product is a complex number, whose bearing is the heading's error.
  double time_s_ = 0;
  double water_squares_ = 0;
  double ground_squares_ = 0;
  NorthEast product_;

  // How much the velocity changes between maneuvers. Until that is seen, the weather counts as rough.
  double weather_m2ps2_ = 0.03;
  double quiet_s_ = 0;
};

}  // namespace lutra::navigation
