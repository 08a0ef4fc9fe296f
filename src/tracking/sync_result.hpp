#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tracking/arrival.hpp"

/// @file What synchronising the moorings found. sync.hpp explains the method.

namespace lutra::tracking {

/// A value at a time on the track's clock.
struct TimedValue {
  double time_s = 0;
  double value = 0;
};

/// A time in which a receiver's detections are not used.
struct LeftOut {
  double from_s = -HUGE_VAL;  ///< Infinite at an open end.
  double to_s = HUGE_VAL;
  std::string cause;  ///< Such as "it hears no sync tag".

  bool is_whole() const { return from_s == -HUGE_VAL && to_s == HUGE_VAL; }
};

/// One receiver's clock and place. The lists are empty for a receiver that was not synchronised, such as a boat.
struct ReceiverFit {
  NorthEast place_m{NAN, NAN};  ///< Refined. NaN if it was not synchronised.
  double place_sigma_m = 0;
  std::vector<TimedValue> offsets_s;    ///< How far its clock is ahead of the track's. It is linear between these.
  double drift_ppm = 0;                 ///< On average, without the steps.
  std::vector<TimedValue> steps_s;      ///< How far its clock jumped ahead.
  std::vector<TimedValue> residuals_s;  ///< Of each sync ping that it heard. An echo is late, and so positive.
  double noise_s = 0;                   ///< The standard deviation of the residuals that are no echoes.
  std::vector<LeftOut> left_out;        ///< In order of time.

  bool is_synchronised() const { return !offsets_s.empty(); }

  /// Whether it was synchronised, and is not left out altogether.
  bool is_used() const { return is_synchronised() && (left_out.empty() || !left_out.front().is_whole()); }
};

/// The fit of a whole array.
struct ArrayFit {
  std::vector<ReceiverFit> receivers;  ///< By ReceiverId.

  /// The mooring whose clock the track keeps. Empty if boats tie the track to UTC, or if no clock was changed.
  std::optional<ReceiverId> keeper;

  std::vector<TimedValue> sound_speeds_mps;  ///< Empty if the sync tags do not tell it.
  std::vector<TagId> sync_tags;              ///< Those that were heard, in order. They get no track.
};

}  // namespace lutra::tracking
