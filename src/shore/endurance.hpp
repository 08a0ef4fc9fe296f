#pragma once

#include <map>
#include <vector>

#include "hunt/relief.hpp"
#include "shore/json.hpp"

namespace lutra::shore {

/// What the boats last said of their batteries and their turns at home. Times are the station's.
class Endurance {
public:
  void hear(imc::SystemId boat, const imc::ReliefState& state, double time_s);
  void forget(imc::SystemId boat) { boats_.erase(boat); }

  /// One boat's `duty`, `charge_percent`, `endurance_s` and `turn_s`, as docs/reference/api.md describes them.
  Json boat_json(imc::SystemId boat, double time_s) const;

  /// The `endurance_s` and `endurance_all_s` of a hunt with those boats.
  Json fleet_json(const std::vector<imc::SystemId>& boats, double time_s) const;

private:
  struct Report {
    imc::ReliefState state;
    double heard_s = 0;

    // What remains of a span that the boat reported. It is not a number unless the boat is at sea.
    double rest_of(double span_s, double time_s) const;
    double left_s(double time_s) const { return rest_of(state.endurance, time_s); }
  };

  std::map<imc::SystemId, Report> boats_;
};

}  // namespace lutra::shore
