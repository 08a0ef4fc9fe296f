#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/text.hpp"
#include "imc/msg/agreement.hpp"
#include "imc/msg/clearance.hpp"
#include "imc/msg/clock_quality.hpp"
#include "imc/msg/entity_state.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/fuel_level.hpp"

/// @file The checks that a boat makes of itself before launch. A null message is one that has not come lately.

namespace lutra::safety {

struct CheckResult {
  bool passes = false;
  std::string detail;
};

/// @param states by label.
CheckResult check_devices(const Names& wanted, const std::map<std::string, const imc::EntityState*>& states);
CheckResult check_clock(const imc::ClockQuality* clock, double most_error_s);
CheckResult check_chart(const imc::Clearance* clearance);
CheckResult check_battery(const imc::FuelLevel* fuel, double least_percent);

/// @param paths to each operator's station; empty while it is down. A console counts only where there is no station.
CheckResult check_link(const std::map<std::string, std::string>& paths, bool hears_console);

/// It passes without a comparison if the station's release sends no digests, or if no station has been in touch, which
/// fails check_link() instead.
CheckResult check_agreement(const imc::Agreement& own, bool has_link_to_station);
CheckResult check_disk(std::optional<double> free_mib, double least_mib);
CheckResult check_home(const imc::FailsafeState* failsafes, const imc::EstimatedState* state, double range_m);

}  // namespace lutra::safety
