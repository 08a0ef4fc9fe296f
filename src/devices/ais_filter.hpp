#pragma once

#include <map>
#include <string>

#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "imc/msg/ais_info.hpp"

namespace lutra::devices {

/// Thins an AIS feed, which may cover a whole coast, to the ships near some boat. The farther off a ship is, the fewer
/// of its reports pass.
class AisFilter {
public:
  void note_boat(std::uint16_t id, Position position, Instant now);

  /// Nothing passes until a boat is known.
  bool passes(const imc::AisInfo& ship, double range_m, Instant now);

private:
  struct Boat {
    Position position;
    Instant heard_at;
  };

  std::map<std::uint16_t, Boat> boats_;
  std::map<std::string, Instant> passed_at_;
};

}  // namespace lutra::devices
