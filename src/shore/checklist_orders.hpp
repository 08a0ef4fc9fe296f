#pragma once

#include "shore/orders.hpp"

namespace lutra::shore {

/// The order `checklist`. The record of an override, ashore and aboard, names the user, the items and the note.
/// @throws InputError
OperatorOrder checklist_order(const Form& form, const System& system);

}  // namespace lutra::shore
