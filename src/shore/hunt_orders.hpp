#pragma once

#include "shore/fleet.hpp"
#include "shore/orders.hpp"

/// @file The API's orders for a hunt or a census. Each throws InputError for what makes no sense.

namespace lutra::shore {

/// `hunt`, `census`, `join-hunt` and `change-hunt`. @{
OperatorOrder start_hunt(const Form& form, Fleet& fleet);
OperatorOrder start_census(const Form& form, Fleet& fleet);
OperatorOrder join_hunt(const Form& form, Fleet& fleet);
OperatorOrder change_hunt(const Form& form, const System& boat, Fleet& fleet);
/// @}

/// A change that was lost on its way to the hunt of a boat which has just been heard again.
std::optional<OperatorOrder> pending_change(imc::SystemId boat, Fleet& fleet, double time_s);

}  // namespace lutra::shore
