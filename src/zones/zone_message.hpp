#pragma once

#include "imc/msg/zones.hpp"
#include "zones/zones.hpp"

namespace lutra::zones {

/// The zones as a message. @param sent_at_s the Unix time at which an operator sent them, or zero.
imc::Zones to_message(const Zones& zones, std::uint32_t sent_at_s = 0, const std::string& author = {});

/// The reverse of to_message(). @throws InputError
Zones from_message(const imc::Zones& message);

}  // namespace lutra::zones
