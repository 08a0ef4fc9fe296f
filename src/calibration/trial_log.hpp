#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <vector>

#include "base/geodesy.hpp"
#include "config/config.hpp"

namespace lutra::calibration {

/// What the boat's sensors and orders said at one estimate of navigation.
struct Sample {
  double time_s = 0;     ///< From the start of the first log. Long pauses are shortened.
  double step_s = 0;     ///< Since the sample before. It is zero after a gap.
  NorthEast ground_mps;  ///< As GNSS measured it.
  double heading_rad = 0;
  double turn_rate_radps = 0;
  std::array<double, 2> actuation{};         ///< Port and starboard, during the step.
  std::optional<std::array<double, 2>> rpm;  ///< Empty unless both motors report. Their sides are not known.
  std::optional<double> power_w;             ///< Empty unless all packs report.

  double throttle() const { return (actuation[0] + actuation[1]) / 2; }

  /// Positive to starboard.
  double turning() const { return (actuation[0] - actuation[1]) / 2; }
};

/// All that calibration needs from one boat's logs. It holds nothing that only a simulator could know.
struct TrialLog {
  std::string boat;
  Names files;
  double start_time_s = 0;  ///< Unix time.
  bool is_simulated = false;
  bool has_trial = false;  ///< Whether the plan `sea-trial` ran.
  std::string cut_off;     ///< Why that plan did not get to its end; empty if it did.
  Config config;           ///< The boat's, as it was logged. Empty if it was not.
  Names entity_labels;
  std::vector<Sample> samples;  ///< Only those with a fix, a heading and the orders of two thrusters.
  std::string missing;          ///< If there are none, the reading that they lack.
  std::size_t pack_count = 0;   ///< How many battery packs report.
  double pack_v = 0;
  Names warnings;
};

/// The most sailing that is read.
inline constexpr double max_trial_hours = 12;

/// Reads logs, or folders of them. If some are of the plan `sea-trial`, the others are left out.
/// @throws InputError if a path holds no log, or there is too much. @throws Refusal for logs of several boats.
TrialLog read_trial(const std::vector<std::filesystem::path>& paths);

}  // namespace lutra::calibration
