#pragma once

#include <span>
#include <vector>

#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "control/speed_table.hpp"
#include "safety/trouble.hpp"

namespace lutra::safety {

/// What a boat makes good along a course, at a speed through the water. It is negative where the current wins.
double ground_speed_mps(NorthEast course, double water_speed_mps, NorthEast drift_mps);

/// Costs the way home with the current, chooses the speed for it, and tells when the charge is just enough.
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

  /// For that way with its margin, and the reserve.
  double needed_percent() const;
  double way_m() const { return way_m_; }

  /// Once found, it stays until the batteries are charged or changed, since sailing home shrinks the need.
  /// @param is_tripped whether the row has acted on it.
  std::optional<Trouble> find_lack(std::optional<double> charge_percent, bool is_tripped);

  /// An operator has given an order, so only a lack that is there now counts.
  void forget() { least_charge_percent_.reset(); }

  /// Through the water, for a leg: the return speed, or more where the current makes that cheaper; but the cheapest
  /// of all if the batteries might otherwise run flat.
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
