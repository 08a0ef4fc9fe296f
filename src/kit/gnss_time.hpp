#pragma once

#include <optional>

#include "imc/msg/gps_fix.hpp"
#include "runtime/task.hpp"

namespace lutra::kit {

/// The time by GNSS, to a few tenths of a second, whether or not the computer's clock has been set. It does not wake
/// the task.
class GnssTime {
public:
  explicit GnssTime(Task* task) : task_{*task} {
    const auto keep = [this](const imc::GpsFix& fix) {
      using Valid = imc::GpsFix::Validity;
      // Before it has a position, a receiver may only be repeating its own unset clock.
      constexpr unsigned needed = Valid::valid_pos | Valid::valid_date | Valid::valid_time;
      if ((fix.validity & needed) != needed) return;
      if (const auto time_s = to_unix_time_s({fix.utc_year, fix.utc_month, fix.utc_day, fix.utc_time}))
        last_ = {*time_s, task_.context().published_at()};
    };
    task->subscribe_batched<imc::GpsFix>(keep, {.from = From::own, .keep = Keep::latest});
  }
  GnssTime(const GnssTime&) = delete;
  GnssTime& operator=(const GnssTime&) = delete;

  /// Unix time. Empty until a fix has had a date.
  std::optional<double> utc_s() const {
    return last_ ? std::optional{last_->first + to_seconds(task_.now() - last_->second)} : std::nullopt;
  }

private:
  Task& task_;
  std::optional<std::pair<double, Instant>> last_;
};

}  // namespace lutra::kit
