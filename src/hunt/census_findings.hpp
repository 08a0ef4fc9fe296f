#pragma once

#include <optional>

#include "imc/msg/census_finding.hpp"
#include "imc/msg/tag_estimate.hpp"

/// @file When a census counts a tag as heard, located and done with. All times are Unix time.

namespace lutra::hunt {

/// An estimate locates a tag if its sigma is under this.
inline constexpr double located_sigma_m = 20;

/// Whether the boats need not locate it again. One ping is not enough, since three boats cannot tell an echo in it.
/// @param since_s older fixes do not count.
bool is_settled(const imc::CensusFinding& finding, double since_s);

/// Whether the boats leave it alone, having given up on it: for 30 minutes, then twice as long each time, to 8 hours.
bool is_given_up(const imc::CensusFinding& finding, double time_s);

/// The finding after an estimate of a ping that was sent at `sent_s`.
imc::CensusFinding with_estimate(imc::CensusFinding finding, const imc::TagEstimate& estimate, double sent_s,
                                 double since_s);

/// The finding after the boats have given up on it.
imc::CensusFinding with_failure(imc::CensusFinding finding, double time_s, double since_s);

}  // namespace lutra::hunt
