#include "mission/hunt_command.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "imc/msg/hunt.hpp"
#include "imc/msg/plan_maneuver.hpp"

namespace lutra::mission {
namespace {

using Control = imc::HuntControl;
using Parts = Control::Parts;

unsigned part_named(const std::string& name) {
  static const std::map<std::string, unsigned> parts{
      {"tags", Parts::tags},   {"area", Parts::area},         {"lat", Parts::area},          {"lon", Parts::area},
      {"size", Parts::area},   {"interval", Parts::interval}, {"distance", Parts::distance}, {"speed", Parts::speed},
      {"widen", Parts::widen}, {"duration", Parts::duration}, {"home", Parts::ending}};
  if (parts.contains(name)) return parts.at(name);
  Names known;
  for (const auto& [each, part] : parts) known.push_back(each);
  throw InputError{"'{}' is nothing that a hunt can change{}", one_line(name), suggestion(name, known)};
}

Control change_of(const Names& given, const TemplateDefaults& defaults) {
  unsigned parts = 0;
  Names arguments;
  for (const std::string& item : given) {
    parts |= part_named(std::string{trim(item.substr(0, item.find('=')))});
    if (item != "home=none" && item != "home=own") arguments.push_back(item);
  }
  // The template needs tags and an area, so those that do not change are given as blanks.
  if ((parts & Parts::tags) == 0) arguments.emplace_back("tags=");
  if ((parts & Parts::area) == 0) arguments.emplace_back("area=");
  const imc::PlanSpecification plan = generate_plan("hunt", join(arguments, ";"), defaults);
  imc::Hunt values = *plan.maneuvers.front().as<imc::PlanManeuver>()->data.as<imc::Hunt>();
  if (contains(given, "home=own")) values.ending = imc::Hunt::Ending::own_home;
  return {.op = Control::Op::change, .values = values, .parts = static_cast<std::uint8_t>(parts)};
}

}  // namespace

std::optional<Control> hunt_control_of(std::string_view arguments, const TemplateDefaults& defaults) {
  const Names words = split(arguments, ";");
  const std::string verb = words.empty() ? "" : to_lower(words.front());
  if (verb == "change") return change_of({words.begin() + 1, words.end()}, defaults);
  if (verb != "join") return std::nullopt;
  if (words.size() > 1) throw InputError{"'hunt join' takes no arguments"};
  return Control{.op = Control::Op::join};
}

}  // namespace lutra::mission
