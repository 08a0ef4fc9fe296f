#include "neptus_parameters.hpp"

#include <sstream>

#include <pugixml.hpp>

#include "base/version.hpp"

namespace lutra::cli {
namespace {

void add_parameter(pugi::xml_node section, const ParameterBase& parameter) {
  const ParameterInfo& info = parameter.info;
  pugi::xml_node node = section.append_child("param");
  node.append_attribute("name") = info.name.c_str();
  if (info.change == Change::never) node.append_attribute("editable") = "false";
  const auto add = [&](const char* name, const std::string& text) { node.append_child(name).text() = text.c_str(); };
  add("name-i18n", info.name);
  add("type", info.type);
  add("visibility", info.visibility);
  add("scope", info.scope);
  add("default", parameter.text());
  add("units", info.unit);
  add("desc", info.about);
  if (info.min) add("min", format_value(*info.min));
  if (info.max) add("max", format_value(*info.max));
  if (info.size > 0) add("size", std::to_string(info.size));
  if (!info.choices.empty() && !info.type.starts_with("list:")) add("values", join(info.choices));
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
  config.append_attribute("system") = vessel.info().name.c_str();
  config.append_attribute("i18n") = "en_US";
  for (const auto& task : vessel.tasks()) {
    const std::string label = vessel.entities().label_of(task->entity());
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

}  // namespace lutra::cli
