#pragma once

#include <string>

#include "base/geodesy.hpp"

namespace lutra::tracking {

/// What the inputs tell of one receiver.
struct ReceiverSite {
  bool is_boat = false;         ///< Its detections are from Lutra's logs, so its clock keeps UTC within a known bound.
  NorthEast place_m{NAN, NAN};  ///< As surveyed. NaN for a boat, and for a receiver that no table places.
  double depth_m = 0;
  std::string sync_tag;  ///< The tag that hangs there, as the table names it. A bare number means any protocol's.
};

}  // namespace lutra::tracking
