#pragma once

#include <deque>
#include <vector>

#include "tracking/arrival.hpp"

/// @file When a tag will ping next.

namespace lutra::tracking {

/// A tag's programmed list of intervals, and where in the list the tag is.
///
/// The list is a cycle of times. To find the tag's place, the last ping is put at each of them in turn, and the earlier
/// pings are looked up. One that is within half a second of a listed time is a hit, however many were missed between.
/// By chance, one in m is, where m is the mean interval in seconds. So a hit adds log m to the evidence, and a miss
/// takes some away. Only the most recent pings that raise the evidence count, so a slip does not spoil it. The tag is
/// locked when one place has 95 % of the chance, against all the others and against a list that is wrong. Each further
/// ping costs one look-up. Two in a row that do not fit end the lock.
class IntervalList {
public:
  IntervalList() = default;

  /// A list with an interval that is not a positive number counts as empty.
  explicit IntervalList(const std::vector<double>& intervals_s);

  /// Takes the time of each ping that is heard, in order.
  void hear(double time_s);

  bool is_locked() const { return lock_.has_value(); }

  /// The times of the next `count` pings after `after_s`, and after the last that was heard. Empty unless it is locked.
  std::vector<double> foretell(double after_s, std::size_t count) const;

private:
  struct Lock {
    double time_s;    // Of the last ping that fitted.
    double listed_s;  // Its time in the list, counted on through the cycles.
    double first_time_s;
    double first_listed_s;

    double rate() const;
  };

  double listed_at(std::int64_t index) const;
  std::int64_t index_after(double listed_s) const;
  std::optional<double> match(double listed_s, double gap_s) const;
  void search();

  std::vector<double> listed_s_;  // From zero to the length of the cycle.
  std::deque<double> heard_s_;
  std::optional<Lock> lock_;
  int misfits_ = 0;   // In a row, since the lock.
  int unfitted_ = 0;  // Pings that no lock foretold. Each that is foretold halves it.
};

/// A tag's coming pings. All times are of sending.
struct PingForecast {
  static constexpr std::size_t length = 4;

  double last_s = 0;      ///< The last ping that was heard.
  double earliest_s = 0;  ///< The bounds of the next ping; both are zero if they are not known.
  double latest_s = 0;
  std::vector<double> times_s;  ///< The next `length` pings, or empty if they cannot be foretold.
  double doubt_s = 0;           ///< How far off those may be.
  bool is_regular = false;
  bool is_listed = false;      ///< The times are from the programmed list.
  bool is_programmed = false;  ///< The bounds are from the tag's Schedule.
  bool keeps_whole_seconds = false;
};

/// The pings after `after_s`, and after that of the tag's last fix.
PingForecast forecast_pings(const Fix& last, const IntervalList& list, double after_s);

}  // namespace lutra::tracking
