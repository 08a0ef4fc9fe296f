#include "study/time_column.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "base/time.hpp"

namespace lutra::study {

WrittenTime TimeColumn::parse(std::string_view cell, int line) const {
  try {
    return parse_written_time(cell, hints_.order);
  } catch (const InputError& error) {
    throw InputError{{file_, line}, "{}: {}", heading_, error.what()};
  }
}

double TimeColumn::add(const WrittenTime& time, Owner owner) {
  if (time.order != DateOrder::unknown && time.order != order_) {
    if (order_ != DateOrder::unknown) {
      throw InputError{{file_, owner.line},
                       "{}: this date has the {} first, unlike {}",
                       heading_,
                       time.order == DateOrder::day_first ? "day" : "month",
                       order_line_ > 0 ? fmt::format("that on line {}", order_line_) : "--date-order"};
    }
    order_ = time.order;
    order_line_ = owner.line;
  }
  const std::optional<int> offset_s = time.offset_s ? time.offset_s : offset_s_;
  if (offset_s && !time.month_first_s) return time.shown_s - *offset_s;
  if (!offset_s && !hints_.zone) {
    throw InputError{{file_, owner.line},
                     "{}: it is local time with no zone; give one, as in --time-zone Europe/Oslo or --time-zone +01:00",
                     heading_};
  }
  uses_given_zone_ = uses_given_zone_ || !offset_s;
  const double swap_s = time.month_first_s.value_or(time.shown_s) - time.shown_s;
  open_.push_back({.time_s = time.shown_s - offset_s.value_or(0),
                   .owner = owner,
                   .swap_s = static_cast<std::int32_t>(std::lround(swap_s)),
                   .is_local = !offset_s});
  return NAN;
}

void TimeColumn::finish(const std::function<void(std::uint32_t, double)>& settle) {
  settle_dates();
  settle_zone();
  for (const Open& each : std::exchange(open_, {})) settle(each.owner.index, each.time_s);
}

void TimeColumn::settle_dates() {
  for (Open& each : open_) {
    if (each.swap_s != 0 && order_ == DateOrder::unknown) {
      throw InputError{{file_, each.owner.line},
                       "{}: the date may be {} or {}, and no other row tells which; give --date-order dmy or mdy",
                       heading_,
                       format_utc(each.time_s, "%d %B"),
                       format_utc(each.time_s + each.swap_s, "%d %B")};
    }
    if (order_ == DateOrder::month_first) each.time_s += each.swap_s;
  }
}

void TimeColumn::settle_zone() {
  const auto refuse = [&](const Open& each, double shown_s, std::string_view cause) {
    throw InputError{{file_, each.owner.line}, "{}: {} {}", heading_, format_utc(shown_s, "%Y-%m-%d %H:%M:%S"), cause};
  };
  std::vector<Open*> local;
  for (Open& each : open_) {
    if (!each.is_local) continue;
    const auto [before_s, after_s] = hints_.zone->offsets_at(each.time_s);
    if (before_s < after_s) {
      refuse(
          each, each.time_s,
          fmt::format("was skipped in {}, when the clocks went forward; if these keep one offset all year, give that",
                      hints_.zone->name()));
    }
    each.time_s -= before_s;
    each.repeat_s = before_s - after_s;
    local.push_back(&each);
  }
  const auto is_open = [](const Open* each) { return each->repeat_s != 0; };
  if (std::ranges::none_of(local, is_open)) return;
  settle_by_order(local);
  std::map<std::uint32_t, std::vector<Open*>> series;
  for (Open* each : local) series[each->owner.series].push_back(each);
  for (const auto& [number, own] : series) settle_by_order(own);
  if (const auto left = std::ranges::find_if(local, is_open); left != local.end()) {
    const Open& each = **left;
    refuse(each, each.time_s + hints_.zone->offsets_at(each.time_s - 86400).before_s,
           fmt::format("came twice in {}, and the order of the rows does not tell which is meant; write the offset "
                       "after it, such as +02:00, or export in UTC",
                       hints_.zone->name()));
  }
}

// If the rows are in order but for one step back within the repeated hour, the clock was changed at that step. They
// may also be in reverse order.
void TimeColumn::settle_by_order(std::span<Open* const> series) {
  const auto are_of_one_night = [](const Open* a, const Open* b) {
    return a->repeat_s != 0 && b->repeat_s != 0 && std::abs(a->time_s - b->time_s) < 86400;
  };
  bool rises = false;
  bool falls = false;
  for (std::size_t i = 1; i < series.size(); ++i) {
    if (are_of_one_night(series[i - 1], series[i])) continue;
    rises = rises || series[i]->time_s > series[i - 1]->time_s;
    falls = falls || series[i]->time_s < series[i - 1]->time_s;
  }
  if (rises == falls) return;
  std::vector<Open*> rows{series.begin(), series.end()};
  if (falls) std::ranges::reverse(rows);
  for (auto first = rows.begin(); first != rows.end();) {
    const auto last =
        std::find_if(first + 1, rows.end(), [&](const Open* each) { return !are_of_one_night(*first, each); });
    const auto is_earlier = [](const Open* a, const Open* b) { return a->time_s < b->time_s; };
    const auto step = std::is_sorted_until(first, last, is_earlier);
    if (step != last && std::is_sorted(step, last, is_earlier)) {
      for (auto each = step; each != last; ++each) (*each)->time_s += (*each)->repeat_s;
      for (auto each = first; each != last; ++each) (*each)->repeat_s = 0;
    }
    first = last;
  }
}

}  // namespace lutra::study
