#pragma once

#include <string>

#include "base/text_file.hpp"
#include "scenario/fault_search.hpp"
#include "storage/scratch_folder.hpp"
#include "support/paths.hpp"

namespace lutra::test {

/// A scenario's text, run and held to the promises.
struct JudgedRun {
  explicit JudgedRun(const std::string& text, std::uint64_t seed = 1) {
    const storage::ScratchFolder folder;
    const auto file = folder.write("judged.ini", text + "\n[Expectations]\npromises_broken = 0\n");
    const auto on_log = [this](Duration elapsed, const std::string& vessel, const imc::LogBookEntry& entry) {
      log_book += fmt::format("{:.1f} {} [{}] {}\n", to_seconds(elapsed), vessel, entry.context, entry.text);
    };
    report = scenario::run(scenario::read_scenario(file, search_path()),
                           {.seed = seed, .out = folder / "out", .on_log = on_log});
    for (const scenario::Ruling& ruling : report.rulings)
      (ruling.is_broken ? broken : waived) += ruling.describe() + "\n";
  }

  double operator[](const std::string& figure) const { return report.figures.at(figure); }

  scenario::Report report;
  std::string broken;  ///< A line for each promise that was broken,
  std::string waived;  ///< and for each that could not be kept.
  std::string log_book;
};

/// The labels of all the tasks that a shipped Otter runs, but for the simulators.
inline Names otter_task_labels() {
  const storage::ScratchFolder folder;
  const auto file = folder.write("otter.ini", "[Scenario]\nDuration = 1\n[Vessel ntnu-otter-01]\n");
  return scenario::targets_in(scenario::read_scenario(file, search_path())).front().tasks;
}

}  // namespace lutra::test
