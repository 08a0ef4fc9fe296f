#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace lutra::study {

/// The seconds ahead of UTC in "Z", "UTC", "+02:00", "-0500" or "UTC+2". Empty if the text is no offset.
std::optional<int> to_utc_offset_s(std::string_view text);

/// A fixed offset from UTC, or a place's rules for summer time.
class TimeZone {
public:
  /// Reads an offset, or a name such as "Europe/Oslo".
  /// @throws InputError also for letters such as "EST", which name several zones and say nothing of summer time.
  explicit TimeZone(std::string_view text);

  /// The offsets that may hold at a local time. They differ where the clocks were changed: `before_s` is the greater
  /// in the hour that comes twice, and the smaller in the hour that is skipped.
  struct Offsets {
    int before_s = 0;
    int after_s = 0;
  };

  /// @param local_s the local time, counted as a Unix time is.
  Offsets offsets_at(double local_s) const { return offsets_at_(local_s); }

  const std::string& name() const { return name_; }

private:
  std::string name_;
  std::function<Offsets(double)> offsets_at_;
};

}  // namespace lutra::study
