#include "fleet/neptus_definition.hpp"

#include <sstream>

#include <pugixml.hpp>

namespace lutra::fleet {

std::string neptus_definition(const System& boat, const std::filesystem::path& pattern) {
  pugi::xml_document document;
  if (const auto result = document.load_file(pattern.c_str(), pugi::parse_full); !result)
    throw InputError{Place{pattern.string()}, "{}", result.description()};
  const auto set = [&](const char* path, const std::string& text) {
    if (!document.select_node(path).node().text().set(text.c_str()))
      throw InputError{Place{pattern.string()}, "it has no {}", path};
  };
  set("/system/properties/id", boat.name);
  set("/system/properties/name", boat.name);
  set("//imc-id", fmt::format("{:02x}:{:02x}", boat.id >> 8, boat.id & 0xFF));

  // None is blue, which is lost on Neptus's sea.
  constexpr std::array<std::array<int, 3>, 6> colours{
      {{240, 228, 66}, {213, 94, 0}, {0, 158, 115}, {204, 121, 167}, {230, 159, 0}, {255, 255, 255}}};
  constexpr int first_id = 0x2810;
  const auto& [red, green, blue] = colours.at(static_cast<std::size_t>(std::abs(boat.id - first_id)) % colours.size());
  set("//icon-color/r", std::to_string(red));
  set("//icon-color/g", std::to_string(green));
  set("//icon-color/b", std::to_string(blue));
  std::ostringstream text;
  document.save(text, "  ");
  return text.str();
}

}  // namespace lutra::fleet
