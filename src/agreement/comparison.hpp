#pragma once

#include <span>

#include "agreement/digests.hpp"
#include "imc/msg/agreement.hpp"
#include "imc/msg/expected_digests.hpp"
#include "imc/msg/held_digests.hpp"

/// @file What it means to agree. The checklist, the page and `lutra fleet status` all judge by these functions.

namespace lutra::agreement {

/// The bits that name the chart, the sheet, the zones and the configuration.
using Part = imc::Agreement::Differing;
inline constexpr std::uint8_t all_parts = Part::chart | Part::sheet | Part::zones | Part::configuration;

/// How a system differs from what is expected of it.
struct Difference {
  std::uint8_t parts = 0;
  Names causes;  ///< Such as "its chart is 1f3a90c2, but lutra-shore has 77b0d415".
};

/// Another release is no difference, since a fleet is upgraded one boat at a time.
/// @param judge whose expectation it is: a station's name, or a fleet's file.
Difference compare(const imc::HeldDigests& held, const imc::ExpectedDigests& expected, std::string_view judge);

/// What a station expects of a boat. That is the station's own chart, sheet and zones. A station with a hand-written
/// profile may have no chart or sheet, and then expects those of most boats; in a tie, none of them agrees.
/// @param boat null if it has not been heard. @param others the other boats that are in touch.
/// @param configuration what the station's profile lists for the boat; 0 leaves the configuration uncompared.
imc::ExpectedDigests expect_of_boat(const imc::HeldDigests& station, const imc::HeldDigests* boat,
                                    std::span<const imc::HeldDigests* const> others, Digest configuration);

/// Whether two messages of one type say the same.
bool is_same(const imc::Any& one, const imc::Any& other);

/// Copies what a system holds into its row of the table, and back.
void put_held(imc::Agreement& row, const imc::HeldDigests& held);
imc::HeldDigests held_in(const imc::Agreement& row);

}  // namespace lutra::agreement
