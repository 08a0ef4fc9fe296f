#include "study/tag_sheet_cells.hpp"

#include <algorithm>
#include <array>
#include <ctime>
#include <map>

#include "base/error.hpp"
#include "base/table.hpp"
#include "base/time.hpp"

namespace lutra::study::sheet {
namespace {

constexpr std::string_view digits = "0123456789";

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

// "30,90" may be a range, or 30.9 with a decimal comma.
bool may_be_range(std::string_view word) {
  const Names sides = split(word, ",");
  return sides.size() == 2 && sides[1].size() >= 2 && sides[1].size() <= 3 && sides[1][0] != '0' &&
         to_number(sides[1]) > to_number(sides[0]) && to_number(sides[0]).has_value();
}

std::string quantity_of_unit(std::string_view unit) {
  static const std::map<std::string, std::string> quantities{
      {"m", "depth"},      {"meter", "depth"}, {"meters", "depth"},        {"metre", "depth"},
      {"metres", "depth"}, {"dbar", "depth"},  {"c", "temperature"},       {"degc", "temperature"},
      {"ms2", "activity"}, {"ms", "activity"}, {"celsius", "temperature"}, {"psu", "salinity"},
      {"ppt", "salinity"}};
  const auto found = quantities.find(plain_word(unit));
  return found != quantities.end() ? found->second : "";
}

double metres_in(std::string_view unit) {
  static const std::map<std::string, double> units_m{{"cm", 0.01}, {"dm", 0.1}, {"ft", 0.3048}, {"feet", 0.3048}};
  if (unit.empty() || quantity_of_unit(unit) == "depth") return 1;
  if (const auto found = units_m.find(plain_word(unit)); found != units_m.end()) return found->second;
  throw InputError{"a depth is in m, dm, cm, ft or dbar, not in '{}'", one_line(unit)};
}

}  // namespace

bool is_blank(std::string_view cell) {
  static const Names marks{"", "-", "\u2013", "?", "na", "n/a", "#n/a", "nan", "null"};
  return contains(marks, to_lower(cell));
}

std::string plain_word(std::string_view text) {
  std::string word = to_lower(text);
  std::erase_if(word, [](char letter) { return (letter < 'a' || letter > 'z') && (letter < '0' || letter > '9'); });
  return word;
}

std::optional<TagName> to_tag_name(std::string_view cell) {
  if (cell.starts_with('-')) return std::nullopt;
  Names pieces;
  int frequency_khz = 0;
  const std::string text = replaced(replaced(to_lower(cell), "\u2013", "-"), " khz", "khz");
  for (const std::string& piece : split(text, "-_ ")) {
    if (piece.ends_with("khz")) {
      frequency_khz = parse_frequency_khz(piece);
    } else {
      pieces.push_back(piece);
    }
  }
  // Spreadsheets add decimals, but "1,200" and "1.200" may be over a thousand.
  if (pieces.empty()) return std::nullopt;
  std::string& number = pieces.back();
  if (const std::size_t end = number.find_first_not_of(digits); end != std::string::npos) {
    if (!contains(Names{".0", ",0", ".00", ",00"}, number.substr(end))) return std::nullopt;
    number.resize(end);
  }
  const auto tag = to_tag(join(pieces, "-"));
  if (!tag) return std::nullopt;
  if (const std::size_t dash = tag->protocol.find('-'); dash != std::string::npos)
    frequency_khz = parse_frequency_khz(tag->protocol.substr(1, dash - 1));
  return TagName{*tag, frequency_khz};
}

int parse_frequency_khz(std::string_view cell) {
  double khz = cell_number(trim(replaced(replaced(to_lower(cell), "khz", ""), "hz", ""))).value_or(0);
  if (khz >= 10'000) khz /= 1000;
  if (khz < 10 || khz > 1000) throw InputError{"'{}' is no frequency such as 69 kHz", one_line(cell)};
  return static_cast<int>(std::lround(khz));
}

std::optional<double> to_unit_s(std::string_view unit) {
  static const std::map<std::string, double> units_s{{"s", 1},       {"sec", 1},  {"secs", 1},     {"sek", 1},
                                                     {"seconds", 1}, {"min", 60}, {"minutes", 60}, {"ms", 0.001}};
  const auto found = units_s.find(plain_word(unit));
  return found != units_s.end() ? std::optional{found->second} : std::nullopt;
}

std::optional<std::vector<double>> to_intervals_s(std::string_view cell, double unit_s) {
  constexpr double least_s = 0.1;
  constexpr double most_s = 28'800;  // Below a spreadsheet's count of days, which 7-13 may have become.
  std::string text = to_lower(cell);
  for (const std::string_view dash : {"\u2013", "\u2014", "\u2212", " to ", ".."}) text = replaced(text, dash, "-");
  const std::size_t end = text.find_last_of(digits) + 1;
  if (const auto own_s = to_unit_s(text.substr(end)); own_s && end > 0) {
    unit_s = *own_s;
    text = replaced(text, std::string{trim(text.substr(end))}, "");
  }
  Names words = split(text, " \t\n;|/-[]");
  if (words.size() == 1 && std::ranges::count(words[0], ',') > 1) words = split(words[0], ",");
  std::vector<double> intervals_s;
  for (std::string& word : words) {
    if (word.ends_with(',')) word.pop_back();
    const auto number = cell_number(word);
    if (!number || text.starts_with('-')) return std::nullopt;
    intervals_s.push_back(*number * unit_s);
  }
  if (words.empty()) return std::nullopt;
  if (words.size() == 1 && may_be_range(words[0])) {
    throw InputError{"'{}' may be a range or one period; write {} or {}", words[0], replaced(words[0], ",", "-"),
                     replaced(words[0], ",", ".")};
  }
  if (words.size() != 2 && text.find('-') != std::string::npos)
    throw InputError{"'{}' is no range of two numbers, such as 30-90", one_line(cell.substr(0, 40))};
  for (const double interval_s : intervals_s) {
    if (interval_s < least_s || interval_s > most_s)
      throw InputError{"{:g} s is not from {} to {} s", interval_s, least_s, most_s};
  }
  return intervals_s;
}

std::optional<std::string> to_quantity(std::string_view cell) {
  static const std::vector<Names> spellings{
      {"depth", "pressure", "press", "dybde", "p", "d"},
      {"temperature", "temp", "temperatur", "t"},
      {"activity", "acceleration", "accelerometer", "accel", "acc", "aktivitet", "a"},
      {"tilt", "inclination"},
      {"salinity", "salinitet"},
      {"counter", "count", "uptime"},
      {"none", "no", "nodata", "nosensor", "id", "idonly", "pinger", "absent"}};
  const auto find = [](const std::string& word) -> std::optional<std::string> {
    const auto found = std::ranges::find_if(spellings, [&](const Names& words) { return contains(words, word); });
    return found != spellings.end() ? std::optional{found->front()} : std::nullopt;
  };
  if (auto whole = find(plain_word(cell))) return whole;
  // Such as "Depth (m)" or "mean temperature", but not "depth/temperature" or "no depth".
  Names found;
  for (const std::string& word : split(to_lower(cell), " _-/+,&()[]")) {
    if (const auto quantity = find(word); quantity && word.size() > 1 && word != "id") found.push_back(*quantity);
  }
  return found.size() == 1 ? std::optional{found.front()} : std::nullopt;
}

Sensor make_sensor(std::string_view quantity, std::string_view unit, std::optional<double> slope, double intercept) {
  static const std::map<std::string, std::string> usual_units{
      {"temperature", "°C"}, {"activity", "m/s²"}, {"tilt", "°"}, {"salinity", "ppt"}};
  if (const std::size_t open = quantity.find_first_of("(["); unit.empty() && open != std::string_view::npos) {
    const std::string_view within = trim(quantity.substr(open + 1, quantity.find_first_of(")]") - open - 1));
    if (within.find_first_of(digits) != 0) unit = within;
  }
  const auto known = to_quantity(quantity);
  if (const std::string hint = suggestion(to_lower(quantity), Names{"depth"});
      !known && !quantity.empty() && !hint.empty())
    throw InputError{"'{}' is no sensor that is known{}", one_line(quantity), hint};
  Sensor sensor{quantity.empty() ? quantity_of_unit(unit) : known.value_or(to_lower(one_line(quantity))),
                one_line(unit), slope, intercept};
  if (!known && quantity_of_unit(unit) == "depth") sensor.quantity = "depth";
  if (sensor.quantity.empty() && !unit.empty()) sensor.quantity = "value";
  if (sensor.quantity == "none") return {.quantity = "none"};
  if (sensor.quantity.empty() && slope.value_or(0) != 0)
    throw InputError{"there is a slope, but no sensor or unit that says what the data mean"};
  if (sensor.quantity.empty()) return {};
  if (slope == 0) throw InputError{"the slope is 0, so every count would be the same {}", sensor.quantity};
  if (!slope && intercept != 0) throw InputError{"there is an intercept, but no slope"};
  if (const auto usual = usual_units.find(sensor.quantity); unit.empty() && usual != usual_units.end())
    sensor.unit = usual->second;
  if (!sensor.is_depth()) return sensor;
  const double unit_m = metres_in(unit);
  if (slope && std::abs(*slope * unit_m) > 100)
    throw InputError{"a slope of {:g} m for each count is over 100", *slope * unit_m};
  return {"depth", "m", slope ? std::optional{*slope * unit_m} : std::nullopt, intercept * unit_m};
}

std::optional<bool> has_day_first(std::string_view cell) {
  const Names parts = split(cell, "/- ");
  if (parts.size() < 3 || parts[0].size() > 2) return std::nullopt;
  const double first = to_number(parts[0]).value_or(0);
  const double second = to_number(parts[1]).value_or(0);
  return first > 12 || second > 12 ? std::optional{first > 12} : std::nullopt;
}

double parse_date_s(std::string_view cell, std::optional<bool> is_day_first) {
  // A spreadsheet may save its own count of days, in which 1970 begins at 25569.
  if (const double days = cell_number(cell).value_or(0); days > 30'000 && days < 80'000)
    return std::round((days - 25'569) * 86'400);
  const std::string text{cell};
  const auto read = [&](std::string date_format) -> std::optional<double> {
    std::tm date{};
    const char* rest = strptime(text.c_str(), date_format.c_str(), &date);
    // A year of two digits has been read as one of the first century.
    if (rest != nullptr && date.tm_year < 0) {
      date_format = replaced(date_format, "%Y", "%y");
      rest = date_format.starts_with("%y") ? nullptr : strptime(text.c_str(), date_format.c_str(), &date);
    }
    if (rest == nullptr) return std::nullopt;
    const std::string time{trim(*rest == 'T' || *rest == ',' ? rest + 1 : rest)};
    for (const char* time_format : {"%I:%M:%S %p", "%I:%M %p", "%H:%M:%S", "%H:%M", "%H.%M.%S", "%H.%M", ""}) {
      std::tm clock{};
      const char* zone = strptime(time.c_str(), time_format, &clock);
      if (zone == nullptr || (*time_format == '\0' && !time.empty())) continue;
      if (!to_unix_time_s({date.tm_year + 1900, date.tm_mon + 1, date.tm_mday})) return std::nullopt;
      return parse_iso_time(fmt::format("{}-{:02}-{:02}T{:02}:{:02}:{:02}{}", date.tm_year + 1900, date.tm_mon + 1,
                                        date.tm_mday, clock.tm_hour, clock.tm_min, clock.tm_sec, zone));
    }
    return std::nullopt;
  };
  for (const char* format : {"%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d.%m.%Y", "%d %b %Y", "%d-%b-%Y", "%b %d, %Y"}) {
    if (const auto time_s = read(format)) return *time_s;
  }
  for (const char mark : {'/', '-'}) {
    const auto day_first_s = read(fmt::format("%d{0}%m{0}%Y", mark));
    const auto month_first_s = read(fmt::format("%m{0}%d{0}%Y", mark));
    if (day_first_s && month_first_s && day_first_s != month_first_s && !is_day_first)
      throw InputError{"'{}' may have the day or the month first; write it like 2026-05-14", one_line(cell)};
    if (day_first_s && (!month_first_s || is_day_first.value_or(true))) return *day_first_s;
    if (month_first_s) return *month_first_s;
  }
  throw InputError{"'{}' is no date such as 2026-05-14 or 2026-05-14 10:30", one_line(cell)};
}

}  // namespace lutra::study::sheet
