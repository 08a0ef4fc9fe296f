#pragma once

#include "imc/msg/tag_description.hpp"
#include "study/tag_sheet.hpp"

/// @file A row of the tag sheet as a message, for the logs and the station.

namespace lutra::study {

/// It leaves the programmed list out, which may be long. @param heard the tag with its protocol.
imc::TagDescription describe(const TagRow& row, const Tag& heard);

/// Empty if the message names no tag, or has numbers that no sheet has.
std::optional<TagRow> to_row(const imc::TagDescription& description);

}  // namespace lutra::study
