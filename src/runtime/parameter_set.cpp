#include "runtime/parameter_set.hpp"

#include <algorithm>

#include "imc/schema.hpp"
#include "runtime/entity_table.hpp"

namespace lutra {
namespace {

bool covers(const IgnoredKeys& ignored, std::string_view key) {
  return std::ranges::any_of(ignored.patterns, [&](std::string_view pattern) {
    return pattern.ends_with('*') ? key.starts_with(pattern.substr(0, pattern.size() - 1)) : key == pattern;
  });
}

void apply_attribute(ParameterInfo& info, const std::string& name, const std::string& value) {
  const auto one_of = [&](const Names& allowed) {
    if (!contains(allowed, value))
      throw InputError{"'{}' is none of {}{}", value, join(allowed), suggestion(value, allowed)};
    return value;
  };
  if (name == "scope") info.scope = one_of({"global", "idle", "plan", "maneuver"});
  if (name == "visibility") info.visibility = one_of({"user", "developer"});
  if (name == "editable" && !parse_value<bool>(value)) info.change = Change::never;
}

}  // namespace

void ParameterSet::clear() {
  declared_.clear();
  ignored_.clear();
  bad_values_.clear();
}

void ParameterSet::declare(ParameterBase& parameter) {
  ParameterInfo& info = parameter.info;
  if (find(info.name) != nullptr) throw Error{"the parameter '{}' is declared twice", info.name};
  declared_.push_back(&parameter);

  const auto read = [&](std::string_view suffix, const std::function<void(const Setting&)>& use) {
    const Setting* setting = setting_of(info, suffix);
    try {
      if (setting != nullptr) use(*setting);
    } catch (const InputError& error) {
      const std::string_view section = info.lookup == Lookup::general ? "General" : std::string_view{section_};
      bad_values_.push_back(
          {Finding::Severity::error, setting->place, fmt::format("[{}] {}: {}", section, setting->key, error.what())});
    }
  };
  read("", [&](const Setting& setting) {
    parameter.assign(setting.value);
    for (const auto& [name, value] : setting.attributes) apply_attribute(info, name, value);
  });
  read(" - Scope", [&](const Setting& setting) { apply_attribute(info, "scope", setting.value); });
  read(" - Visibility", [&](const Setting& setting) { apply_attribute(info, "visibility", setting.value); });
  for (const std::string& profile : info.per_profile ? vessel_.profiles : Names{}) {
    read(" -- " + profile, [&](const Setting& setting) { parameter.assign(parameter.text() + "," + setting.value); });
  }
  if (const auto changed = changes_.find(info.name); changed != changes_.end()) parameter.assign(changed->second);
}

ParameterBase* ParameterSet::find(std::string_view name) const {
  const auto found = std::ranges::find_if(declared_, [&](const ParameterBase* one) { return one->info.name == name; });
  return found == declared_.end() ? nullptr : *found;
}

bool ParameterSet::change(const std::string& name, const std::string& value) {
  ParameterBase* parameter = find(name);
  if (const auto why = why_ignored(name)) throw InputError{"it has no effect: {}", *why};
  if (parameter == nullptr) {
    Names known;
    for (const ParameterBase* other : declared_) known.push_back(other->info.name);
    throw InputError{"there is no such parameter{}", suggestion(name, known)};
  }
  const std::string before = parameter->text();
  if (value == before) return false;
  if (parameter->info.change == Change::never) throw InputError{"it can only be changed in the configuration"};
  // In a file, a blank value means the default. In a message it is more likely a mistake, which could lift a limit.
  if (trim(value).empty() && contains(Names{"real", "integer", "boolean"}, parameter->info.type))
    throw InputError{"it needs a value; the default is {}", parameter->info.initial};
  if (!fits_ini(trim(value))) throw InputError{"an .ini file could not hold '{}'", value};
  parameter->assign(value);
  if (parameter->text() == before) return false;
  changes_[name] = parameter->text();
  return true;
}

std::optional<std::string> ParameterSet::why_ignored(std::string_view key) const {
  const auto found = std::ranges::find_if(ignored_, [&](const IgnoredKeys& keys) { return covers(keys, key); });
  return found != ignored_.end() && find(key) == nullptr ? std::optional{found->why} : std::nullopt;
}

ParameterValues ParameterSet::snapshot() const {
  ParameterValues values;
  for (const ParameterBase* parameter : declared_) {
    if (parameter->info.change != Change::never) values[parameter->info.name] = parameter->text();
  }
  return values;
}

bool ParameterSet::reads(Lookup lookup, std::string_view key) const {
  return std::ranges::any_of(declared_, [&](const ParameterBase* parameter) {
    const ParameterInfo& info = parameter->info;
    if (info.lookup != lookup || !key.starts_with(info.name)) return false;
    const std::string_view rest = key.substr(info.name.size());
    return rest.empty() || rest == " - Scope" || rest == " - Visibility" ||
           (info.per_profile && rest.starts_with(" -- ") && contains(vessel_.declared_profiles, rest.substr(4)));
  });
}

std::vector<Finding> ParameterSet::findings(const EntityTable& entities) const {
  std::vector<Finding> found = bad_values_;
  Names known{"Enabled"};
  for (const ParameterBase* parameter : declared_) {
    if (parameter->info.lookup == Lookup::own_section) known.push_back(parameter->info.name);
    note_references(*parameter, entities, found);
  }
  const Section* section = vessel_.config.find(section_);
  if (section == nullptr) return found;
  std::map<std::string, std::pair<Place, Names>> idle_keys;  // By reason.
  for (const Setting& setting : section->settings) {
    if (setting.key == "Enabled" || reads(Lookup::own_section, setting.key)) continue;
    if (const auto why = why_ignored(setting.key)) {
      idle_keys.try_emplace(*why, setting.place, Names{}).first->second.second.push_back(setting.key);
    } else {
      const std::string hint =
          setting.key.ends_with(' ') ? "; to append, write 'Key+ = value'" : suggestion(setting.key, known);
      found.push_back({Finding::Severity::warning, setting.place,
                       fmt::format("[{}] has no key '{}'{}", section_, setting.key, hint)});
    }
  }
  for (const auto& [why, first_and_keys] : idle_keys) {
    const auto& [place, keys] = first_and_keys;
    found.push_back({Finding::Severity::note, place,
                     fmt::format("[{}] '{}' {} no effect: {}", section_, join(keys, "', '"),
                                 keys.size() == 1 ? "has" : "have", why)});
  }
  return found;
}

const Setting* ParameterSet::setting_of(const ParameterInfo& info, std::string_view suffix) const {
  const Section* section = vessel_.config.find(info.lookup == Lookup::general ? "General" : section_);
  return section != nullptr ? section->find(info.name + std::string{suffix}) : nullptr;
}

void ParameterSet::note_references(const ParameterBase& parameter, const EntityTable& entities,
                                   std::vector<Finding>& out) const {
  const ParameterInfo& info = parameter.info;
  const Setting* setting = setting_of(info);
  if (setting == nullptr || info.holds == Holds::anything) return;
  const bool are_messages = info.holds == Holds::message_names;
  const Names known = are_messages ? imc::Schema::built_in().names() : entities.labels();
  Names unknown;
  for (const std::string& item : split(parameter.text())) {
    const std::string name = are_messages ? item.substr(0, item.find(':')) : item;
    if (!contains(known, trim(name)) && !to_number(name)) unknown.push_back(name);
  }
  if (unknown.empty()) return;
  out.push_back({Finding::Severity::note, setting->place,
                 fmt::format("[{}] '{}' names {}: {}{}", section_, info.name,
                             are_messages ? "messages that are not defined here" : "entities that do not run",
                             join(unknown), unknown.size() == 1 ? suggestion(unknown[0], known) : "")});
}

}  // namespace lutra
