#pragma once

#include "hunt/hunt_terms.hpp"

namespace lutra::hunt {

/// What the estimator says of a tag at one ping.
struct TargetFix {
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
  TargetTag(study::Tag tag, const HuntTerms& terms)
      : tag_{std::move(tag)}, interval_s_{terms.interval_s}, code_s_{terms.code_s} {}

  /// A detection by any boat. `first_guess` stands in until the estimator speaks.
  void hear(const TargetFix& first_guess, bool is_own);
  void note_fix(const TargetFix& fix);

  const study::Tag& tag() const { return tag_; }

  /// Call it when the hunt's terms change.
  void set_interval(double interval_s) { interval_s_ = interval_s; }

  /// Whether the estimator has confirmed it. A single detection may be noise.
  bool is_confirmed() const { return is_confirmed_; }

  /// Whether this boat has heard it since it was last lost.
  bool is_own_find() const { return is_own_find_; }

  /// Whether some boat has heard it recently enough that it does not count as lost.
  bool is_held(Instant now) const;

  /// When the last ping was sent that anybody heard; and how many this boat has heard.
  Instant last_ping() const { return *last_ping_; }
  int own_pings() const { return own_pings_; }

  /// Where it is thought to be at that time.
  Point place_at(Instant when) const;
  double sigma_m() const { return fix_.sigma_m; }

  /// Whether the estimate is too vague to steer by.
  bool is_vague() const;

  /// The least number of whole pings that the tag sends in that time.
  int pings_within(Duration span) const;

  /// A time in which there is at least one whole ping.
  Duration listening_time() const;

  /// Whether the tag is sure not to send during the next `span`, so that the boat may run its propellers.
  bool is_silent_for(Instant now, Duration span) const;

private:
  double longest_interval_s() const;

  study::Tag tag_;
  double interval_s_;
  double code_s_;
  TargetFix fix_;
  std::optional<Instant> last_ping_;
  int own_pings_ = 0;
  bool is_confirmed_ = false;
  bool is_own_find_ = false;
};

/// All tags that have been heard, also unwanted ones, since the terms may change. A bare number in the terms may match
/// several tags.
class TargetTags {
public:
  /// The entry for that tag, which is added if it is new. The caller must give a new entry a ping at once.
  TargetTag& find(const study::Tag& tag, const HuntTerms& terms);

  /// Applies changed terms.
  /// @return of the confirmed tags that only the new terms want, the one that was heard last; or null.
  const TargetTag* change_terms(const HuntTerms& before, const HuntTerms& terms);

  /// The tag to follow, or null: the first in the terms' list that is not lost. If a bare number matches several, it is
  /// the one that was heard first.
  const TargetTag* best(const HuntTerms& terms, Instant now) const;

private:
  std::vector<TargetTag> heard_;
};

}  // namespace lutra::hunt
