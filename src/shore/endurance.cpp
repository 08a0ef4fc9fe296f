#include "shore/endurance.hpp"

#include <array>

#include <nlohmann/json.hpp>

namespace lutra::shore {

double Endurance::Report::rest_of(double span_s, double time_s) const {
  if (!hunt::is_at_sea(state.duty) || !std::isfinite(span_s)) return NAN;
  return std::max(0.0, span_s - std::max(0.0, time_s - heard_s));
}

void Endurance::hear(imc::SystemId boat, const imc::ReliefState& state, double time_s) {
  if (state.duty <= hunt::Duty::charged && std::isfinite(state.endurance)) boats_[boat] = {state, time_s};
}

Json Endurance::boat_json(imc::SystemId boat, double time_s) const {
  constexpr std::array names{"other", "joining", "working", "working", "returning", "home", "charged"};
  const auto found = boats_.find(boat);
  const Report report = found != boats_.end() ? found->second : Report{{.charge = NAN}};
  return {{"duty", names.at(static_cast<std::size_t>(report.state.duty))},
          {"charge_percent", rounded(report.state.charge, 0)},
          {"endurance_s", rounded(report.left_s(time_s), 0)},
          {"turn_s", rounded(report.rest_of(report.state.turn, time_s), 0)}};
}

Json Endurance::fleet_json(const std::vector<imc::SystemId>& boats, double time_s) const {
  double least_s = NAN;
  double most_s = NAN;
  for (const imc::SystemId boat : boats) {
    if (!boats_.contains(boat)) continue;
    least_s = std::fmin(least_s, boats_.at(boat).left_s(time_s));
    most_s = std::fmax(most_s, boats_.at(boat).left_s(time_s));
  }
  return {{"endurance_s", rounded(most_s, 0)}, {"endurance_all_s", rounded(least_s, 0)}};
}

}  // namespace lutra::shore
