#pragma once

#include <map>
#include <string>
#include <vector>

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "base/text_file.hpp"
#include "scenario/run.hpp"
#include "storage/scratch_folder.hpp"
#include "support/paths.hpp"

namespace lutra::test {

/// Writes a scenario of up to three Otters that are linked to each other, runs it, and keeps what happened.
class Encounter {
public:
  explicit Encounter(int duration_s) {
    add(fmt::format("[Scenario]\nDuration = {}\n[World]\nGNSS Noise = 0.5", duration_s));
  }

  static std::string name(int boat) { return fmt::format("ntnu-otter-0{}", boat); }

  Encounter& add(const std::string& lines) {
    text_ += lines + "\n";
    return *this;
  }

  Encounter& at(int time_s, int boat, const std::string& action) {
    return add(fmt::format("[Events]\n{} = {} {} {}", ++events_, time_s, name(boat), action));
  }

  /// It starts its plan, if it has one, when the first state reports have crossed.
  Encounter& boat(NorthEast start_m, double heading_deg, const Names& steps, bool is_linked = true) {
    const int boat = ++boats_;
    add(fmt::format("[Vessel {}]\nStart = {}, {}\nHeading = {}", name(boat), start_m.north, start_m.east, heading_deg));
    for (int other = 1; other < boat && is_linked; ++other) {
      add(fmt::format("[Set {0} Link Peer {1}]\nAddress = {1}\nRole = vessel\n[Set {1} Link Peer {0}]\nRole = vessel",
                      name(boat), name(other)));
    }
    if (steps.empty()) return *this;
    add(fmt::format("[Plan {}]", boat));
    for (std::size_t i = 0; i < steps.size(); ++i) add(fmt::format("{} = {}", i + 1, steps[i]));
    return at(12, boat, fmt::format("start {}", boat));
  }

  /// It is at full speed from the start, and passes `place_m` at `time_s`.
  Encounter& ship(NorthEast place_m, double course_deg, double speed_mps, double time_s, const std::string& keys = {}) {
    constexpr double lead_s = 200;
    const NorthEast velocity_mps = NorthEast::polar(speed_mps, radians(course_deg));
    const NorthEast from_m = place_m - velocity_mps * (time_s + lead_s - speed_mps / 0.2);
    const NorthEast to_m = place_m + velocity_mps * 2000;
    return add(fmt::format("[Ship Ferry]\nRoute = {:.1f}, {:.1f}, {:.1f}, {:.1f}\nSpeed = {}\nStart = {}\n{}",
                           from_m.north, from_m.east, to_m.north, to_m.east, speed_mps, -lead_s, keys));
  }

  Encounter& without_supervisor() { return add("[Set all Supervisors.Collision]\nEnabled = Never"); }

  void run(std::uint64_t seed = 1) {
    const auto scenario = scenario::read_scenario(folder.write("encounter.ini", text_), search_path());
    const auto on_log = [this](Duration elapsed, const std::string& vessel, const imc::LogBookEntry& entry) {
      log_book += fmt::format("{:.0f} {}: {}\n", to_seconds(elapsed), vessel, entry.text);
    };
    figures = scenario::run(scenario, {.seed = seed, .out = folder / "out", .on_log = on_log}).figures;
    for (const std::string& row : split(read_text_file(folder / "out/truth.csv"), "\n")) {
      const Names cells = split(row);
      if (cells[0] == "time") continue;
      const Position position = Position::from_degrees(*to_number(cells[2]), *to_number(cells[3]));
      tracks_m_[cells[1]].push_back(offset_between(scenario.origin, position));
    }
  }

  /// Its true place at each second.
  const std::vector<NorthEast>& track_m(int boat = 1) const { return tracks_m_.at(name(boat)); }
  double farthest_east_m(int boat = 1) const { return std::ranges::max(track_m(boat), {}, &NorthEast::east).east; }
  double farthest_west_m(int boat = 1) const { return -std::ranges::min(track_m(boat), {}, &NorthEast::east).east; }

  bool has_given_way(int boat = 1) const { return has_said(boat, "helm: giving way"); }
  bool has_finished(int boat = 1) const { return has_said(boat, fmt::format("the plan '{}' is done", boat)); }

  double figure(const std::string& figure_name, int boat) const {
    return figures.at(boats_ > 1 ? name(boat) + "." + figure_name : figure_name);
  }

  storage::ScratchFolder folder;
  scenario::Figures figures;
  std::string log_book;

private:
  bool has_said(int boat, const std::string& words) const {
    return log_book.find(name(boat) + ": " + words) != std::string::npos;
  }

  std::string text_;
  int boats_ = 0;
  int events_ = 0;
  std::map<std::string, std::vector<NorthEast>> tracks_m_;
};

inline std::string leg_to(double north_m, double east_m, double speed_mps = 1.5) {
  return fmt::format("Goto north={:.1f} east={:.1f} speed={}", north_m, east_m, speed_mps);
}

inline const std::string drift = "IdleManeuver duration=3000";

}  // namespace lutra::test
