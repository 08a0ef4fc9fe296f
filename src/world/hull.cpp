#include "world/hull.hpp"

// The equations of motion
//
// u is surge and v is sway, both through the water; r is the turn rate. m_u and m_v are the masses in surge and sway, I
// is the inertia in yaw, and c couples sway and yaw. All four include the added mass of the water.
//
//     m_u u'        = T_port + T_starboard + X_wind - d_u u + m_v v r + c r^2
//     m_v v' + c r' = Y_wind + Y_cross - d_v v - m_u u r
//     c v'   + I r' = arm (T_port - T_starboard) + N_waves + N_cross - d_r (1 + 10 |r|) r - c u r - (m_v - m_u) u v
//
// The d terms are drag, and the products of velocities are the Coriolis and centripetal terms. Y_cross and N_cross are
// the cross-flow drag, summed over 20 strips along the hull, each of which meets the sideways flow v + x r. The wind
// force grows with the square of the apparent wind. The current only adds to the velocity over the ground.
//
// advance() integrates this with the midpoint method.

namespace lutra::world {
namespace {

// Rigid body and added mass together, about the origin.
constexpr double surge_mass_kg = 85.5;
constexpr double sway_mass_kg = 162.5;
constexpr double yaw_inertia_kgm2 = 42.65;
constexpr double coupling_kgm = 12.25;

constexpr double surge_drag_n_per_mps = 77.55;
constexpr double sway_drag_n_per_mps = 162.5;
constexpr double yaw_drag_nm_per_radps = 42.65;
constexpr double cross_flow_kg_per_m2 = 100.5;
constexpr double lever_arm_m = 0.395;
constexpr double astern_efficiency = 0.006445 / 0.01108;

// Half the density of air times estimated areas above the water, with a drag coefficient of one.
constexpr double frontal_windage_kg_per_m = 0.6125 * 0.3;
constexpr double side_windage_kg_per_m = 0.6125 * 0.6;

// The time derivative of each member of Motion.
Motion rates_of(const Motion& motion, const Loads& loads, const Build& build, NorthEast wind_force_n) {
  const double u = motion.surge_mps;
  const double v = motion.sway_mps;
  const double r = motion.turn_rate_radps;

  constexpr int strips = 20;
  constexpr double strip_m = 0.1;
  double cross_force_n = 0;
  double cross_moment_nm = 0;
  for (int strip = 0; strip < strips; ++strip) {
    const double x_m = (strip + 0.5 - strips / 2.0) * strip_m;
    const double flow_mps = v + x_m * r;
    const double force_n = -cross_flow_kg_per_m2 * std::abs(flow_mps) * flow_mps * strip_m;
    cross_force_n += force_n;
    cross_moment_nm += x_m * force_n;
  }

  // A heavier boat is modelled by dividing the forces by its mass factor, so the nominal masses stay in the equations.
  const double drag = build.drag / build.mass;
  const double surge_n = (loads.port_n + loads.starboard_n + wind_force_n.north) / build.mass -
                         drag * surge_drag_n_per_mps * u + sway_mass_kg * v * r + coupling_kgm * r * r;
  const double sway_n =
      wind_force_n.east / build.mass + drag * (cross_force_n - sway_drag_n_per_mps * v) - surge_mass_kg * u * r;
  const double yaw_nm = (lever_arm_m * (loads.port_n - loads.starboard_n) + loads.yaw_moment_nm) / build.mass +
                        drag * (cross_moment_nm - yaw_drag_nm_per_radps * (1 + 10 * std::abs(r)) * r) -
                        coupling_kgm * u * r - (sway_mass_kg - surge_mass_kg) * u * v;
  constexpr double determinant = sway_mass_kg * yaw_inertia_kgm2 - coupling_kgm * coupling_kgm;
  return {.position_m = motion.velocity_through_water_mps() + loads.current_mps,
          .heading_rad = r,
          .surge_mps = surge_n / surge_mass_kg,
          .sway_mps = (yaw_inertia_kgm2 * sway_n - coupling_kgm * yaw_nm) / determinant,
          .turn_rate_radps = (sway_mass_kg * yaw_nm - coupling_kgm * sway_n) / determinant};
}

Motion moved(const Motion& motion, const Motion& rates, double step_s) {
  return {motion.position_m + rates.position_m * step_s, wrap_angle(motion.heading_rad + rates.heading_rad * step_s),
          motion.surge_mps + rates.surge_mps * step_s, motion.sway_mps + rates.sway_mps * step_s,
          motion.turn_rate_radps + rates.turn_rate_radps * step_s};
}

// A motion that has died out would shrink into denormal numbers, which are slow.
double settled(double value) { return std::abs(value) < 1e-12 ? 0 : value; }

}  // namespace

Motion advance(const Motion& motion, const Loads& loads, const Build& build, double step_s) {
  const NorthEast air_mps =
      (loads.wind_mps - loads.current_mps - motion.velocity_through_water_mps()).rotated(-motion.heading_rad);
  const NorthEast wind_force_n =
      NorthEast{frontal_windage_kg_per_m * air_mps.north, side_windage_kg_per_m * air_mps.east} * air_mps.length();
  const Motion halfway = moved(motion, rates_of(motion, loads, build, wind_force_n), step_s / 2);
  const Motion next = moved(motion, rates_of(halfway, loads, build, wind_force_n), step_s);
  return {next.position_m, next.heading_rad, settled(next.surge_mps), settled(next.sway_mps),
          settled(next.turn_rate_radps)};
}

double thrust_n(double rpm) {
  const double speed_mps = nominal_speed_mps(rpm);
  const double ahead_n = (surge_drag_n_per_mps + frontal_windage_kg_per_m * speed_mps) * speed_mps / 2;
  return rpm < 0 ? -astern_efficiency * ahead_n : ahead_n;
}

}  // namespace lutra::world
