#pragma once

#include "hunt/hunt_terms.hpp"

namespace lutra::hunt {

/// What the estimator says of a tag at one ping.
struct Sighting {
  Instant at;
  Point place;
  NorthEast velocity_mps;
  double sigma_m = 0;
  double shortest_interval_s = 0;  ///< Zero while it is not known.
  double longest_interval_s = 0;
};

/// What a boat knows of one wanted tag: where it is, and when it will ping.
class TargetTag {
public:
  TargetTag(study::Tag tag, const HuntTerms& brief)
      : tag_{std::move(tag)}, interval_s_{brief.interval_s}, code_s_{brief.code_s} {}

  /// A detection by any boat. `first_guess` stands in until the estimator speaks.
  void hear(const Sighting& first_guess, bool is_own);
  void see(const Sighting& sighting);

  const study::Tag& tag() const { return tag_; }

  /// For a brief that has changed.
  void set_interval(double interval_s) { interval_s_ = interval_s; }

  /// Whether it is more than one detection, which noise can make.
  bool is_confirmed() const { return is_confirmed_; }

  /// Whether this boat has heard it since it was last lost.
  bool is_own_find() const { return is_own_find_; }

  /// Whether somebody has heard it lately.
  bool is_held(Instant now) const;

  /// When the last ping was sent that anybody heard; and how many this boat has heard.
  Instant last_ping() const { return *last_ping_; }
  int own_pings() const { return own_pings_; }

  /// Where it is thought to be at that time.
  Point place_at(Instant when) const;
  double sigma_m() const { return sighting_.sigma_m; }

  /// Whether the estimate is too vague to steer by.
  bool is_vague() const;

  /// The fewest whole pings that there are in so long a time.
  int pings_within(Duration span) const;

  /// A time in which there is at least one whole ping.
  Duration listening_time() const;

  /// Whether no code can be in the water from now and for so long.
  bool is_silent_for(Instant now, Duration span) const;

private:
  double longest_interval_s() const;

  study::Tag tag_;
  double interval_s_;
  double code_s_;
  Sighting sighting_;
  std::optional<Instant> last_ping_;
  int own_pings_ = 0;
  bool is_confirmed_ = false;
  bool is_own_find_ = false;
};

/// The tags that have been heard: also those that are not wanted, since the brief may change. A bare number in the
/// brief may stand for several, each a tag of its own.
class TargetTags {
public:
  /// The one for that tag, which is added if it is new. Tell it of a ping at once.
  TargetTag& find(const study::Tag& tag, const HuntTerms& brief);

  /// Takes up a changed brief.
  /// @return the confirmed tag that was heard last of those that only the new one wants, or null.
  const TargetTag* rebrief(const HuntTerms& before, const HuntTerms& brief);

  /// The one to follow, or null: the most wanted that is held, and of one bare number's the first that was heard.
  const TargetTag* best(const HuntTerms& brief, Instant now) const;

private:
  std::vector<TargetTag> heard_;
};

}  // namespace lutra::hunt
