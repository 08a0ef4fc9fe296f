#pragma once

#include "console/orders.hpp"

namespace lutra::console {

/// The API's order `hunt`. @throws InputError for what makes no sense.
Order hunt_order(const Form& form, std::uint16_t request_id);

}  // namespace lutra::console
