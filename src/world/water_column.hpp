#pragma once

#include <array>

#include "world/between.hpp"

namespace lutra::world {

/// What the water does to sound. It has two layers, as a fjord has in summer, and its noise and clarity change over the
/// hours. It is a function of time, so all boats meet the same water.
///
/// Half of the pings are heard on a tidal coast at ranges that wind changes most (Edwards and others, "Gone with the
/// wind"). The range has been seen to change by nearly 300 m in three days (doi 10.1186/s40317-021-00233-3), and to
/// fall from 650 m to 350 m across a thermocline, which is 10 dB (doi 10.1186/s40317-021-00270-y).
class WaterColumn {
public:
  /// The seed draws each amount once for a run.
  struct Settings {
    double speed_mps = 1480;          ///< Of sound in the top layer.
    Between speed_step_mps{-20, 20};  ///< How much faster it is below.
    Between layer_depth_m{4, 12};     ///< The mean depth of the thermocline.
    Between layer_loss_db{2, 6};      ///< What a ping loses in crossing it.
    Between variation_db{3, 6};       ///< The most that the slow changes add to a ping's strength, or take from it.
    Between wind_db_per_mps{0.5, 1};  ///< The noise from each m/s of wind above a light breeze.
  };

  WaterColumn(const Settings& settings, Random random);

  /// The depth of the thermocline, which an internal tide lifts and lowers.
  double layer_depth_m(double elapsed_s) const;

  /// The sea's noise, relative to an average calm day.
  double noise_db(double wind_mps, double elapsed_s) const;

  /// What a ping between those depths loses besides spreading and absorption. It may be negative. A receiver's noise
  /// level does not show it.
  double extra_loss_db(double one_depth_m, double other_depth_m, double elapsed_s) const;

  /// The time along the quickest path, which bends where it crosses the thermocline.
  double travel_s(double apart_m, double one_depth_m, double other_depth_m, double elapsed_s) const;

private:
  // A slow, irregular change from -1 to 1: the mean of sines with periods of about an hour, a quarter of a day and a
  // day and a half.
  class Drift {
  public:
    explicit Drift(Random random);
    double at(double elapsed_s) const;

  private:
    std::array<double, 3> periods_s_{4000, 20'000, 130'000};
    std::array<double, 3> phases_rad_{};
  };

  double top_mps_;
  double below_mps_;
  double layer_depth_m_;
  double layer_loss_db_;
  double variation_db_;
  double wind_db_per_mps_;
  Drift heave_;
  Drift noise_;
  Drift clarity_;
};

}  // namespace lutra::world
