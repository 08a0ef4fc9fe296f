#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "base/text.hpp"
#include "imc/message.hpp"
#include "study/tag_sheet.hpp"
#include "tracking/arrival.hpp"

/// @file From the hydrophone drivers' messages to arrivals.

namespace lutra::tracking {

/// The settings for an Otter. Its noise is 0.43 m from stamps in whole milliseconds, and 0.34 m from GNSS. The GNSS
/// error changes slowly and does not average out: with three boats round a tag, √(2/3) of it stays in every fix.
inline constexpr Settings boat_settings{.depth_m = 5, .depth_sigma_m = 5, .least_noise_m = 0.55, .least_sigma_m = 0.28};
inline constexpr double hydrophone_depth_m = 0.5;

/// The metres of depth for each count of a tag's data. Zero means that the data are not a depth.
struct DepthFactors {
  double usual_m = 0.392;
  std::map<std::string, double> of_tags_m;  ///< By tag. A full name overrides a bare number.

  /// Reads items such as "S256-200:0.2" or "200:0.2". @throws InputError
  static std::map<std::string, double> parse(const Names& items);

  /// Empty for a protocol whose data are never a depth.
  std::optional<double> factor_m(const imc::TBRFishTag& heard) const;

  /// The depth in a detection's data. @param listed the tag sheet's row, or null. What that says of the data overrides
  /// `usual_m`, but not `of_tags_m`.
  std::optional<double> depth_m(const imc::TBRFishTag& heard, const study::TagRow* listed) const;

  /// Whether depth_m() goes by that row.
  bool yields_to(const study::TagRow* listed, const imc::TBRFishTag& heard) const;

  /// Whether `of_tags_m` has one for that tag.
  bool names(const imc::TBRFishTag& heard) const;
};

/// A boat's detections are tracked by protocol and number, packed as one id.
TagId tag_id_of(const imc::TBRFishTag& heard);
study::Tag tag_of(TagId id);

/// A TBRFishTag, and what is known of its time.
struct Detection {
  imc::TBRFishTag heard;
  imc::SystemId vessel = imc::no_system;
  double time_s = 0;
  double clock_error_s = 0;  ///< Infinite if the time is only a guess.

  /// Empty if the vessel did not know where it was.
  std::optional<Position> position() const;

  /// On the plane about `origin`. A vessel counts as one receiver.
  Arrival to_arrival(Position origin, const DepthFactors& factors, const study::TagRow* listed = nullptr) const;
};

/// Pairs each TBRFishTag with its TBRTiming, which may come before it, after it or never.
class DetectionReader {
public:
  /// What tells detections apart: the stamp in milliseconds, the vessel and the tag.
  using Key = std::tuple<std::int64_t, imc::SystemId, TagId>;
  static Key key_of(const Detection& detection);

  /// Returns a detection for each TBRFishTag, and again if its TBRTiming comes later. Until then the clock error is
  /// taken to be the vessel's last known one, and at least a millisecond.
  std::optional<Detection> read(const imc::Message& message);

private:
  struct Halves {
    std::optional<Detection> detection;
    std::optional<double> clock_error_s;
  };

  Halves& halves_of(const Key& key);

  std::map<Key, Halves> recent_;
  std::map<imc::SystemId, double> last_errors_s_;  // Bounded, since an id has 16 bits.
};

}  // namespace lutra::tracking
