#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "tracking/clock_check.hpp"
#include "tracking/counter_check.hpp"
#include "tracking/listening_log.hpp"
#include "tracking/ping.hpp"
#include "tracking/ping_forecast.hpp"

namespace lutra::tracking {

struct Belief;

/// The track of one tag. It keeps its last pings, and the belief after each. A late arrival is added to its ping, and
/// the filter is run again from there.
class TagTrack {
public:
  /// How many pings back an arrival may be.
  static constexpr std::size_t memory = 32;

  /// Called with each belief in order, once no late arrival can change it.
  std::function<void(const Belief&)> on_settled;

  /// Takes arrivals in any order, and more than once. It does no filtering.
  void add(const Arrival& arrival, const Settings& settings);

  /// Runs the filter, and returns the fixes of the pings that are new since the last call. If the last fix that was
  /// returned has changed, it comes first. It returns none until is_believed().
  std::vector<Fix> update(const Settings& settings, const ListeningLog& log = {});

  /// Tells it how the tag is programmed.
  void expect(const Schedule& schedule);

  /// The pings that the tag will send after that time. Empty until update() has dealt with the last ping.
  std::optional<PingForecast> forecast(double after_s) const;

  /// Whether the tag's data count its pings. They are then not used as a depth.
  bool sends_a_counter() const { return counter_.is_counter(); }

  /// Checks the receivers' clocks against the last pings. Call it after update().
  std::vector<ClockDoubt> doubt_clocks(const Settings& settings) const;

  /// Marks that receiver's arrivals as untimed, in the pings that are still kept.
  void distrust(ReceiverId receiver);

  /// Whether it has been heard too consistently to be a false id.
  bool is_believed() const { return is_believed_; }

  /// Skips the test for false ids, for a tag that is known to be there.
  void believe() { is_believed_ = true; }

  /// Whether that arrival is of the latest ping.
  bool is_of_last_ping(const Arrival& arrival, const Settings& settings) const {
    return !steps_.empty() && steps_.back().ping.fits(arrival, settings.sound_speed_mps);
  }

  /// Needs an earlier call of add().
  double last_heard_s() const { return steps_.back().ping.time_s(); }

  /// Settles all beliefs, at the end of a recording.
  void finish() { keep_last(0); }

private:
  struct Step {
    Ping ping;
    std::shared_ptr<const Belief> belief;  // Null until it has been worked out.
    bool is_reported = false;
  };

  bool is_corroborated(std::size_t index, const Settings& settings) const;
  void drop_misplaced_untimed();
  void learn_intervals(const Settings& settings);
  void check_depths();
  void forget_beliefs();
  void keep_last(std::size_t count);

  std::deque<Step> steps_;
  std::shared_ptr<const Belief> settled_;
  Intervals intervals_;
  Intervals programmed_;
  IntervalList list_;
  CounterCheck counter_;
  bool is_believed_ = false;
};

}  // namespace lutra::tracking
