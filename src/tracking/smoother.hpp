#pragma once

#include <deque>

#include "tracking/belief.hpp"

namespace lutra::tracking {

/// Improves each of one tag's fixes with the pings that came after it, looking at least 64 ahead.
class Smoother {
public:
  explicit Smoother(const Settings& settings) : settings_{settings} {}

  /// Takes the filter's beliefs in order.
  void add(const Belief& belief);

  /// All the fixes, once the last belief has been added.
  std::vector<Fix> finish();

private:
  void settle(std::size_t count);

  Settings settings_;
  std::deque<Belief> beliefs_;
  std::vector<Fix> fixes_;
};

}  // namespace lutra::tracking
