#pragma once

#include <cmath>

#include <fmt/format.h>

#include "base/text.hpp"
#include "imc/msg/remote_sensor_info.hpp"

namespace lutra::imc {

/// What RemoteSensorInfo has no fields for, about a fish. Neptus shows it from the `key=value;` text in `data`, which
/// is made and read only here.
struct SightingDetails {
  double sigma_m = NAN;
  double receivers = NAN;
  double speed_mps = NAN;

  /// What the message does not give is NaN.
  static SightingDetails of(const RemoteSensorInfo& sighting) {
    auto data = parse_tuples(sighting.data);
    const auto number = [&](const char* name) { return to_number(data[name]).value_or(NAN); };
    return {number("sigma"), number("receivers"), number("speed")};
  }

  /// For the field `data`.
  std::string text() const {
    return fmt::format("sigma={:.2f};receivers={};speed={:.2f}", sigma_m, receivers, speed_mps);
  }
};

}  // namespace lutra::imc
