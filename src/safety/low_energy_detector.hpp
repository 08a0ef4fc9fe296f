#pragma once

#include <span>
#include <vector>

#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "control/speed_table.hpp"
#include "safety/trouble.hpp"

namespace lutra::safety {

/// The speed over ground along a course, for a speed through the water. It is negative if the current is too strong.
double ground_speed_mps(NorthEast course, double water_speed_mps, NorthEast drift_mps);

/// Estimates the energy for the way home in the present current, chooses the speed for it, and detects when the charge
/// is only just enough.
class LowEnergyDetector {
public:
  struct Settings {
    double return_speed_mps = 1.3;  ///< Through the water.
    double margin = 1.5;
    double reserve_percent = 15;
  };
  Settings settings;

  explicit LowEnergyDetector(const control::SpeedTable& speeds);

  /// The way is costed with the drift of the last minute or so, since a gust must not send the boat home.
  /// @param speed_scale the hull's speed over the table's. Only a slower hull is counted on.
  void learn(NorthEast drift_mps, double speed_scale, Instant now);

  /// Costs a way anew. A following current is not counted on, since the tide may turn.
  void cost(std::span<const NorthEast> legs_m, double capacity_wh);

  /// The charge that the way needs, with the margin and the reserve.
  double needed_percent() const;
  double way_m() const { return way_m_; }

  /// Once found, the trouble stays until the batteries are charged or changed. It would otherwise clear on the way
  /// home, as the need shrinks.
  /// @param is_tripped whether the row has acted on it.
  std::optional<Trouble> find_lack(std::optional<double> charge_percent, bool is_tripped);

  /// An operator has given an order, so only a lack that is there now counts.
  void forget() { least_charge_percent_.reset(); }

  /// The speed through the water for a leg. It is the return speed, or faster where the current makes that cheaper. If
  /// the batteries might run flat, it is the cheapest speed of all.
  double speed_mps(NorthEast leg_m, NorthEast drift_mps, std::optional<double> charge_percent) const;

private:
  struct Pace {
    double speed_mps;
    double power_w;
  };

  Pace cheapest_pace(NorthEast leg_m, NorthEast drift_mps, double least_mps) const;
  double energy_wh(std::span<const NorthEast> legs_m, NorthEast drift_mps) const;

  control::SpeedTable speeds_;
  std::vector<Pace> paces_;  // By the table.
  NorthEast drift_mps_;
  double speed_scale_ = 1;
  std::optional<Instant> learnt_at_;
  double way_m_ = 0;
  double way_percent_ = 0;
  std::optional<double> least_charge_percent_;  // Since the row tripped.
};

}  // namespace lutra::safety
