#pragma once

#include <span>
#include <vector>

#include "base/random.hpp"
#include "tracking/hearing_evidence.hpp"
#include "tracking/listening_log.hpp"

namespace lutra::tracking {

/// Where a tag may be, supposing each hearing range in turn.
///
/// A silence means that the range is short, or that the fish has gone. To tell them apart, it follows a cloud of
/// possible fish, some of which migrate, are hidden for a while or fall silent for good. Each has a weight for each
/// range. The estimator's belief cannot serve, since it rests on one range.
class Whereabouts {
public:
  /// Begins with a detection. @param speed_mps how fast the fish usually swim.
  Whereabouts(double time_s, NorthEast receiver_m, double speed_mps);

  /// The true range, as a multiple of the one that is supposed.
  double scale = 1;

  /// Lets the fish swim on until then.
  void advance(double time_s);

  /// This boat has heard or missed a ping, which was sent at any one of those moments. Returns the chances that there
  /// were of hearing it.
  HearingChances listen(std::span<const ListeningLog::Moment> moments, bool was_heard);

  /// A receiver has heard the tag, where that is no trial for this boat.
  void hear(NorthEast receiver_m);

  /// The tag has been located.
  void locate(NorthEast place_m, double sigma_m, NorthEast velocity_mps);

private:
  // Every second range of RangeWeights.
  static constexpr std::size_t ranges = RangeWeights::size / 2 + 1;
  using Row = std::array<float, ranges>;
  enum class Voice { audible, hidden, gone };

  struct Fish {
    NorthEast place_m;
    NorthEast velocity_mps;
    double pace_mps = 0;  // The standard deviation of its velocity on each axis.
    double keeps_course_s = 0;
    Voice voice = Voice::audible;
    Row weights{};
  };

  Fish draw_habits();
  Row chances_of(const Fish& fish, NorthEast receiver_m, double share) const;
  void normalise();
  void resample();

  Random random_{1};
  double time_s_;
  double speed_mps_;
  std::vector<Fish> fish_;
};

}  // namespace lutra::tracking
