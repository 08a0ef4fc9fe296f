#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "config/config.hpp"
#include "runtime/parameter.hpp"
#include "runtime/vessel_info.hpp"

namespace lutra {

class EntityTable;

using ParameterValues = std::map<std::string, std::string>;

/// Keys that a task accepts though they do nothing, and why.
struct IgnoredKeys {
  Names patterns;  ///< A pattern that ends in '*' covers every key that starts so.
  std::string why;
};

/// One task's parameters: gives them their values from the configuration, and keeps live changes across restarts.
class ParameterSet {
public:
  ParameterSet(const VesselInfo& vessel, std::string section) : vessel_{vessel}, section_{std::move(section)} {}

  /// Forgets the declarations, before the task is built again.
  void clear();

  /// A bad value becomes a finding, and leaves the default.
  void declare(ParameterBase& parameter);
  void ignore(IgnoredKeys keys) { ignored_.push_back(std::move(keys)); }

  const std::vector<ParameterBase*>& all() const { return declared_; }
  const std::vector<IgnoredKeys>& ignored() const { return ignored_; }

  /// Null if there is none of that name.
  ParameterBase* find(std::string_view name) const;

  /// Changes a value on a message's behalf. Returns whether it differs from before. @throws InputError
  bool change(const std::string& name, const std::string& value);

  /// All that messages have changed.
  const ParameterValues& changes() const { return changes_; }

  /// Puts back what changes() gave, after the values themselves have been put back.
  void restore_changes(ParameterValues changes) { changes_ = std::move(changes); }

  /// Why that key does nothing, if it is one of the ignored.
  std::optional<std::string> why_ignored(std::string_view key) const;

  /// The present value of all that messages may change.
  ParameterValues snapshot() const;

  /// Whether a declaration reads this key.
  bool reads(Lookup lookup, std::string_view key) const;

  /// Bad values, unknown and ignored keys, and names that refer to nothing.
  std::vector<Finding> findings(const EntityTable& entities) const;

private:
  const Setting* setting_of(const ParameterInfo& info, std::string_view suffix = {}) const;
  void note_references(const ParameterBase& parameter, const EntityTable& entities, std::vector<Finding>& out) const;

  const VesselInfo& vessel_;
  std::string section_;
  std::vector<ParameterBase*> declared_;
  std::vector<IgnoredKeys> ignored_;
  std::vector<Finding> bad_values_;
  ParameterValues changes_;
};

}  // namespace lutra
