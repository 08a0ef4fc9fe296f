#include "runtime/neptus_parameters.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>

#include <pugixml.hpp>

#include "base/text_file.hpp"
#include "base/version.hpp"

// Neptus loads every vessel's file while its console starts. If its ConfigurationManager throws on one, the console
// never opens. Its schema does not state the rules below.

namespace lutra {
namespace {

// A control character, or a byte that is not UTF-8, would make the file unreadable.
std::string xml_text(std::string_view text) { return decode_text(one_line(text), printable(text)); }

bool is_numeric(std::string_view type) { return type.ends_with("integer") || type.ends_with("real"); }

// Neptus shows 0 for a number that it cannot read, and for an empty list of numbers. As text, both are shown truly.
std::string type_in_form(const ParameterBase& parameter) {
  const std::string& type = parameter.info.type;
  const Names items = split(parameter.text());
  const auto is_readable = [](const std::string& item) { return to_number(item).has_value(); };
  if (!is_numeric(type) || (!items.empty() && std::ranges::all_of(items, is_readable))) return type;
  return type.starts_with("list:") ? "list:string" : "string";
}

void add_text(pugi::xml_node node, const char* name, std::string_view text) {
  node.append_child(name).text() = xml_text(text).c_str();
}

// Neptus throws on a list that has only one bound. It takes a missing least value for the smallest positive number.
void add_bounds(pugi::xml_node node, const ParameterInfo& info) {
  const bool has_min = info.min && std::isfinite(*info.min);
  const bool has_max = info.max && std::isfinite(*info.max);
  const double widest =
      info.type.ends_with("integer") ? std::numeric_limits<int>::max() : std::numeric_limits<double>::max();
  if (has_min || has_max) add_text(node, "min", format_value(has_min ? *info.min : -widest));
  if (has_max || (has_min && info.type.starts_with("list:")))
    add_text(node, "max", format_value(has_max ? *info.max : widest));
}

void add_parameter(pugi::xml_node section, const ParameterBase& parameter) {
  const ParameterInfo& info = parameter.info;
  const std::string type = type_in_form(parameter);
  pugi::xml_node node = section.append_child("param");
  node.append_attribute("name") = xml_text(info.name).c_str();
  if (info.change == Change::never) node.append_attribute("editable") = "false";
  add_text(node, "name-i18n", info.name);
  add_text(node, "type", type);
  add_text(node, "visibility", info.visibility);
  add_text(node, "scope", info.scope);
  add_text(node, "default", parameter.text());
  add_text(node, "units", info.unit);
  add_text(node, "desc", escape_markup(info.about));  // Neptus shows it as HTML.
  if (is_numeric(type)) add_bounds(node, info);
  if (info.size > 0) add_text(node, "size", std::to_string(info.size));
  if (info.type == "string" && !info.choices.empty()) {
    // Neptus throws unless the choices are followed directly by as many translations.
    add_text(node, "values", join(info.choices));
    add_text(node, "values-i18n", join(info.choices));
  }
}

}  // namespace

std::string neptus_parameters(Vessel& vessel) {
  pugi::xml_document document;
  pugi::xml_node declaration = document.append_child(pugi::node_declaration);
  declaration.append_attribute("version") = "1.0";
  declaration.append_attribute("encoding") = "UTF-8";
  pugi::xml_node config = document.append_child("config");
  config.append_attribute("format") = "1";
  config.append_attribute("version") = std::string{version()}.c_str();
  config.append_attribute("system") = xml_text(vessel.info().name).c_str();
  config.append_attribute("i18n") = "en_US";
  for (const auto& task : vessel.tasks()) {
    const std::string label = xml_text(vessel.entities().label_of(task->entity()));
    pugi::xml_node section = config.append_child("section");
    section.append_attribute("name") = label.c_str();
    section.append_attribute("name-i18n") = label.c_str();
    for (const ParameterBase* parameter : task->parameters().all()) {
      if (parameter->info.lookup == Lookup::own_section) add_parameter(section, *parameter);
    }
  }
  std::ostringstream text;
  document.save(text, "  ");
  return text.str();
}

}  // namespace lutra
