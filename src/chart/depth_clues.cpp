#include "chart/depth_clues.hpp"

#include <algorithm>
#include <cctype>
#include <map>

#include "base/error.hpp"

namespace lutra::chart {
namespace {

const Names& depth_words() {
  static const Names words =
      split("depth, depths, sounding, soundings, dybde, dybder, djupne, djup, dybd, tiefe, minimumsdybde");
  return words;
}

const Names& height_words() {
  static const Names words = split(
      "height, heights, elevation, elevations, elev, alt, altitude, høyde, hoyde, høgde, kote, dem, topo, "
      "moh, masl, amsl, asl, mamsl, höhe, hoehe, hohe, höjd, hojd, højde");
  return words;
}

bool has_any(const Names& words, const Names& wanted) {
  return std::ranges::find_first_of(words, wanted) != words.end();
}

bool has_pair(const Names& words, const std::string& first, const std::string& second) {
  return !std::ranges::search(words, Names{first, second}).empty();
}

// Splits a word such as "depthft" into the name and the unit.
Names unglued(const std::string& word) {
  for (const std::string_view start : {"depth", "dybde", "elevation", "elev", "height", "z"}) {
    if (word.starts_with(start) && length_unit_m(word.substr(start.size())))
      return {std::string{start}, word.substr(start.size())};
  }
  return {word};
}

std::string quoted(std::string_view text) {
  constexpr std::size_t most_shown = 80;
  return fmt::format("'{}'", one_line(trim(text.substr(0, text.find(' ', most_shown)))));
}

}  // namespace

Names words_of(std::string_view text) {
  std::string spaced;
  unsigned char last = ' ';
  for (const unsigned char letter : text) {
    const bool starts_word = (std::isdigit(letter) != 0) != (std::isdigit(last) != 0) ||
                             (std::isupper(letter) != 0 && std::islower(last) != 0);
    if (starts_word) spaced += ' ';
    // Beyond ASCII, only Latin letters such as ø belong to a word. Typeset brackets and dashes separate words.
    constexpr unsigned char latin_lead = 0xC3;
    spaced += letter == latin_lead || last == latin_lead || std::isalnum(letter) != 0 ? static_cast<char>(letter) : ' ';
    last = letter;
  }
  Names words;
  for (const std::string& word : split(to_lower(spaced), " "))
    std::ranges::move(unglued(word), std::back_inserter(words));
  return words;
}

std::optional<double> length_unit_m(std::string_view word) {
  static const auto units = [] {
    std::map<std::string, double, std::less<>> all;
    for (const auto& [unit_m, names] : {std::pair{1.0, "m, metre, metres, meter, meters"},
                                        {0.1, "dm, decimetre, decimetres, decimeter, decimeters, desimeter"},
                                        {0.01, "cm, centimetre, centimetres, centimeter, centimeters"},
                                        {0.001, "mm, millimetre, millimetres, millimeter, millimeters"},
                                        {0.0254, "inch, inches"},
                                        {0.3048, "ft, feet, foot, ftus, usft, sft, fot"},
                                        {0.9144, "yd, yard, yards"},
                                        {1.8288, "fm, fms, fath, fathom, fathoms"}}) {
      for (const std::string& name : split(names)) all[name] = unit_m;
    }
    return all;
  }();
  const auto found = units.find(word);
  return found == units.end() ? std::nullopt : std::optional{found->second};
}

std::optional<Vertical> vertical_named_by(std::string_view name) {
  const Names words = words_of(name);
  static const Names of_other_values = split(
      "id, no, nr, num, number, index, count, error, err, uncertainty, accuracy, std, sd, sigma, quality, flag, "
      "unit, units, max");
  if (has_any(words, of_other_values)) return std::nullopt;
  if (has_any(words, height_words()) || has_any(words, {"up"})) return Vertical::height;
  if (has_any(words, depth_words()) || (!words.empty() && words[0] == "d")) return Vertical::depth;
  if (!words.empty() && words[0] == "z") return Vertical::either;
  return std::nullopt;
}

void DepthClues::add_name(std::string_view name) {
  name_ = quoted(name);
  const Names words = words_of(name);
  vertical_ = vertical_named_by(name).value_or(Vertical::either);
  for (const std::string& word : words) {
    if (const auto unit_m = length_unit_m(word)) state_unit(*unit_m, name);
  }
  // In the name of a depth column, "lat" means the lowest astronomical tide, and "cd" chart datum.
  names_chart_datum_ = names_chart_datum_ || has_any(words, {"lat", "cd"});
  note_datum(words, name);
  if (has_any(words, {"h", "level"})) height_hint_ = name_;
  const bool has_brackets = name.find_first_of("([") != std::string_view::npos;
  if ((has_brackets && !names_chart_datum_ && land_datum_source_.empty()) || has_any(words, {"f", "in"}))
    unit_hint_ = name_;
}

void DepthClues::add_remark(std::string_view text) {
  add_hint(text);
  for (const std::string& clause : split(text, ",;")) {
    const Names words = words_of(clause);
    const auto is_unit = [](const std::string& word) { return length_unit_m(word).has_value(); };
    const auto unit = std::ranges::find_if(words, is_unit);
    if (std::ranges::count_if(words, is_unit) != 1 || unit == words.begin()) continue;
    const Names before{words.begin(), unit};
    const bool is_of_depths = has_any(before, depth_words()) || has_any(before, {"z", "vertical", "elevations"});
    // "Depths in feet" tells the unit. "Depths 50 feet apart" and "depths converted from feet" do not.
    const bool is_told = contains(split("in, i, unit, units, enhet, survey, z"), before.back()) ||
                         contains(depth_words(), before.back());
    if (is_of_depths && is_told && !has_any(words, {"coordinates", "positions", "grid", "spacing"}))
      state_unit(length_unit_m(*unit).value_or(1), clause);
  }
}

void DepthClues::add_unit(std::string_view word) {
  for (const std::string& each : words_of(word)) {
    if (const auto unit_m = length_unit_m(each)) state_unit(*unit_m, word);
  }
}

void DepthClues::add_hint(std::string_view text) {
  const Names words = words_of(text);
  if (std::ranges::any_of(words, [](const std::string& word) { return length_unit_m(word).value_or(1) != 1; }))
    unit_hint_ = quoted(text);
  if (has_any(words, height_words()) || has_pair(words, "positive", "up") || has_pair(words, "negative", "down"))
    height_hint_ = quoted(text);
  note_datum(words, text);
}

void DepthClues::state_unit(double unit_m, std::string_view source) {
  if (unit_m_ == unit_m) return;
  (unit_m_ ? other_unit_source_ : unit_source_) = quoted(source);
  if (!unit_m_) unit_m_ = unit_m;
}

void DepthClues::note_datum(const Names& words, std::string_view source) {
  static const Names land_datums = split("msl, mhw, mhhw, navd, ngvd, egm, geoid, ellipsoidal, odn, nap, middelvann");
  if (has_any(words, {"mllw", "sjøkartnull"}) || has_pair(words, "chart", "datum")) names_chart_datum_ = true;
  if (has_any(words, land_datums) || has_pair(words, "mean", "sea") || has_pair(words, "nn", "2000") ||
      has_pair(words, "nn", "1954"))
    land_datum_source_ = quoted(source);
}

std::string DepthClues::doubt_of_unit() const {
  if (!other_unit_source_.empty()) return fmt::format("{} and {} name two units", unit_source_, other_unit_source_);
  if (!unit_m_ && !unit_hint_.empty()) return fmt::format("{} suggests that its depths are not metres", unit_hint_);
  return {};
}

std::string DepthClues::doubt_of_sign(std::span<const double> values) const {
  const auto negative = std::ranges::count_if(values, [](double value) { return value < 0; });
  if (vertical_ == Vertical::height) {
    if (!names_chart_datum_) return fmt::format("{} holds heights, which may not count from chart datum", name_);
    return negative == 0 ? fmt::format("{} holds heights, and none is under water", name_) : "";
  }
  if (2 * negative > std::ssize(values)) return "most depths are negative, so they may be heights";
  if (vertical_ == Vertical::either && negative > 0) return "some values are negative, so they may be heights";
  if (vertical_ == Vertical::either && !height_hint_.empty()) return height_hint_ + " suggests that it holds heights";
  if (!land_datum_source_.empty() && !names_chart_datum_)
    return land_datum_source_ + " suggests that its depths do not count from chart datum";
  return {};
}

double DepthClues::scale(std::span<const double> values, const GivenScale& given, const std::string& rule,
                         const std::string& field) const {
  if (const std::string doubt = given.sign ? "" : doubt_of_sign(values); !doubt.empty()) {
    throw InputError{
        "{0}; add --layer '{1}:-{2}' for heights or --layer '{1}:+{2}' for depths, and give the water level from the "
        "same zero as theirs",
        doubt, rule, field};
  }
  const int sign = given.sign.value_or(vertical_ == Vertical::height ? -1 : 1);
  if (const std::string doubt = given.unit_m ? "" : doubt_of_unit(); !doubt.empty()) {
    throw InputError{"{}; add --layer '{}:{}{}:UNIT', where UNIT is m, dm, cm, ft or fathoms", doubt, rule,
                     sign < 0 ? "-" : "+", field};
  }
  return sign * given.unit_m.value_or(unit_m_.value_or(1));
}

}  // namespace lutra::chart
