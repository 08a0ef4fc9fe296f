#pragma once

#include <string>
#include <utility>
#include <vector>

#include "base/geodesy.hpp"
#include "base/text.hpp"
#include "imc/json.hpp"

/// @file What the station's JSON has in common.

namespace lutra::shore {

using imc::Json;
using imc::rounded;
using imc::to_line;

/// Adds `lat` and `lon` to an object, in degrees and to a centimetre.
Json with_position(Json object, Position position);

/// As `lutra log export` writes it. Null if it is too long for a packet.
Json json_message(const imc::Message& message);

/// Keys, each with a value that is already serialised.
using SerialisedMembers = std::vector<std::pair<std::string, std::string>>;

/// These make an object or an array of values that are already serialised, which the JSON library cannot do. So a value
/// is serialised once, however many pages get it, and a long answer is never held as one tree. @{
std::string splice_object(const SerialisedMembers& members);
std::string splice_array(const Names& items);
/// @}

}  // namespace lutra::shore
