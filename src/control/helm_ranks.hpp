#pragma once

#include "imc/shared_values.hpp"

namespace lutra::control {

/// A guard only borrows the helm: whatever ran before goes on afterwards.
constexpr bool is_guard(imc::HelmRank rank) {
  return rank == imc::HelmRank::guard || rank == imc::HelmRank::collision_guard;
}

}  // namespace lutra::control
