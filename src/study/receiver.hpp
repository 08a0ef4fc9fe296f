#pragma once

#include <string>
#include <string_view>

namespace lutra::study {

/// An acoustic receiver, as a file names it.
struct Receiver {
  std::string name;    ///< Such as "VR2W-128355", "148" or "ntnu-otter-01".
  std::string serial;  ///< Its digits, without leading zeros. Empty if the file does not tell it.
  std::string family;  ///< Such as "vr2" or "tbr". Each family has serial numbers of its own. Empty if unknown.
  bool is_boat = false;

  /// What every spelling of one receiver shares: the serial number, or else the name.
  const std::string& key() const { return serial.empty() ? name : serial; }

  /// Whether nothing tells the two apart. `VR2W-128355` may be `128355`, but not `TBR-128355`.
  bool may_be(const Receiver& other) const;

  friend bool operator==(const Receiver&, const Receiver&) = default;
};

/// Finds the serial number in "128355", "VR2W-128355", "TBR 700-148" or "144(lost/found)". A name such as "North-1"
/// has none, since it starts with no receiver's model.
Receiver to_receiver(std::string_view name);

}  // namespace lutra::study
