#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace lutra::devices {

/// The comma-separated fields of a sentence; field 0 is its name. A field that is wrong throws InputError.
class Fields {
public:
  explicit Fields(std::string_view text);

  /// Of an NMEA 0183 sentence, whose checksum must be there and hold.
  static Fields of_nmea(std::string_view sentence);

  std::size_t size() const { return fields_.size(); }
  void require(std::size_t count) const;

  /// Empty past the end.
  std::string_view text(std::size_t index) const { return index < size() ? fields_[index] : std::string_view{}; }

  /// Empty if the field is.
  std::optional<double> number(std::size_t index, double low, double high) const;

  /// Digits only, and not empty.
  std::uint32_t whole(std::size_t index, std::uint32_t high) const;

  /// An NMEA sentence's name without its talker, such as "GGA"; a maker's own keeps its whole name, such as "PASHR".
  std::string_view kind() const { return kind_of(text(0)); }
  static std::string_view kind_of(std::string_view name) {
    return name.size() == 5 && name[0] != 'P' ? name.substr(2) : name;
  }

private:
  std::vector<std::string_view> fields_;
};

}  // namespace lutra::devices
