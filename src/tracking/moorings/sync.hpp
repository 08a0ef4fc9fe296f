#pragma once

#include <memory>
#include <span>

#include "tracking/moorings/array.hpp"
#include "tracking/sync_result.hpp"

/// @file Synchronises moored receivers, with no settings.
///
/// 1. Each pair of moorings is matched by the pattern of the sync tags' intervals (matching.hpp). That gives the pings,
///    and the times at which a clock stepped (sync_pings.hpp).
/// 2. The clocks, and the changes in the speed of sound, are fitted to those pings (clock_fit.hpp).
/// 3. The boats' pings are matched with the moorings' (ties.hpp).
/// 4. The places, the mean speed of sound and the ties to UTC are fitted to the paths' delays and to the fish
///    (survey.hpp).
/// 5. What cannot be synchronised is left out (coverage.hpp), and the doubt that remains is carried into the arrivals'
///    clock errors and the fixes' sigmas (doubt.hpp).
///
/// Source: fitting the clocks together with the receivers' places and the speed of sound is the approach of YAPS
/// (Baktoft, Gjelland, Økland and Thygesen 2017, doi 10.1038/s41598-017-14278-z). Its users choose the pieces of each
/// clock and the limit for outliers; here those follow from the data.

namespace lutra::tracking::moorings {

struct Survey;
class Doubt;

/// The most moorings that are synchronised at once.
inline constexpr std::size_t max_moorings = 500;

class Synchronisation {
public:
  /// Puts the moorings' arrivals on the track's clock and at their refined places, and gives those that are left out an
  /// infinite clock error. Nothing is changed if no sync pings match and no boat finds a mooring's clock wrong.
  /// @param arrivals must outlive it. @throws InputError if there are too many moorings.
  Synchronisation(std::span<Arrival> arrivals, const Array& array);
  ~Synchronisation();

  bool is_done() const { return doubt_ != nullptr; }

  /// Whether the arrival with that index must not be tracked, since its time is not known.
  bool is_left_out(std::size_t arrival) const { return is_left_out_[arrival]; }

  /// Whether most of that synchronised mooring's paths fit no place near its listed one.
  bool is_misplaced(ReceiverId mooring) const;

  /// Adds the doubt in the clocks, the places and the speed of sound to each sigma.
  void widen(std::span<Fix> fixes) const;

  ArrayFit fit;

  /// The moorings whose clocks parts of the track keep, the largest part's first.
  std::vector<ReceiverId> keepers;

  /// If boats tie some part to UTC: the standard deviation of that, where it is largest.
  std::optional<double> utc_sigma_s;

  double sound_speed_sigma_mps = 0;

private:
  std::unique_ptr<Survey> survey_;
  std::unique_ptr<Doubt> doubt_;
  std::vector<bool> is_left_out_;
};

}  // namespace lutra::tracking::moorings
