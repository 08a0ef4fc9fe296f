#pragma once

#include <deque>
#include <functional>
#include <map>
#include <set>
#include <vector>

#include "imc/msg/ping_forecast.hpp"
#include "imc/msg/tag_estimate.hpp"
#include "study/tag.hpp"
#include "tracking/whereabouts.hpp"

/// @file Which pings are a fair test of a boat's hearing.
///
/// A ping that only this boat heard is known just because it was heard, so counting all known pings would flatter the
/// range. A ping that another boat heard is a fair trial. The others are fair only if the unheard ones are counted too,
/// which are foretold or follow from the tag's intervals.

namespace lutra::tracking {

/// Turns what a boat and its mates hear into trials. Times are Unix times.
class HearingTrials {
public:
  /// How fast the fish usually swim.
  double speed_mps = 0.5;

  /// What the tag sheet or the hunt's order says of a tag's intervals. The shortest is zero if it is not known.
  std::function<Intervals(const study::Tag&)> given_intervals;

  /// Call it about once a second, while the receiver is known to work. @param rpm of the faster propeller.
  void listen(double time_s, Position boat, double rpm);

  /// Takes detections in any order, and more than once. @param receiver may be empty if it is this boat's.
  void hear(const study::Tag& tag, double time_s, std::optional<Position> receiver, bool is_own);

  void hear(const imc::TagEstimate& estimate);
  void hear(const imc::PingForecast& forecast);

  /// Adds the trials whose outcome has become certain by then.
  /// @param scale the range now, as a multiple of the one that `evidence` is about.
  void judge(double time_s, HearingEvidence& evidence, double scale = 1);

private:
  struct KnownPing {
    double time_s = 0;
    bool is_heard_here = false;
    std::optional<Position> own_place;
    std::optional<Position> mate_place;
  };

  struct Followed {
    study::Tag tag;
    std::deque<KnownPing> waiting;
    std::deque<imc::TagEstimate> estimates;
    std::set<double> foretold_s;
    Intervals intervals;
    std::optional<Whereabouts> whereabouts;
    double heard_s = 0;
    double judged_s = -HUGE_VAL;  // The last ping that has been judged.
    double mate_heard_s = -HUGE_VAL;
    double located_s = -HUGE_VAL;
    int missed = 0;  // Since `judged_s`.
  };

  void judge_ping(Followed& tag, const KnownPing& ping, HearingEvidence& evidence) const;
  void judge_silence(Followed& tag, double until_s, HearingEvidence& evidence) const;
  Intervals intervals_of(const Followed& tag) const;
  static bool counts_all_pings(const Followed& tag, double time_s);

  std::optional<Position> origin_;
  ListeningLog log_;
  std::map<std::string, Followed> tags_;
};

}  // namespace lutra::tracking
