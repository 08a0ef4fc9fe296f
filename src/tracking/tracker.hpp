#pragma once

#include <map>

#include "tracking/tag_track.hpp"

namespace lutra::tracking {

/// The estimator as it runs on a boat: one TagTrack for each tag that is heard. belief.hpp explains the algorithm.
class Tracker {
public:
  static constexpr std::size_t max_tags = 64;

  explicit Tracker(const Settings& initial = {}) : settings{initial} {}

  Settings settings;

  /// The log of the receiver aboard, if there is one.
  ListeningLog log;

  /// Asked once for each new track, if it is set.
  ScheduleOf schedule_of;

  /// Takes arrivals in any order, and more than once. With `max_tags` tags, a new one replaces the one that has been
  /// silent the longest. Unconfirmed tags are replaced first.
  void add(Arrival arrival);

  /// Called when a receiver's clock is found to be wrong. Its arrivals are then untimed for `boat_doubt_s`.
  std::function<void(const ClockDoubt&)> on_doubt;

  /// The receivers whose clocks are distrusted at that time.
  std::vector<ReceiverId> distrusted(double time_s) const;

  /// What TagTrack::update() gives, for each tag.
  std::vector<Fix> update();

  /// That tag's track, or null.
  const TagTrack* find(TagId tag) const;

  /// Drops the tags that were last heard before `from_s`, or after `to_s` by a clock that has since been set back.
  void keep_heard_between(double from_s, double to_s);

  /// How many tags are confirmed as real.
  std::size_t tag_count() const;
  bool is_empty() const { return tracks_.empty(); }

private:
  bool check_clocks(const TagTrack& track);

  std::map<TagId, TagTrack> tracks_;
  std::map<ReceiverId, double> doubted_at_s_;
};

}  // namespace lutra::tracking
