#include "safety/launch_checks.hpp"

#include <fmt/format.h>

#include "imc/positions.hpp"

namespace lutra::safety {

CheckResult check_devices(const Names& wanted, const std::map<std::string, const imc::EntityState*>& states) {
  Names troubles;
  for (const std::string& label : wanted) {
    const auto found = states.find(label);
    if (found == states.end()) {
      troubles.push_back(label + " is silent");
    } else if (found->second->state != imc::EntityState::State::normal) {
      troubles.push_back(label + ": " + found->second->description);
    }
  }
  return {troubles.empty(), troubles.empty() ? join(wanted) : join(troubles, "; ")};
}

CheckResult check_clock(const imc::ClockQuality* clock, double most_error_s) {
  if (clock == nullptr || clock->source == imc::ClockQuality::Source::none) return {false, "nothing keeps it"};
  return {clock->error_bound <= most_error_s, fmt::format("within {:.3g} ms of UTC", 1000 * clock->error_bound)};
}

CheckResult check_chart(const imc::Clearance* clearance) {
  if (clearance == nullptr) return {false, "none is loaded that covers the boat's position"};
  return {clearance->value > 0, fmt::format("{:.0f} m {} safe water", std::abs(clearance->value),
                                            clearance->value > 0 ? "inside" : "outside")};
}

CheckResult check_battery(const imc::FuelLevel* fuel, double least_percent) {
  if (fuel == nullptr) return {false, "its charge is not known"};
  return {fuel->value >= least_percent, fmt::format("{:.0f} %, of at least {:.0f} %", fuel->value, least_percent)};
}

CheckResult check_link(const std::map<std::string, std::string>& paths, bool hears_console) {
  for (const auto& [peer, path] : paths) {
    if (!path.empty()) return {true, fmt::format("{} by {}", peer, path)};
  }
  if (!paths.empty()) return {false, "no link to " + paths.begin()->first};
  return {hears_console, hears_console ? "a console is heard" : "no console is heard"};
}

CheckResult check_agreement(const imc::Agreement& own, bool has_link_to_station) {
  using Verdict = imc::Agreement::Verdict;
  if (own.name.empty()) return {false, "Monitors.Agreement does not run"};
  if (own.verdict != Verdict::unknown) return {own.verdict != Verdict::disagrees, own.detail};
  const bool is_awaited = has_link_to_station || own.in_touch == imc::Boolean::true_;
  return {!is_awaited, is_awaited ? "waiting for the station's digests" : own.detail};
}

CheckResult check_disk(std::optional<double> free_mib, double least_mib) {
  if (!free_mib) return {false, "its room is not known"};
  return {*free_mib >= least_mib, fmt::format("{:.0f} MiB free, of at least {:.0f} MiB", *free_mib, least_mib)};
}

CheckResult check_home(const imc::FailsafeState* failsafes, const imc::EstimatedState* state, double range_m) {
  if (failsafes == nullptr) return {false, "Supervisors.Failsafes does not run"};
  if (state == nullptr) return {false, "the boat's position is not known"};
  const Position boat = imc::position_of(*state);
  if (failsafes->has_home != imc::Boolean::true_) return {true, "it will be here, at " + format_position(boat)};
  const Position home{failsafes->home_lat, failsafes->home_lon};
  return {distance_m(boat, home) <= range_m,
          fmt::format("{}, {:.0f} m away", format_position(home), distance_m(boat, home))};
}

}  // namespace lutra::safety
