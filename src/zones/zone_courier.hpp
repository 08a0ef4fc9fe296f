#pragma once

#include <map>

#include "base/time.hpp"
#include "imc/message.hpp"
#include "imc/msg/zones_state.hpp"

namespace lutra::zones {

/// What a station knows of its boats' zones, and which of them it should send its own to.
///
/// Only a boat that reports its zones is sent any, and only just after it was heard. So a boat that was out of reach
/// gets them when it is back, and one of a release without zones gets nothing that it cannot read.
class ZoneCourier {
public:
  /// A boat's last report.
  struct Boat {
    imc::ZonesState state;
    Instant heard_at;
    std::uint32_t offered_s = 0;  ///< The time of the zones that it was last sent, and when that was.
    Instant offered_at;
  };

  void hear(imc::SystemId boat, const imc::ZonesState& state, Instant now);

  /// The boats to send the zones of that time to now. They count as sent.
  std::vector<imc::SystemId> take_due(std::uint32_t sent_at_s, Instant now);

  /// The latest time of any boat's zones.
  std::uint32_t latest_s() const;

  const std::map<imc::SystemId, Boat>& boats() const { return boats_; }

private:
  std::map<imc::SystemId, Boat> boats_;
};

}  // namespace lutra::zones
