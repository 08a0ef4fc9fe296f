#pragma once

namespace lutra::control {

/// Where the boat is, seen from the nearest point of its path.
struct Track {
  double bearing_rad = 0;  ///< The path's direction there.
  double cross_m = 0;      ///< Positive when the boat is to starboard of the path.
  double cross_speed_mps = 0;
  double aim_bearing_rad = 0;  ///< To the leg's end, or to a point ahead on a circle.
  bool is_circle = false;
};

/// The band beside a path, at whose edge the boat heads in at the entry angle.
struct Corridor {
  double width_m = 5;
  double entry_angle_rad = 0.26;

  /// How far to turn from the path's bearing: towards a right angle when far off.
  double approach_rad(double cross_m) const;
};

/// Integral line of sight (Børhaug, Pavlov and Pettersen 2008): the integral finds the crab angle against a current.
class IntegralLineOfSight {
public:
  enum class Outside { line_of_sight, vector_field };
  struct Settings {
    Corridor corridor;
    Outside outside = Outside::line_of_sight;
    double lookahead_m = 10;
    double integral_gain = 0;
    double initial_integral = 0;
  };

  void reset(const Settings& settings) { integral_ = settings.initial_integral; }
  double course_rad(const Settings& settings, const Track& track, double elapsed_s);

private:
  double integral_ = 0;
};

/// A vector field (Nelson, Barber, McLain and Beard 2007).
struct VectorField {
  Corridor corridor;
  bool is_extended = false;  ///< Inside the corridor, follow a power of the error and damp the approach.
  double exponent = 1;
  double turn_rate_gain = 1;

  double course_rad(const Track& track) const;
};

}  // namespace lutra::control
