#pragma once

#include <deque>

#include "hunt/hunt_terms.hpp"
#include "imc/message.hpp"
#include "imc/msg/ping_forecast.hpp"

namespace lutra::hunt {

/// What the estimator says of a tag at one ping.
struct TargetFix {
  Instant at;
  Point place;
  NorthEast velocity_mps;
  double sigma_m = 0;
  double shortest_interval_s = 0;  ///< Zero while it is not known.
  double longest_interval_s = 0;
  int receivers = 0;
};

/// Detections that are nearer in time than this are of one ping.
inline constexpr Duration same_ping = 2s;

/// What a detection tells besides its time and place.
struct Hearing {
  imc::SystemId vessel = imc::no_system;
  std::optional<double> stamp_s;  ///< By the receiver's clock, if that is good to a few milliseconds.
  std::optional<double> snr_db;
};

/// One boat hearing a ping.
struct Reception {
  Point place;
  Hearing hearing;
};

/// A ping, and all who heard it.
struct HeardPing {
  Instant at;
  std::vector<Reception> receptions;

  bool is_heard_by(imc::SystemId vessel) const;
};

/// When the estimator expects a tag's next pings, as in imc::PingForecast.
struct PingForecast {
  Instant last_heard;
  std::vector<Instant> pings;  ///< Empty if they cannot be foretold.
  Duration doubt{};

  /// @param unix_time_s the time by which the message goes, at `now`.
  static PingForecast of(const imc::PingForecast& message, double unix_time_s, Instant now);
};

/// What a boat knows of one wanted tag: where it is, and when it will ping.
class TargetTag {
public:
  TargetTag(study::Tag tag, const HuntTerms& terms)
      : tag_{std::move(tag)}, interval_s_{terms.interval_s}, code_s_{terms.code_s} {}

  /// A detection by any boat. `first_guess` stands in until the estimator speaks.
  void hear(const TargetFix& first_guess, bool is_own, const Hearing& hearing = {});
  void note_fix(const TargetFix& fix);
  void note_forecast(PingForecast forecast) { forecast_ = std::move(forecast); }

  /// Says that the tag never pings sooner than this after a ping, as a tag sheet does.
  void set_shortest_interval(double interval_s) { given_shortest_s_ = interval_s; }

  const study::Tag& tag() const { return tag_; }

  /// Call it when the hunt's terms change.
  void set_interval(double interval_s) { interval_s_ = interval_s; }

  /// Whether the estimator has confirmed it. A single detection may be noise.
  bool is_confirmed() const { return is_confirmed_; }

  /// Counts it as lost, until it is heard again.
  void dismiss() { is_dismissed_ = true; }

  /// Whether this boat has heard it since it was last lost.
  bool is_own_find() const { return is_own_find_; }

  /// Whether some boat has heard it recently enough that it does not count as lost.
  bool is_held(Instant now) const;

  /// When the last ping was sent that anybody heard; and how many this boat has heard.
  Instant last_ping() const { return *last_ping_; }
  int own_pings() const { return own_pings_; }
  Instant last_own_ping() const { return last_own_ping_; }

  /// The last few pings, the oldest first.
  const std::deque<HeardPing>& pings() const { return pings_; }

  /// The latest fix, and how many there have been. Its velocity is the one that best foretells the next ping's place.
  const TargetFix& fix() const { return fix_; }
  int fixes() const { return fixes_; }

  /// Where it is thought to be at that time.
  Point place_at(Instant when) const;
  double sigma_m() const { return fix_.sigma_m; }

  /// Whether the fix is good enough to place the boats by.
  bool is_sure() const;

  /// A time in which there is at least one whole ping.
  Duration listening_time() const;
  double mean_interval_s() const { return (shortest_interval_s() + longest_interval_s()) / 2; }

  /// Whether a ping must have been sent that nobody heard.
  bool is_overdue(Instant now) const { return now > *last_ping_ + listening_time() + 2s; }

  /// Until when the tag is sure not to send, so that the boat may run its propellers. It is `now` if a ping may come.
  Instant silent_until(Instant now) const;

  /// When the next ping is expected.
  Instant next_ping(Instant now) const;

  /// The share of the time in which a boat can sprint without missing a ping.
  double share_of_silence() const;

  /// Whether the silence after a ping is long enough to turn and sail some way.
  bool is_slow() const { return shortest_interval_s() - code_s_ >= 12; }

private:
  double shortest_interval_s() const;
  double longest_interval_s() const;
  bool is_regular() const {
    return fix_.shortest_interval_s > 0 && fix_.shortest_interval_s == fix_.longest_interval_s;
  }
  bool is_foretold() const;
  std::optional<Instant> foretold_ping(Instant now) const;
  NorthEast velocity_made_good_mps(const TargetFix& fix) const;

  study::Tag tag_;
  double interval_s_;
  double code_s_;
  double given_shortest_s_ = 0;
  TargetFix fix_;
  int fixes_ = 0;
  std::deque<TargetFix> sure_fixes_;
  std::deque<HeardPing> pings_;
  PingForecast forecast_;
  Instant last_own_ping_;
  std::optional<Instant> last_ping_;
  int own_pings_ = 0;
  bool is_confirmed_ = false;
  bool is_own_find_ = false;
  bool is_dismissed_ = false;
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

  /// The other wanted tags that are confirmed and have lately been heard, in the order of the terms' list.
  std::vector<const TargetTag*> companions_of(const TargetTag& followed, const HuntTerms& terms, Instant now) const;

  /// Null if that tag has not been heard.
  TargetTag* heard(const study::Tag& tag);

private:
  std::vector<TargetTag> heard_;
};

}  // namespace lutra::hunt
