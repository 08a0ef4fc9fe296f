#include "mission/hunt_command.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "imc/msg/census.hpp"
#include "imc/msg/hunt.hpp"
#include "imc/msg/plan_maneuver.hpp"

namespace lutra::mission {
namespace {

using Control = imc::HuntControl;
using Parts = Control::Parts;

unsigned part_named(const std::string& command, const std::string& name) {
  std::map<std::string, unsigned> parts{
      {"tags", Parts::tags},   {"area", Parts::area},         {"lat", Parts::area},
      {"lon", Parts::area},    {"size", Parts::area},         {"interval", Parts::interval},
      {"speed", Parts::speed}, {"duration", Parts::duration}, {"home", Parts::ending}};
  if (command == "census") {
    parts.insert({{"shore", Parts::distance}, {"fade", Parts::distance}, {"hot_spots", Parts::widen}});
  } else {
    parts.insert({{"distance", Parts::distance}, {"widen", Parts::widen}});
  }
  if (parts.contains(name)) return parts.at(name);
  Names known;
  for (const auto& [each, part] : parts) known.push_back(each);
  throw InputError{"'{}' is nothing that a {} can change{}", one_line(name), command, suggestion(name, known)};
}

Control change_of(const std::string& command, const Names& given, const TemplateDefaults& defaults) {
  unsigned parts = 0;
  Names arguments;
  for (const std::string& item : given) {
    parts |= part_named(command, std::string{trim(item.substr(0, item.find('=')))});
    if (item != "home=none" && item != "home=own") arguments.push_back(item);
  }
  // The template needs tags and an area, so those that do not change are given as blanks.
  if ((parts & Parts::tags) == 0) arguments.emplace_back("tags=");
  if ((parts & Parts::area) == 0) arguments.emplace_back("area=");
  const imc::PlanSpecification plan = generate_plan(command, join(arguments, ";"), defaults);
  const auto with_home = [&](auto terms) {
    if (contains(given, "home=own")) terms.ending = decltype(terms.ending)::own_home;
    return imc::Any{std::move(terms)};
  };
  const imc::Any& made = plan.maneuvers.front().as<imc::PlanManeuver>()->data;
  const imc::Any values = command == "census" ? with_home(*made.as<imc::Census>()) : with_home(*made.as<imc::Hunt>());
  return {.op = Control::Op::change, .values = values, .parts = static_cast<std::uint8_t>(parts)};
}

}  // namespace

std::optional<Control> hunt_control_of(const std::string& command, std::string_view arguments,
                                       const TemplateDefaults& defaults) {
  const Names words = split(arguments, ";");
  const std::string verb = words.empty() ? "" : to_lower(words.front());
  if (verb == "change") return change_of(command, {words.begin() + 1, words.end()}, defaults);
  if (verb != "join") return std::nullopt;
  if (words.size() > 1) throw InputError{"'{} join' takes no arguments", command};
  return Control{.op = Control::Op::join};
}

}  // namespace lutra::mission
