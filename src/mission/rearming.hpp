#pragma once

#include <optional>
#include <string>
#include <vector>

#include "imc/msg/gps_fix.hpp"

namespace lutra::mission {

/// Decides, from the note that the last run left, whether a boat comes up armed.
///
/// A crash or a power cut leaves `armed_note()`. An orderly stop cannot know whether a start will follow, so it leaves
/// the time, and counts as a restart if the next fix comes soon enough. The time is the satellites', since a computer
/// with no clock battery wakes believing that none has passed.
class Rearming {
public:
  /// The lines of a note; none means that the boat stays disarmed.
  using Note = std::vector<std::string>;

  /// From the last fix before an orderly stop to the first after it.
  static constexpr double longest_restart_s = 300;

  /// What is to lie on disk while the boat is armed.
  static Note armed_note() { return {"armed"}; }

  /// What an armed boat leaves at an orderly stop.
  Note stop_note() const;

  /// Takes in what the last run left. A note that is not understood arms nothing.
  void read(const Note& note);

  void hear(const imc::GpsFix& fix);

  /// The boat has been armed or disarmed in this run, so the last run's note no longer counts.
  void settle() { is_settled_ = true; }

  /// Whether the boat is to be armed now.
  bool is_due() const;

private:
  std::optional<double> fix_time_s_;
  std::optional<double> stop_time_s_;
  bool was_cut_ = false;
  bool is_settled_ = false;
};

}  // namespace lutra::mission
