#pragma once

#include <vector>

#include "base/geodesy.hpp"

namespace lutra::scenario {

/// A track for the picture. It drops points as it grows, so its size is bounded however long the run is.
class DrawnTrack {
public:
  static constexpr std::size_t most_points = 8192;

  void add(NorthEast at_m) {
    if (!points_m_.empty() && (at_m - points_m_.back()).length() < spacing_m_) return;
    if (points_m_.size() == most_points) thin();
    points_m_.push_back(at_m);
  }

  const std::vector<NorthEast>& points_m() const { return points_m_; }

private:
  void thin() {
    for (std::size_t i = 0; 2 * i < most_points; ++i) points_m_[i] = points_m_[2 * i];
    points_m_.resize(most_points / 2);
    spacing_m_ *= 2;
  }

  std::vector<NorthEast> points_m_;
  double spacing_m_ = 0.5;
};

}  // namespace lutra::scenario
