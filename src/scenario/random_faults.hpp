#pragma once

#include <optional>

#include "base/geodesy.hpp"
#include "base/random.hpp"
#include "base/text.hpp"
#include "scenario/promises/plan_places.hpp"

namespace lutra::scenario {

/// What a drawn case adds to a scenario, in the words of a scenario file.
struct Trial {
  /// A key of [World].
  struct Weather {
    std::string key;
    std::string value;
  };

  /// A line of [Events].
  struct Fault {
    double at_s = 0;
    std::string vessel;
    std::string action;  ///< With its "then", if it has one.
  };

  /// A [Zone NAME].
  struct Zone {
    bool is_area = false;
    std::vector<NorthEast> corners_m;
    double sent_at_s = 0;
    std::optional<double> lifted_at_s;
  };

  double duration_s = 0;
  std::vector<Weather> weather;
  std::vector<Fault> faults;
  std::vector<Zone> zones;
};

/// A boat that faults can be drawn for.
struct FaultTarget {
  std::string vessel;
  std::string shore;  ///< Empty if it has none.
  Names tasks;        ///< Their labels.

  /// Where it starts, and the places of the plans that it is given.
  std::vector<PlanPlace> route;
};

/// Draws weather, and one to three faults for each boat. None begins in the first twentieth of the run, and all but
/// a low charge and an Abort have passed in time for the boat to recover.
Trial draw_trial(const std::vector<FaultTarget>& boats, double duration_s, const Random& seeds);

}  // namespace lutra::scenario
