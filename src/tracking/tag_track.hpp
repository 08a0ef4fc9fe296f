#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "tracking/clock_check.hpp"
#include "tracking/listening_log.hpp"
#include "tracking/ping.hpp"

namespace lutra::tracking {

struct Belief;

/// One tag. It keeps its last pings with the belief after each, so that an arrival that comes late is put in its place
/// and the filter is run again from there.
class TagTrack {
public:
  /// How many pings back an arrival may be.
  static constexpr std::size_t memory = 32;

  /// Is given each belief in order, once nothing can change it.
  std::function<void(const Belief&)> on_settled;

  /// Takes arrivals in any order, and more than once. It does no filtering.
  void add(const Arrival& arrival, const Settings& settings);

  /// The fixes of the pings that are new since the last call, after that of the last earlier one if it has changed.
  /// It gives none until the tag is believed in.
  std::vector<Fix> update(const Settings& settings, const ListeningLog& log = {});

  /// What its last pings say against the receivers' clocks. Call it after update().
  std::vector<ClockDoubt> doubt_clocks(const Settings& settings) const;

  /// Takes that receiver's times for guesses, in the pings that it still keeps.
  void distrust(ReceiverId receiver);

  /// Whether it has been heard too consistently to be a false id.
  bool is_believed() const { return is_believed_; }

  /// For a tag that is known to be there.
  void believe() { is_believed_ = true; }

  /// Whether that arrival is of the latest ping.
  bool is_of_last_ping(const Arrival& arrival, const Settings& settings) const {
    return !steps_.empty() && steps_.back().ping.fits(arrival, settings.sound_speed_mps);
  }

  /// It must have had an arrival.
  double last_heard_s() const { return steps_.back().ping.time_s(); }

  /// Settles all beliefs, at the end of a recording.
  void finish() { keep_last(0); }

private:
  struct Step {
    Ping ping;
    std::shared_ptr<const Belief> belief;  // Null until it has been worked out.
    bool is_reported = false;
  };

  bool is_vouched_for(std::size_t index, const Settings& settings) const;
  void drop_stray_guesses();
  void learn_rhythm(const Settings& settings);
  void keep_last(std::size_t count);

  std::deque<Step> steps_;
  std::shared_ptr<const Belief> settled_;
  Intervals intervals_;
  bool is_believed_ = false;
};

}  // namespace lutra::tracking
