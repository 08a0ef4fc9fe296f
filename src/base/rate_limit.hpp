#pragma once

#include <algorithm>
#include <map>

#include "base/time.hpp"

namespace lutra {

/// Lets a burst through at once, and after it a steady rate, for each key apart.
template <class Key>
class RateLimit {
public:
  /// Keys that would exceed this at one time share one allowance.
  static constexpr std::size_t max_keys = 4096;

  RateLimit(double per_s, double burst) : spacing_{from_seconds(1 / per_s)}, credit_{from_seconds(burst / per_s)} {}

  /// Counts the event if it is allowed.
  bool allows(const Key& key, Instant now) {
    if (now >= next_sweep_) {
      next_sweep_ = now + credit_;
      std::erase_if(paid_until_, [&](const auto& entry) { return entry.second <= now; });
    }
    const bool has_place = paid_until_.size() < max_keys || paid_until_.contains(key);
    Instant& paid_until = has_place ? paid_until_[key] : others_paid_until_;
    const Instant next = std::max(paid_until, now) + spacing_;
    if (next > now + credit_) return false;
    paid_until = next;
    return true;
  }

private:
  Duration spacing_;
  Duration credit_;
  std::map<Key, Instant> paid_until_;
  Instant others_paid_until_;
  Instant next_sweep_;
};

}  // namespace lutra
