#pragma once

#include "base/geodesy.hpp"

namespace lutra::imc {

/// Where a message's `lat` and `lon` point, with its `x` and `y` added if it has them, as EstimatedState does.
template <class Body>
Position position_of(const Body& body) {
  if constexpr (requires { body.x; }) {
    return displaced({body.lat, body.lon}, {body.x, body.y});
  } else {
    return {body.lat, body.lon};
  }
}

}  // namespace lutra::imc
