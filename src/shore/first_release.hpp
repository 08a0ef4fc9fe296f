#pragma once

#include "shore/orders.hpp"

/// @file Orders for a boat that still runs release 0.1.

namespace lutra::shore {

/// The same order in the messages that 0.1 obeys. @throws InputError, with the boat's name, if it has none for that.
OperatorOrder for_first_release(OperatorOrder order, const System& boat, double time_s);

/// The authority to give an order that must not arm the boat.
///
/// Release 0.1 arms for any order of an operator's, and for no other. So the order goes without that authority, and
/// the boat decides. Only an operator can take the helm from a failsafe or a hand, so while fresh news shows that, and
/// thereby that the boat is armed, the order is an operator's.
imc::Role role_that_does_not_arm(const System& boat, double time_s);

}  // namespace lutra::shore
