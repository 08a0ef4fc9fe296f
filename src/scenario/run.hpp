#pragma once

#include <filesystem>
#include <functional>

#include "imc/msg/log_book_entry.hpp"
#include "runtime/ports.hpp"
#include "scenario/scenario.hpp"
#include "scenario/score.hpp"

namespace lutra::scenario {

struct RunOptions {
  std::uint64_t seed = 1;
  std::filesystem::path out;
  Names overrides;  ///< For every vessel.

  /// Called after each simulated second. It may wait, to set the pace; false ends the run early.
  std::function<bool(Duration elapsed)> on_second;
  std::function<void(Duration elapsed, const Event&)> on_event;
  std::function<void(Duration elapsed, const std::string& vessel, const imc::LogBookEntry&)> on_log;

  /// For a run that people watch and steer in a browser.
  struct Live {
    Ports ports;                                      ///< Real ports, which every vessel gets.
    std::function<void(Duration elapsed)> on_moment;  ///< Fifty times in each simulated second.
    std::function<void()> on_steering;                ///< Called at each joystick input.
  };
  std::optional<Live> live;
};

struct Report {
  struct Verdict {
    Expectation expectation;
    std::optional<double> value;  ///< Empty if nothing was measured, which fails.
    bool holds = false;
  };

  double simulated_s = 0;
  Figures figures;  ///< The fleet's or else the first vessel's, and each boat's as VESSEL.name.
  std::vector<Verdict> verdicts;
  std::vector<Ruling> rulings;  ///< The promises that were broken or waived, if the scenario expects a figure of them.

  bool passed() const { return std::ranges::all_of(verdicts, &Verdict::holds); }
};

/// Runs a scenario in virtual time, and writes the logs, report.json, truth.csv and tracks.svg to `options.out`.
/// An earlier run's output there is replaced. @throws InputError
Report run(const Scenario& scenario, const RunOptions& options);

}  // namespace lutra::scenario
