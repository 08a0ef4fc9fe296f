#pragma once

#include <string>

#include "imc/msg/census.hpp"
#include "imc/msg/hunt.hpp"

/// @file Hunt and Census are the two maneuvers that a fleet sails together. They are started, joined, changed and ended
/// in the same way, by the fields that they have in common.

namespace lutra::hunt {

/// Whether that is the id of Hunt or Census.
inline bool is_fleet_maneuver(std::uint16_t id) { return id == imc::Hunt::message_id || id == imc::Census::message_id; }

/// Whether it is a Census.
inline bool is_census(const imc::Any& maneuver) { return maneuver.as<imc::Census>() != nullptr; }

/// Whether it is a whole Hunt or Census. The functions below need that.
inline bool is_fleet_maneuver(const imc::Any& maneuver) {
  return is_census(maneuver) || maneuver.as<imc::Hunt>() != nullptr;
}

/// "hunt" or "census": for messages to the operator, and as the name of its plan.
inline std::string word_for(const imc::Any& maneuver) { return is_census(maneuver) ? "census" : "hunt"; }

/// A Hunt as it is, or those fields of a Census that a Hunt has too.
inline imc::Hunt common_terms(const imc::Any& maneuver) {
  const auto* census = maneuver.as<imc::Census>();
  if (census == nullptr) return *maneuver.as<imc::Hunt>();
  return {.tags = census->tags,
          .area = census->area,
          .interval = census->interval,
          .speed = census->speed,
          .duration = census->duration,
          .ending = static_cast<imc::Hunt::Ending>(census->ending),
          .lat = census->lat,
          .lon = census->lon};
}

/// A copy that `edit` has changed. `edit` takes a reference to either type.
template <class Edit>
imc::Any edited(const imc::Any& maneuver, const Edit& edit) {
  const auto copy = [&](auto body) {
    edit(body);
    return imc::Any{std::move(body)};
  };
  return is_census(maneuver) ? copy(*maneuver.as<imc::Census>()) : copy(*maneuver.as<imc::Hunt>());
}

}  // namespace lutra::hunt
