#pragma once

#include "tracking/hypothesis.hpp"
#include "tracking/listening_log.hpp"
#include "tracking/ping.hpp"

namespace lutra::tracking {

/// Running sums from which the noise and the share of echoes are learnt. They start at values that suit a boat.
struct NoiseStatistics {
  double squares_m2 = 3;  ///< The sum of the direct arrivals' squared residuals.
  double redundancy = 5;  ///< The degrees of freedom of that sum.
  double outliers = 1;
  double arrivals = 12;
};

/// Where a receiver was, as seen from a tag.
struct ReceiverPlace {
  NorthEast place_m;
  double below_m = 0;  ///< How far the tag is below the receiver.

  double range_m(NorthEast tag_m) const { return std::sqrt(dot(tag_m - place_m, tag_m - place_m) + squared(below_m)); }
};

/// The measurement update for one ping: by its arrival times (TDOA), its strength, and the fact that it was heard. With
/// the symbols of belief.hpp, receiver i measures
///
///     delay:     c (t_i - t_1) = b + r_i(p) - r_1(p) + noise + echo
///     strength:  SNR_i         = L - 20 log10 r_i(p) - 0.01 r_i(p) + noise
///
/// The ranges are linearised, and again about each result until it settles (an iterated extended Kalman filter). The
/// curvature that this leaves out is added to the noise.
///
/// Echoes. For a direct arrival the echo term is zero. For an echo it is an extra path, exponential with a mean of 25
/// m, so an echo is always late. A few outliers are clutter, which says nothing of the position. Each arrival branches
/// a hypothesis into "direct" and "outlier", weighted by their likelihoods, and the best four branches are kept. The
/// noise and the share of outliers are learnt from the residuals.
///
/// Multipath. In that Channel even a direct arrival has an extra path, exponential with a mean of 2 m. With one or two
/// receivers the residuals cannot teach this, since a swimming tag would explain each late arrival. So hypotheses of
/// both channels compete over many pings, as those of the tag's clock do.
class Measurement {
public:
  /// The ping and the settings must outlive it.
  Measurement(const Ping& ping, const Settings& settings, const NoiseStatistics& statistics, const ListeningLog& log);

  /// Updates `prior` with the ping, and adds the likely results to `posteriors`. They differ in which arrivals they
  /// treat as echoes.
  /// @param reference the receiver that the prior's `arrival_offset` refers to; null if it refers to the tag itself.
  /// @param least_log_weight results that are lighter than this are not wanted, which saves most of the work.
  void update(const Hypothesis& prior, const ReceiverPlace* reference, double least_log_weight,
              Mixture& posteriors) const;

  /// Makes `arrival_offset` refer to the tag itself and not to `reference`, so that it is the time of sending.
  void refer_to_tag(Hypothesis& hypothesis, const ReceiverPlace& reference) const;

  /// Lets `depth_error` forget its past over that span. It hardly does so while the tag rests.
  void let_depth_change(Hypothesis& hypothesis, double span_s) const;

  /// The noise statistics with this ping's residuals added. The mixture must be normalised.
  NoiseStatistics learn(const Mixture& posteriors) const;

  /// The receiver that heard it first.
  const ReceiverPlace& first() const { return readings_.front().receiver; }

private:
  struct Reading {
    ReceiverPlace receiver;
    std::optional<double> delay_m;
    double clock_variance_m2;
    std::optional<double> snr_db;  // Corrected for the noise of the boat's propellers.
    double snr_variance;
    double best_later;  // The most that the log weight can gain after this reading's delay has been used.
  };

  struct Range;
  Range range_to(const ReceiverPlace& receiver, const Hypothesis& about) const;
  Range difference(const ReceiverPlace& receiver, const ReceiverPlace& other, const Hypothesis& about) const;
  void update_by_delay(const Reading& reading, const Hypothesis& about, double least_log_weight,
                       Mixture& branches) const;
  void update_by_strength(const Reading& reading, Hypothesis& branch) const;

  const Settings& settings_;
  NoiseStatistics statistics_;
  double noise_m2_;
  double outlier_share_;
  double log_direct_share_;
  bool is_depth_sent_;
  double depth_variance_m2_;
  std::vector<Reading> readings_;
  mutable Mixture branches_;  // Only so that update() need not allocate.
};

}  // namespace lutra::tracking
