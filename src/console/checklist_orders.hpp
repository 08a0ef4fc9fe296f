#pragma once

#include "console/orders.hpp"

namespace lutra::console {

/// The order `checklist`. The record of an override, ashore and aboard, names the user, the items and the note.
/// @throws InputError
Order checklist_order(const Form& form, const System& system);

}  // namespace lutra::console
