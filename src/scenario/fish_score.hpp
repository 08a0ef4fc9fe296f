#pragma once

#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "scenario/drawn_track.hpp"
#include "scenario/element.hpp"

namespace lutra::scenario {

/// Scores how well a fleet follows one fish, by comparing the boats' estimate of each ping with where it was really
/// sent. Times are seconds into the run.
class FishScore {
public:
  /// An estimate that is published later than this after its ping does not count.
  static constexpr double deadline_s = 15;

  struct Estimate {
    NorthEast place_m;
    double sigma_m = 0;
  };

  /// Whether an estimate was sent as RemoteSensorInfo, or is the TagEstimate that stays aboard.
  enum class Kind { shown, aboard };

  static const Names& figure_names();

  /// @param after_s from first contact to the first ping that is judged.
  /// @param tracked_within_m a ping is tracked if its estimate misses by no more.
  FishScore(double after_s, double tracked_within_m) : after_s_{after_s}, tracked_within_m_{tracked_within_m} {}

  /// Gives the ping's number.
  std::size_t note_sent(double time_s, NorthEast place_m);
  void note_heard(std::size_t ping, double now_s);

  /// A boat's later estimate of a ping replaces its earlier one. An estimate whose time matches no ping is ignored.
  void note_estimate(Kind kind, std::size_t boat, double stamp_s, const Estimate& estimate, double now_s);

  Figures figures(double end_s) const;

  /// The fleet's estimates, thinned for the picture.
  std::vector<NorthEast> estimates_m() const;

private:
  using Estimates = std::map<std::size_t, Estimate>;

  struct Ping {
    double time_s = 0;
    NorthEast place_m;
    bool was_heard = false;
    Estimates shown;
    Estimates aboard;
  };

  // Old pings are kept only as sums. Otherwise the score of a long run would show up in the figure memory_growth.
  struct Tally {
    std::size_t pings = 0;
    int heard = 0;
    double judged = 0;
    double tracked = 0;
    double inside = 0;
    double tracked_at_s = 0;
    double longest_gap_s = 0;
    std::optional<Estimate> latest_aboard;
    std::optional<double> solo_error_m;
    std::optional<double> first_located_s;
    std::deque<double> errors_m;
    DrawnTrack shown;
  };

  static Estimate surest(const Estimates& estimates);
  void count(const Ping& ping, double end_s, Tally& tally) const;
  Tally tally_of_all(double end_s) const;

  double after_s_;
  double tracked_within_m_;
  Tally closed_;
  std::deque<Ping> open_;
  std::optional<double> first_contact_s_;
};

}  // namespace lutra::scenario
