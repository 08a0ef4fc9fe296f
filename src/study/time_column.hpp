#pragma once

#include <span>
#include <vector>

#include "base/error.hpp"
#include "study/time_zone.hpp"
#include "study/written_time.hpp"

namespace lutra::study {

/// What the user says of times that do not say it themselves.
struct TimeHints {
  std::optional<TimeZone> zone;
  DateOrder order = DateOrder::unknown;
};

/// Turns a column's times into UTC. Some can be told only from the others: 01/02/2024 from a 25/02/2024 below it, and
/// a time in the hour that comes twice in autumn from the order of the rows. Nothing is guessed.
class TimeColumn {
public:
  /// @param offset_s from UTC, if the heading or the format tells it.
  TimeColumn(std::string file, std::string heading, std::optional<int> offset_s, const TimeHints& hints)
      : file_{std::move(file)}, heading_{std::move(heading)}, offset_s_{offset_s}, hints_{hints} {}

  /// Whose time a cell is.
  struct Owner {
    int line = 0;
    std::uint32_t index = 0;   ///< The caller's number for it.
    std::uint32_t series = 0;  ///< Rows that share it, such as one receiver's, may be in order though the file is not.
  };

  /// @throws InputError
  WrittenTime parse(std::string_view cell, int line) const;

  /// The time in UTC, or NaN if finish() will tell it. @throws InputError if it is local and no zone is given.
  double add(const WrittenTime& time, Owner owner);

  /// Calls `settle` with the index and the time of each that add() left open. @throws InputError if one cannot be told.
  void finish(const std::function<void(std::uint32_t, double)>& settle);

  bool uses_given_zone() const { return uses_given_zone_; }

private:
  struct Open {
    double time_s = 0;
    Owner owner;
    std::int32_t swap_s = 0;    // What is added if the month comes first.
    std::int32_t repeat_s = 0;  // What is added if it is the second time that the clock showed this.
    bool is_local = false;
  };

  void settle_dates();
  void settle_zone();
  static void settle_by_order(std::span<Open* const> series);

  std::string file_;
  std::string heading_;
  std::optional<int> offset_s_;
  const TimeHints& hints_;
  DateOrder order_ = hints_.order;
  int order_line_ = 0;
  bool uses_given_zone_ = false;
  std::vector<Open> open_;
};

}  // namespace lutra::study
