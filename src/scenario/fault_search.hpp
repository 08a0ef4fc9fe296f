#pragma once

#include "scenario/random_faults.hpp"
#include "scenario/run.hpp"

namespace lutra::scenario {

/// The scenario's boats. @throws InputError
std::vector<FaultTarget> targets_in(const Scenario& scenario);

/// Adds drawn faults and weather to a scenario, as scenario files that expect no promise to be broken.
class FaultSearch {
public:
  /// @param overrides for every vessel; they are written into the files. @throws InputError
  FaultSearch(const std::filesystem::path& file, SearchPath search_path, const Names& overrides);

  const Scenario& scenario() const { return base_; }

  Trial draw(std::uint64_t seed) const;

  /// A whole scenario file, which needs no other but those of the vessels and the chart.
  std::string text_of(const Trial& trial, std::uint64_t seed) const;

  /// Writes the trial to `file`, and runs that. @throws InputError
  Report run(const Trial& trial, std::uint64_t seed, const std::filesystem::path& file,
             const std::filesystem::path& out) const;

private:
  SearchPath search_path_;
  Config config_;
  Scenario base_;
  std::vector<FaultTarget> boats_;
};

/// Runs a trial, and returns when it first breaks the promise under study; empty if it does not.
using Breaks = std::function<std::optional<double>(const Trial&)>;

/// Makes a failing trial as small as it can. It drops each fault and each kind of weather that the failure does not
/// need, and ends the run just after the failure.
Trial shrink(Trial trial, double broken_at_s, const Breaks& breaks);

}  // namespace lutra::scenario
