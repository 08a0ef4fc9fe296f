#pragma once

#include <optional>

#include "base/random.hpp"
#include "base/time.hpp"

namespace lutra::world {

/// How a radio link treats IP packets. It is the same in both directions.
struct RadioConditions {
  double rate_bps = HUGE_VAL;
  Duration delay = 1ms;
  Duration jitter{};  ///< The most that is added to the delay. Packets keep their order.
  double loss = 0;    ///< From 0 to 1. A lost packet still uses air time.
  std::size_t buffer_bytes = 64000;
  bool is_on = true;
};

/// One direction of such a link: a queue, and a transmitter that takes one packet at a time.
class RadioQueue {
public:
  /// When a packet of that size on the wire arrives; empty if it never does.
  std::optional<Duration> send(const RadioConditions& radio, std::size_t bytes, Duration now, Random& random) {
    const double waiting_bytes = free_at_ > now ? to_seconds(free_at_ - now) * radio.rate_bps / 8 : 0;
    if (!radio.is_on || waiting_bytes > static_cast<double>(radio.buffer_bytes)) return std::nullopt;
    free_at_ = std::max(free_at_, now) + from_seconds(8 * static_cast<double>(bytes) / radio.rate_bps);
    if (radio.loss > 0 && random.uniform() < radio.loss) return std::nullopt;
    const Duration jitter = radio.jitter > 0s ? from_seconds(random.uniform(0, to_seconds(radio.jitter))) : 0s;
    return last_arrival_ = std::max(last_arrival_, free_at_ + radio.delay + jitter);
  }

  /// How long a packet would wait.
  Duration backlog(Duration now) const { return std::max(free_at_ - now, Duration{}); }

private:
  Duration free_at_{};
  Duration last_arrival_{};
};

}  // namespace lutra::world
