#pragma once

#include <deque>
#include <functional>
#include <map>
#include <set>
#include <vector>

#include "imc/msg/ping_forecast.hpp"
#include "imc/msg/tag_estimate.hpp"
#include "study/tag.hpp"
#include "tracking/listening_log.hpp"

/// @file Which pings are a fair test of a boat's hearing.
///
/// A ping that only this boat heard is known just because it was heard, so counting all known pings would flatter the
/// range. There are two fair kinds. One is a ping that another boat heard. The other is each ping of a tag that no
/// other boat hears, provided that the unheard ones are counted too: they are foretold, or follow from the intervals.
/// Where the fish was is taken only from what does not depend on the outcome.

namespace lutra::tracking {

/// What was known of a fish's place, measured from the boat, when a ping may have been sent.
struct Exposure {
  double rpm = 0;

  /// The receiver that last heard the tag, and how far the fish may have swum since then, on each axis.
  NorthEast finder_m;
  double swum_m = 0;

  /// The estimate, if there is one.
  NorthEast estimate_m;
  double sigma_m = HUGE_VAL;
};

/// One ping that was heard, or a run of pings that were all missed.
struct HearingTrial {
  /// For each ping, moments at which it is equally likely to have been sent.
  std::vector<std::vector<Exposure>> pings;
  bool was_heard = false;

  /// The chance that the misses have another cause than the range, such as a fish that has left.
  double excuse = 0;

  /// Under 1 where it shares its unknowns with the trials before it.
  double weight = 1;
};

/// Turns what a boat and its mates hear into trials. Times are Unix times.
class HearingTrials {
public:
  /// How fast the fish usually swim.
  double speed_mps = 0.5;

  /// What the tag sheet says of a tag's intervals.
  std::function<Intervals(const study::Tag&)> listed_intervals;

  /// Call it about once a second, while the receiver is known to work. @param rpm of the faster propeller.
  void listen(double time_s, Position boat, double rpm);

  /// Takes detections in any order, and more than once. @param receiver may be empty if it is this boat's.
  void hear(const study::Tag& tag, double time_s, std::optional<Position> receiver, bool is_own);

  void hear(const imc::TagEstimate& estimate);
  void hear(const imc::PingForecast& forecast);

  /// The trials whose outcome has become certain by then.
  std::vector<HearingTrial> take(double time_s);

private:
  struct KnownPing {
    double time_s = 0;
    bool is_heard_here = false;
    std::optional<Position> own_place;
    std::optional<Position> mate_place;
  };

  struct Followed {
    std::deque<KnownPing> waiting;
    std::optional<KnownPing> last;  // The last that has been judged.
    double heard_s = 0;
    double mate_heard_s = -HUGE_VAL;
    Intervals listed;
    std::deque<imc::TagEstimate> estimates;
    std::set<double> foretold_s;
    int missed = 0;  // Since `last`.
    HearingTrial silence;
  };

  void judge(Followed& tag, const KnownPing& ping, std::vector<HearingTrial>& trials) const;
  void count_silence(Followed& tag, double until_s, std::vector<HearingTrial>& trials) const;
  std::optional<Exposure> exposure(const Followed& tag, double time_s, Position finder, double found_s) const;
  static Intervals intervals_of(const Followed& tag);
  static bool is_alone_with(const Followed& tag);

  std::optional<Position> origin_;
  ListeningLog log_;
  std::map<std::string, Followed> tags_;
};

}  // namespace lutra::tracking
