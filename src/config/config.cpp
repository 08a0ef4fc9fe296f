#include "config/config.hpp"

#include <array>

namespace lutra {
namespace {

// Long lists go on continuation lines, which must hold no '=' and not look like a section.
std::string folded(const std::string& value) {
  constexpr std::size_t width = 100;
  if (value.find_first_of("=[") != std::string::npos) return value;
  std::string text;
  std::size_t line_start = 0;
  for (std::size_t i = 1; i + 1 < value.size(); ++i) {
    if (i - line_start < width || value[i] != ' ' || value[i - 1] == ' ' || value[i + 1] == ' ') continue;
    text += value.substr(line_start, i - line_start) + "\n    ";
    line_start = i + 1;
  }
  return text + value.substr(line_start);
}

}  // namespace

const Setting* Section::find(std::string_view key) const { return settings.find(key); }

std::string Section::value(std::string_view key) const {
  const Setting* setting = find(key);
  return setting != nullptr ? setting->value : "";
}

Setting& Section::operator[](std::string_view key) { return settings.find_or_add({.key = std::string{key}}); }

std::string Finding::describe() const {
  constexpr std::array names{"note", "warning", "error"};
  return place.describe(fmt::format("{}: {}", names.at(static_cast<std::size_t>(severity)), text));
}

const Section* Config::find(std::string_view name) const { return sections_.find(name); }

std::string Config::value(std::string_view section, std::string_view key) const {
  const Section* found = find(section);
  return found != nullptr ? found->value(key) : "";
}

Section& Config::section(std::string_view name, const Place& place) {
  return sections_.find_or_add({std::string{name}, place});
}

std::string Config::print() const {
  std::string text;
  for (const Section& section : sections_) {
    text += fmt::format("{}[{}]\n", text.empty() ? "" : "\n", section.name);
    for (const Setting& setting : section.settings) {
      Names attributes;
      for (const auto& [name, value] : setting.attributes) attributes.push_back(fmt::format("{}:{}", name, value));
      text += setting.key;
      if (!attributes.empty()) text += fmt::format(" {{{}}}", join(attributes, ","));
      // A key that ends in a space came from "Key += value".
      text += setting.key.ends_with(' ') ? "+=" : " =";
      text += setting.value.empty() ? "\n" : fmt::format(" {}\n", folded(setting.value));
    }
  }
  return text;
}

bool fits_ini(std::string_view value) {
  return value.find_first_of("#;|") == std::string_view::npos && !value.starts_with("$(") && one_line(value) == value;
}

}  // namespace lutra
