#pragma once

#include "tracking/hypothesis.hpp"
#include "tracking/listening_log.hpp"
#include "tracking/ping.hpp"

namespace lutra::tracking {

/// How good a tag's arrivals have lately been. It starts from what suits a boat's receiver.
struct Quality {
  double squares_m2 = 3;  ///< Of the direct arrivals' residuals.
  double redundancy = 5;  ///< The degrees of freedom in those.
  double strays = 1;
  double arrivals = 12;
};

/// Where a receiver was, as seen from a tag.
struct ReceiverPlace {
  NorthEast place_m;
  double below_m = 0;  ///< The tag, from the receiver.

  double range_m(NorthEast tag_m) const { return std::sqrt(dot(tag_m - place_m, tag_m - place_m) + squared(below_m)); }
};

/// What one ping says of a tag: by its arrival times, its strength, and that it was heard at all.
class Measurement {
public:
  /// The ping and the settings must outlive it.
  Measurement(const Ping& ping, const Settings& settings, const Quality& quality, const ListeningLog& log);

  /// Adds to `posteriors` the likely accounts of the ping under `prior`, which differ in what they take for echoes.
  /// @param due_at the receiver that the prior's part `due` is for.
  void weigh(const Hypothesis& prior, const ReceiverPlace& due_at, Mixture& posteriors) const;

  /// The quality, with what this ping's residuals add. The mixture must be normalised.
  Quality learn(const Mixture& posteriors) const;

  /// The receiver that heard it first.
  const ReceiverPlace& first() const { return readings_.front().ear; }

private:
  struct Reading {
    ReceiverPlace ear;
    std::optional<double> delay_m;
    double clock_variance_m2;
    std::optional<double> snr_db;  // As it would have been in quiet.
    double snr_variance;
  };

  struct Range;
  Range range_to(const ReceiverPlace& ear, const Hypothesis& about) const;
  Range difference(const ReceiverPlace& ear, const ReceiverPlace& other, const Hypothesis& about) const;
  void weigh_delay(const Reading& reading, const Hypothesis& about, Mixture& accounts) const;
  void weigh_strength(const Reading& reading, Hypothesis& account) const;

  const Settings& settings_;
  Quality quality_;
  double noise_m2_;
  double stray_share_;
  double depth_variance_m2_;
  std::vector<Reading> readings_;
};

}  // namespace lutra::tracking
