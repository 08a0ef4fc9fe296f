#pragma once

#include <deque>

#include "tracking/belief.hpp"

namespace lutra::tracking {

/// Improves each of one tag's fixes with the pings that came after it, looking at least 64 ahead.
///
/// It is a Rauch-Tung-Striebel smoother for mixtures. Going backwards, it pairs each filtered hypothesis (x, P) with
/// each smoothed one (xs, Ps) of the next ping. With the motion model's transition F and prediction (xp, Pp):
///
///     G  = P F^T Pp^-1
///     x' = x + G (xs - xp)
///     P' = P + G (Ps - Pp) G^T
///
/// A pair is weighted by how well the prediction matches, and the result is reduced to 12 hypotheses. Later pings thus
/// also settle which mirror solution was right. It works in blocks, so that few beliefs are in memory.
class Smoother {
public:
  explicit Smoother(SettingsAt settings_at) : settings_at_{std::move(settings_at)} {}

  /// Takes the filter's beliefs in order.
  void add(const Belief& belief);

  /// All the fixes, once the last belief has been added.
  std::vector<Fix> finish();

private:
  void settle(std::size_t count);

  SettingsAt settings_at_;
  std::deque<Belief> beliefs_;
  std::vector<Fix> fixes_;
};

}  // namespace lutra::tracking
