#pragma once

#include <deque>

#include "tracking/belief.hpp"

namespace lutra::tracking {

/// Improves each of one tag's fixes with the pings that came after it, looking at least 64 ahead.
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
