#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "imc/msg/entity_info.hpp"

namespace lutra {

/// A vessel's entities. An id, once given, is kept for as long as the vessel runs. Any thread may call it.
class EntityTable {
public:
  /// The id of `label`, which is new unless the same section asked before.
  /// @throws InputError if another section has the label, or the ids are used up.
  imc::EntityId reserve(const std::string& label, const std::string& section);

  void set_switching_times(imc::EntityId id, double activation_s, double deactivation_s);

  /// The watchdogs are fed only while the critical entities answer.
  void mark_critical(imc::EntityId id);
  std::vector<imc::EntityId> critical() const;

  std::optional<imc::EntityId> find(std::string_view label) const;

  /// Empty if there is no such entity.
  std::string label_of(imc::EntityId id) const;

  /// That of the task that has the entity; empty if there is none.
  std::string section_of(imc::EntityId id) const;

  Names labels() const;
  std::vector<imc::EntityInfo> all() const;

  /// "Label=id;Label=id", as EntityList reports it.
  std::string as_tuples() const;

private:
  mutable std::mutex mutex_;
  std::vector<imc::EntityInfo> entities_;
  std::vector<imc::EntityId> critical_;
};

}  // namespace lutra
