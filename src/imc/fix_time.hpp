#pragma once

#include <optional>

#include "base/time.hpp"
#include "imc/msg/gps_fix.hpp"

namespace lutra::imc {

/// The satellites' time of a fix, if it has a position, a date and a time.
inline std::optional<double> unix_time_of(const GpsFix& fix) {
  constexpr unsigned needed = GpsFix::Validity::valid_pos | GpsFix::Validity::valid_date | GpsFix::Validity::valid_time;
  if ((fix.validity & needed) != needed) return std::nullopt;
  return to_unix_time_s({fix.utc_year, fix.utc_month, fix.utc_day, fix.utc_time});
}

}  // namespace lutra::imc
