#include "study/written_time.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/time.hpp"
#include "study/time_zone.hpp"

namespace lutra::study {
namespace {

class TimeScanner {
public:
  TimeScanner(std::string_view text, DateOrder given) : text_{text}, rest_{text}, given_{given} {}

  WrittenTime read() {
    const DatePart first = take_date_part();
    const bool has_points = rest_.starts_with('.');
    skip("-/., ");
    const DatePart second = take_date_part();
    skip("-/., ");
    const DatePart third = take_date_part();
    skip("Tt, ");
    read_time_of_day();
    if (!rest_.empty()) time_.offset_s = to_utc_offset_s(rest_);
    if (!rest_.empty() && !time_.offset_s) refuse();
    if (first.digits == 4 && third.digits > 0) return at(first.value, second.value, third.value);

    if (third.digits != 4 && third.digits != 2) refuse();
    if (third.digits == 2 && given_ == DateOrder::unknown && first.digits > 0 && second.digits > 0) {
      throw InputError{"'{}' may start with its day, month or year; write the year in full, or give --date-order",
                       one_line(text_)};
    }
    const int year = third.digits == 4 ? third.value : third.value + (third.value < 70 ? 2000 : 1900);
    if (first.digits == 0) return at(year, first.value, second.value);
    if (second.digits == 0 || (has_points && given_ != DateOrder::month_first) || first.value == second.value)
      return at(year, second.value, first.value);
    time_.order = first.value > 12 ? DateOrder::day_first : second.value > 12 ? DateOrder::month_first : time_.order;
    if (time_.order == DateOrder::month_first) return at(year, first.value, second.value);
    if (time_.order == DateOrder::unknown) time_.month_first_s = at(year, first.value, second.value).shown_s;
    return at(year, second.value, first.value);
  }

private:
  struct DatePart {
    int value = 0;
    std::size_t digits = 0;  // Zero for a month's name.
  };

  [[noreturn]] void refuse() const { throw InputError{"'{}' is not a time like 2026-06-01 10:00:00", one_line(text_)}; }

  void skip(std::string_view letters) { rest_.remove_prefix(std::min(rest_.find_first_not_of(letters), rest_.size())); }

  bool take(std::string_view letters) {
    const bool is_next = !rest_.empty() && letters.find(rest_.front()) != std::string_view::npos;
    if (is_next) rest_.remove_prefix(1);
    return is_next;
  }

  std::string_view take_digits() {
    const std::size_t size = std::ranges::find_if(rest_, [](char c) { return c < '0' || c > '9'; }) - rest_.begin();
    return std::exchange(rest_, rest_.substr(size)).substr(0, size);
  }

  static int value_of(std::string_view digits) {
    int value = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), value);
    return value;
  }

  int take_number(int most) {
    const std::string_view digits = take_digits();
    if (digits.empty() || digits.size() > 2 || value_of(digits) > most) refuse();
    return value_of(digits);
  }

  DatePart take_date_part() {
    if (const std::string_view digits = take_digits(); !digits.empty()) return {value_of(digits), digits.size()};
    constexpr std::array<std::string_view, 12> months{"january",   "february", "march",    "april",
                                                      "may",       "june",     "july",     "august",
                                                      "september", "october",  "november", "december"};
    const std::string word = to_lower(rest_.substr(0, rest_.find_first_of("-/., ")));
    const auto* month = std::ranges::find_if(months, [&](std::string_view name) { return name.starts_with(word); });
    if (word.size() < 3 || month == months.end()) refuse();
    rest_.remove_prefix(word.size());
    return {static_cast<int>(month - months.begin()) + 1, 0};
  }

  void read_time_of_day() {
    time_.detail = WrittenTime::Detail::date;
    if (rest_.empty()) return;
    int hour = take_number(23);
    const std::string_view separator = rest_.substr(0, 1);
    if (!take(":.")) refuse();
    second_of_day_ = 60 * take_number(59);
    time_.detail = WrittenTime::Detail::minutes;
    if (take(separator)) read_seconds();
    skip(" ");
    if (const std::string half = to_lower(rest_.substr(0, 2)); half == "am" || half == "pm") {
      if (hour < 1 || hour > 12) refuse();
      hour = hour % 12 + (half == "pm" ? 12 : 0);
      rest_.remove_prefix(2);
    }
    second_of_day_ += 3600 * hour;
  }

  void read_seconds() {
    time_.detail = WrittenTime::Detail::seconds;
    second_of_day_ += take_number(60);
    if (!take(".,")) return;
    const std::string_view digits = take_digits().substr(0, 9);
    time_.decimals = static_cast<std::uint8_t>(std::min<std::size_t>(digits.size(), 6));
    second_of_day_ += value_of(digits) / std::pow(10.0, static_cast<double>(digits.size()));
  }

  WrittenTime at(int year, int month, int day) {
    const auto time_s = to_unix_time_s({year, month, day, second_of_day_});
    if (!time_s) refuse();
    time_.shown_s = *time_s;
    return time_;
  }

  std::string_view text_;
  std::string_view rest_;
  DateOrder given_;
  double second_of_day_ = 0;
  WrittenTime time_;
};

}  // namespace

WrittenTime parse_written_time(std::string_view text, DateOrder given) { return TimeScanner{text, given}.read(); }

std::uint8_t decimals_in(std::string_view number) {
  constexpr std::size_t most = 6;
  const std::size_t point = number.find_first_of(".,");
  if (number.find_first_of("eE") != std::string_view::npos) return most;
  return static_cast<std::uint8_t>(point == std::string_view::npos ? 0 : std::min(number.size() - point - 1, most));
}

}  // namespace lutra::study
