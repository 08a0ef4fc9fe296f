#include "runtime/entity_table.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace lutra {

imc::EntityId EntityTable::reserve(const std::string& label, const std::string& section) {
  const std::scoped_lock lock{mutex_};
  if (const auto found = std::ranges::find(entities_, label, &imc::EntityInfo::label); found != entities_.end()) {
    if (found->component != section) throw InputError{"the label '{}' is taken by [{}]", label, found->component};
    return found->id;
  }
  if (label.find_first_of("=;,") != std::string::npos) throw InputError{"the label '{}' may hold none of = ; ,", label};
  if (entities_.size() == imc::no_entity) throw InputError{"a vessel can have at most {} entities", imc::no_entity};
  entities_.push_back({.id = static_cast<imc::EntityId>(entities_.size()), .label = label, .component = section});
  return entities_.back().id;
}

void EntityTable::set_switching_times(imc::EntityId id, double activation_s, double deactivation_s) {
  const std::scoped_lock lock{mutex_};
  entities_.at(id).act_time = static_cast<std::uint16_t>(activation_s);
  entities_.at(id).deact_time = static_cast<std::uint16_t>(deactivation_s);
}

void EntityTable::mark_critical(imc::EntityId id) {
  const std::scoped_lock lock{mutex_};
  if (std::ranges::find(critical_, id) == critical_.end()) critical_.push_back(id);
}

std::vector<imc::EntityId> EntityTable::critical() const {
  const std::scoped_lock lock{mutex_};
  return critical_;
}

std::optional<imc::EntityId> EntityTable::find(std::string_view label) const {
  const std::scoped_lock lock{mutex_};
  const auto found = std::ranges::find(entities_, label, &imc::EntityInfo::label);
  if (found == entities_.end()) return std::nullopt;
  return found->id;
}

std::string EntityTable::label_of(imc::EntityId id) const {
  const std::scoped_lock lock{mutex_};
  return id < entities_.size() ? entities_[id].label : "";
}

std::string EntityTable::section_of(imc::EntityId id) const {
  const std::scoped_lock lock{mutex_};
  return id < entities_.size() ? entities_[id].component : "";
}

Names EntityTable::labels() const {
  Names labels;
  for (const imc::EntityInfo& entity : all()) labels.push_back(entity.label);
  return labels;
}

std::vector<imc::EntityInfo> EntityTable::all() const {
  const std::scoped_lock lock{mutex_};
  return entities_;
}

std::string EntityTable::as_tuples() const {
  Names tuples;
  for (const imc::EntityInfo& entity : all()) tuples.push_back(fmt::format("{}={}", entity.label, entity.id));
  return join(tuples, ";");
}

}  // namespace lutra
