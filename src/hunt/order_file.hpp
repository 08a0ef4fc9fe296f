#pragma once

#include <filesystem>
#include <optional>

#include "hunt/order.hpp"
#include "imc/positions.hpp"

namespace lutra::hunt {

/// What a boat needs to go on with its hunt after a fault or a restart.
struct Participation {
  imc::HuntOrder order;
  imc::Any begun_as;  ///< The maneuver in its plan, but with `lat` and `lon` where the boat set out.

  Position start() const { return imc::position_of(common_terms(begun_as)); }
};

/// Reads the file of two IMC packets, and waits for the disk. Empty if there is none.
/// @throws Error. A damaged file is then set aside.
std::optional<Participation> read_part(const std::filesystem::path& file);

/// Replaces the file, and waits for the disk. @throws Error
void write_part(const std::filesystem::path& file, const Participation& part);

}  // namespace lutra::hunt
