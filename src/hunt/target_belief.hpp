#pragma once

#include "hunt/position_cloud.hpp"

namespace lutra::hunt {

/// Where a pursued tag is thought to be. While the estimator has a sure fix and no ping is overdue, that is the fix
/// carried forward. Otherwise it is a PositionCloud, which this class feeds with the pings and the silences.
class TargetBelief {
public:
  /// @param own_rpm the fastest that this boat's propellers have lately been told to turn.
  /// @param prior where a search has left the tag likely to be.
  void update(const HuntContext& context, const TargetTag& target, double own_rpm, const PositionCloud::Prior& prior);

  /// False for a moment after the first detection, while those of the other boats may still come. The calls below need
  /// it to be true.
  bool is_ready() const { return last_ping_.has_value(); }

  Point place_at(const TargetTag& target, Instant when) const;
  NorthEast velocity_mps(const TargetTag& target) const;

  /// The root mean square of its error by now.
  double spread_m(const TargetTag& target) const;

  /// The hearing range to count on.
  double range_m(const HuntTerms& terms) const;

  /// The chance that the boats would have heard nothing for so long, if the tag were sending and had moved as fish do.
  double chance_of_silence() const { return chance_of_silence_; }

  /// When the last ping was sent that it has taken in.
  Instant last_ping() const { return *last_ping_; }

  /// Null while the fix is enough.
  const PositionCloud* cloud() const { return is_fix_enough_ || !cloud_ ? nullptr : &*cloud_; }

private:
  void wake(const HuntContext& context);

  std::optional<PositionCloud> cloud_;
  std::optional<Instant> last_ping_;
  int fixes_ = 0;
  TargetFix sure_fix_;
  bool is_fix_enough_ = false;
  double chance_of_silence_ = 1;
  double rpm_at_ping_ = 0;
  Instant rpm_noted_for_;
};

}  // namespace lutra::hunt
