#pragma once

#include <map>

#include "tracking/tag_track.hpp"

namespace lutra::tracking {

/// Follows all the tags that are heard, as the arrivals come.
class Tracker {
public:
  static constexpr std::size_t max_tags = 64;

  explicit Tracker(const Settings& initial = {}) : settings{initial} {}

  Settings settings;

  /// Of the receiver aboard, if there is one.
  ListeningLog log;

  /// Takes arrivals in any order, and more than once. When it is full, a new tag takes the place of the one that has
  /// been silent the longest, and first of those that are not believed in.
  void add(Arrival arrival);

  /// Is told when a receiver's clock is found wrong. Its times then count as guesses for `boat_doubt_s`.
  std::function<void(const ClockDoubt&)> on_doubt;

  /// The receivers whose times count as guesses at that time.
  std::vector<ReceiverId> distrusted(double time_s) const;

  /// What TagTrack::update() gives, for each tag.
  std::vector<Fix> update();

  /// Drops the tags that were last heard before `from_s`, or after `to_s` by a clock that has since been set back.
  void keep_heard_between(double from_s, double to_s);

  /// How many tags are believed in.
  std::size_t tag_count() const;
  bool is_empty() const { return tracks_.empty(); }

private:
  bool check_clocks(const TagTrack& track);

  std::map<TagId, TagTrack> tracks_;
  std::map<ReceiverId, double> doubted_at_s_;
};

}  // namespace lutra::tracking
