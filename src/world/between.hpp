#pragma once

#include "base/random.hpp"

namespace lutra::world {

/// A range to draw from uniformly.
struct Between {
  double low = 0;
  double high = 0;

  double draw(Random& random) const { return random.uniform(low, high); }
};

}  // namespace lutra::world
