#pragma once

#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "scenario/element.hpp"

namespace lutra::scenario {

/// How well a fleet follows one fish: what its boats publish of each ping, against where that ping was truly sent.
/// Times are seconds into the run.
class FishScore {
public:
  /// An estimate that is published later than this after its ping does not count.
  static constexpr double deadline_s = 15;

  struct Estimate {
    NorthEast place_m;
    double sigma_m = 0;
  };

  /// Whether an estimate went out as RemoteSensorInfo, or is the FishEstimate that stays aboard.
  enum class Kind { shown, aboard };

  static const Names& figure_names();

  /// @param after_s from first contact to the first ping that is judged.
  /// @param tracked_within_m a ping is tracked if its estimate misses by no more.
  FishScore(double after_s, double tracked_within_m) : after_s_{after_s}, tracked_within_m_{tracked_within_m} {}

  /// Gives the ping's number.
  std::size_t note_sent(double time_s, NorthEast place_m);
  void note_heard(std::size_t ping, double now_s);

  /// A boat's later estimate of a ping replaces its earlier one. One that is stamped at no ping is passed over.
  void note_estimate(Kind kind, std::size_t boat, double stamp_s, const Estimate& estimate, double now_s);

  Figures figures(double end_s) const;

  /// The fleet's estimate of each ping that has one.
  std::vector<NorthEast> estimates_m() const;

private:
  using Estimates = std::map<std::size_t, Estimate>;

  struct Ping {
    double time_s = 0;
    NorthEast place_m;
    bool was_heard = false;
    std::optional<Estimate> shown;  // The surest of each kind.
    std::optional<Estimate> aboard;
  };

  static std::optional<Estimate> surest(const Estimates& estimates);
  void add_solo_error(Figures& figures) const;
  void add_errors(Figures& figures, double from_s, double to_s) const;

  double after_s_;
  double tracked_within_m_;
  std::deque<Ping> pings_;
  std::map<std::pair<std::size_t, Kind>, Estimates> recent_;  // By ping, until its deadline.
  std::optional<double> first_contact_s_;
};

}  // namespace lutra::scenario
