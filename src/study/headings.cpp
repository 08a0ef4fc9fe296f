#include "study/headings.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <unicode/normalizer2.h>

#include "study/tag.hpp"
#include "study/time_zone.hpp"

namespace lutra::study {
namespace {

// With plain letters and digits for the wide ones that East Asian keyboards give.
std::string narrowed(std::string_view text) {
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) return std::string{text};
  UErrorCode status = U_ZERO_ERROR;
  std::string narrow;
  return icu::Normalizer2::getNFKCInstance(status)
      ->normalize(icu::UnicodeString::fromUTF8(text), status)
      .toUTF8String(narrow);
}

std::string_view without_guard(std::string_view text) {
  return text.starts_with('\'') && text.find_first_of("=+-@\t\r\n") == 1 ? text.substr(1) : text;
}

// "128,355", "128.355" and "1 000 052", but not "34,000" or "34.000", which may be 34.
bool has_thousands(std::string_view text) {
  const std::size_t first = text.find_first_of(",. ");
  if (first == 0 || first > 3 || (text.size() - first) % 4 != 0) return false;
  if (text[first] != ' ' && text.substr(first + 1) == "000") return false;
  for (std::size_t i = first; i < text.size(); ++i) {
    if ((i - first) % 4 == 0 ? text[i] != text[first] : text[i] < '0') return false;
  }
  return true;
}

}  // namespace

std::string heading_word(std::string_view name) {
  std::string word = to_lower(narrowed(name));
  std::erase_if(word, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
  return word;
}

Renamings parse_renamings(const Names& items) {
  const Names known = split(
      "receiver, toa_s, x, y, z, lat, lon, tag, protocol, tag_depth_m, receiver_depth_m, snr_db, clock_error_s, "
      "data, serial, station, sync_tag, start, stop");
  Renamings renamings;
  for (const std::string& item : items) {
    const Names sides = split(to_lower(item), "=");
    if (sides.size() != 2) throw InputError{"--columns: '{}' is not such as x=easting", item};
    if (!contains(known, sides[0]))
      throw InputError{"--columns: '{}' is none of those that are read: {}", sides[0], join(known)};
    renamings[sides[0]] = sides[1];
  }
  return renamings;
}

std::optional<int> Heading::utc_offset_s() const {
  const std::size_t start = std::min(name.find("utc"), name.find("gmt"));
  if (start == std::string::npos) return std::nullopt;
  const std::string_view zone = std::string_view{name}.substr(start, name.find_first_of(")]", start) - start);
  // R writes both "UTC+2" and "UTC-2" as "UTC.2", which is then no known offset.
  return zone.find_first_of("0123456789") == std::string_view::npos ? 0 : to_utc_offset_s(zone);
}

Headings::Headings(const Names& names, const Renamings& renamings) : renamings_{renamings} {
  for (const std::string& name : names) {
    names_.push_back(to_lower(one_line(name)));
    words_.push_back(heading_word(name));
  }
}

std::string Headings::name_of(std::string_view column) const {
  const auto renamed = renamings_.find(column);
  return renamed != renamings_.end() ? renamed->second : std::string{column};
}

Heading Headings::find(std::initializer_list<std::string_view> names) const {
  for (const std::string_view name : names) {
    const std::string wanted = heading_word(name_of(name));
    const auto is_it = [&](const std::string& word) {
      return name.ends_with('*') ? word.starts_with(wanted) : word == wanted;
    };
    const std::size_t index = std::ranges::find_if(words_, is_it) - words_.begin();
    if (index < words_.size()) return {index, names_[index], std::ranges::count(words_, words_[index]) > 1};
  }
  return {};
}

std::string_view Cells::raw(const Heading& heading) const {
  if (heading.is_doubled) fail("two columns are named '{}'", heading.name);
  return heading.index < row_.cells.size() ? std::string_view{row_.cells[heading.index]} : std::string_view{};
}

std::string_view Cells::text(const Heading& heading) const {
  constexpr std::array<std::string_view, 6> marks{"na", "n/a", "#n/a", "nan", "null", "-"};
  const std::string_view text = raw(heading);
  const bool may_be_mark = !text.empty() && text.size() <= 4 && (text.back() < '0' || text.back() > '9');
  if (may_be_mark && std::ranges::find(marks, to_lower(text)) != marks.end()) return {};
  return without_guard(text);
}

std::string Cells::name(const Heading& heading) const {
  std::string name{without_guard(raw(heading))};
  if (name.empty()) fail("{}: it is empty", heading.name);
  if (name.starts_with('#') && (name == "#N/A" || name == "#NAME?" || name.ends_with('!')))
    fail("{}: '{}' is a spreadsheet's error", heading.name, one_line(name));
  if (std::string narrow = narrowed(name); narrow != name && to_tag(narrow)) name = std::move(narrow);
  if (const std::size_t mark = to_lower(name).find("e+"); mark != std::string::npos && cell_number(name)) {
    const std::string whole = fmt::format("{:.0f}", *cell_number(name));
    if (mark <= whole.size()) fail("{}: '{}' has lost digits in a spreadsheet", heading.name, name);
    name = whole;
  }
  if (name.find_first_not_of("0123456789., ") != std::string::npos) return name;
  if (has_thousands(name)) std::erase_if(name, [](char c) { return c < '0'; });
  const auto number = cell_number(name);
  return number && *number < 1e15 && *number == std::floor(*number) ? std::to_string(std::llround(*number)) : name;
}

double Cells::number(const Heading& heading, double low, double high) const {
  const std::string_view cell = text(heading);
  if (cell.empty()) return NAN;
  const auto value = cell_number(cell);
  if (!value) fail("{}: '{}' is not a number", heading.name, one_line(cell));
  if (*value < low || *value > high) fail("{}: {} is not from {} to {}", heading.name, *value, low, high);
  return *value;
}

void Cells::check_width(std::size_t headings) const {
  if (row_.cells.size() > headings)
    fail("it has {} cells under {} column names; is a decimal comma not quoted?", row_.cells.size(), headings);
}

bool Cells::is_sum() const {
  constexpr std::array<std::string_view, 5> sums{"total", "totals", "grandtotal", "sum", "totalt"};
  const std::string& first = row_.cells.front();
  return !first.empty() && first.front() > '9' && std::ranges::find(sums, heading_word(first)) != sums.end();
}

std::pair<double, double> PlaceColumns::read(const Cells& cells) const {
  constexpr double farthest_m = 1e8;
  const double y = is_in_metres ? cells.number(north, -farthest_m, farthest_m) : cells.number(north, -90, 90);
  const double x = is_in_metres ? cells.number(east, -farthest_m, farthest_m) : cells.number(east, -180, 360);
  if (std::isnan(x + y) || (!is_in_metres && x == 0 && y == 0)) return {NAN, NAN};
  return {y, x};
}

PlaceColumns choose_places(const Headings& headings, const Cells& header, std::optional<bool>& is_in_metres) {
  PlaceColumns metres{headings.find({"y"}), headings.find({"x"}), true};
  PlaceColumns degrees{headings.find({"lat"}), headings.find({"lon"})};
  // A table that has x,y is read by them, unless it has the short names too.
  if (!degrees && (!metres || is_in_metres == false)) {
    degrees = {headings.find({"latitude", "deploy_lat", "decimalLatitude"}),
               headings.find({"longitude", "long", "deploy_long", "decimalLongitude"})};
  }
  if (!metres && !degrees) return {};
  if (!is_in_metres) is_in_metres = metres && (!degrees || headings.name_of("x") != "x");
  if (*is_in_metres ? !metres : !degrees)
    header.fail("one file has x,y and another has lat,lon; logs and receivers' exports have lat,lon");
  return *is_in_metres ? metres : degrees;
}

}  // namespace lutra::study
