#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/text.hpp"

/// @file Which tags a Thelma receiver listens to, and its settings `FC` and `LM` that decide it.

namespace lutra::devices {

/// The two settings. A receiver has one to three channels, 2 kHz apart, and decodes one set of protocols on them all.
struct ThelmaListening {
  int lowest_khz = 0;  ///< `FC`.
  int mode = 0;        ///< `LM`: the number of the set, plus 30 for each further channel.

  /// Both are empty for a mode that the receiver's documents do not have.
  std::vector<int> frequencies_khz() const;
  Names protocols() const;

  /// Such as "67, 69 kHz for R01M, S64K".
  std::string text() const;

  friend bool operator==(const ThelmaListening&, const ThelmaListening&) = default;
};

/// The setting with the fewest channels and protocols that hears all of these. Protocols are in either case of letters.
/// @param otherwise gives the frequencies or the protocols where that list is empty.
/// @throws InputError if no setting hears them all. It says what the receiver can do instead.
ThelmaListening choose_listening(const std::vector<int>& frequencies_khz, const Names& protocols,
                                 ThelmaListening otherwise = {69, 8});

/// Every setting that the receiver's documents have.
std::vector<ThelmaListening> all_listenings();

/// The settings in a receiver's replies to `FC?` and `LM?`, or to setting them. The last of each counts.
std::optional<ThelmaListening> find_listening(std::string_view replies);

/// The version in a receiver's reply to `FV?`, such as "1.0.6"; empty if there is none.
std::string find_firmware(std::string_view replies);

}  // namespace lutra::devices
