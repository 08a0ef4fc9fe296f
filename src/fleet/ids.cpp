#include "fleet/ids.hpp"

#include <map>
#include <set>

#include "base/format_mark.hpp"
#include "base/text_file.hpp"
#include "config/value.hpp"
#include "storage/file.hpp"

namespace lutra::fleet {
namespace {

constexpr Format ids_format{"fleet ids", 1};

using Ids = std::map<std::string, int>;

Ids recorded_ids(const Fleet& fleet) {
  Ids ids;
  for (const std::string& line : ids_format.read_lines(ids_file(fleet))) {
    at_place(Place{ids_file(fleet).string()}, fmt::format("the line '{}'", line), [&] {
      const Names parts = split(line, "=");
      if (parts.size() != 2) throw InputError{"it is not like 'ntnu-otter-01 = 0x2810'"};
      ids[parts[0]] = parse_value<int>(parts[1]);
    });
  }
  return ids;
}

// What the hand-written configurations that the systems start from have under [IMC Addresses].
Ids listed_ids(const Fleet& fleet) {
  Ids ids;
  for (const System& system : fleet.systems) {
    const Section* addresses = system.config.find("IMC Addresses");
    if (addresses == nullptr) continue;
    for (const Setting& setting : addresses->settings)
      ids.try_emplace(setting.key,
                      at_place(setting.place, setting.key, [&] { return parse_value<int>(setting.value); }));
  }
  return ids;
}

std::optional<imc::SystemId> id_in(const Ids& ids, const System& system) {
  const auto found = ids.find(system.name);
  const auto [least, most] = id_range(system.role);
  if (found == ids.end() || found->second < least || found->second > most) return std::nullopt;
  return static_cast<imc::SystemId>(found->second);
}

imc::SystemId next_free_id(const System& system, const std::set<int>& taken) {
  constexpr std::array first_ids{0x8100, 0x2810, 0x8200};
  int id = first_ids.at(static_cast<std::size_t>(system.role));
  while (taken.contains(id)) ++id;
  if (id > id_range(system.role).second) throw InputError{system.place, "no id is left for {}", system.name};
  return static_cast<imc::SystemId>(id);
}

void refuse_shared_ids(const Fleet& fleet) {
  std::map<int, const System*> owners;
  for (const System& system : fleet.systems) {
    const auto [owner, is_new] = owners.try_emplace(system.id, &system);
    if (is_new) continue;
    const bool is_given_here = system.section.find("Id") != nullptr;
    const System& blamed = is_given_here ? system : *owner->second;
    throw InputError{blamed.place_of("Id"), "{} has the id {:#06x}, as has {}", blamed.name, system.id,
                     is_given_here ? owner->second->name : system.name};
  }
}

}  // namespace

void give_ids(Fleet& fleet) {
  const Ids recorded = recorded_ids(fleet);
  const Ids listed = listed_ids(fleet);
  std::set<int> taken;
  for (const auto& [name, id] : recorded) taken.insert(id);
  for (System& system : fleet.systems) {
    if (system.id == imc::no_system) system.id = id_in(recorded, system).value_or(imc::no_system);
    taken.insert(system.id);
  }
  for (System& system : fleet.systems) {
    const auto id = id_in(listed, system);
    if (system.id == imc::no_system && id && taken.insert(*id).second) system.id = *id;
  }
  for (const auto& [name, id] : listed) taken.insert(id);
  for (System& system : fleet.systems) {
    if (system.id == imc::no_system) taken.insert(system.id = next_free_id(system, taken));
  }
  refuse_shared_ids(fleet);
}

void record_ids(const Fleet& fleet) {
  const Ids recorded = recorded_ids(fleet);
  Ids ids = recorded;
  for (const System& system : fleet.systems) ids[system.name] = system.id;
  if (ids == recorded) return;
  std::string text = ids_format.mark() + ". Keep it with fleet.ini, so that no id changes or is given twice.\n";
  for (const auto& [name, id] : ids) text += fmt::format("{} = {:#06x}\n", name, id);
  storage::replace_file(ids_file(fleet), as_bytes(text));
}

}  // namespace lutra::fleet
