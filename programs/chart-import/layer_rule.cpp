#include "layer_rule.hpp"

#include <fnmatch.h>

#include "base/error.hpp"

namespace lutra::import {

Names role_names() {
  Names names = chart::kind_names();
  names.insert(names.end(), {"fish-farm", "deeper-than", "survey", "kind", "ignore"});
  return names;
}

std::string plain_role(std::string_view role) { return join(split(to_lower(role), " _-"), "-"); }

std::optional<chart::Kind> kind_of_role(const std::string& role) {
  if (role == "deeper-than") return chart::Kind::depth_area;
  if (role == "survey") return chart::Kind::sounding;
  if (role == "fish-farm") return chart::Kind::structure;
  return chart::find_kind(role);
}

LayerRule LayerRule::parse(const std::string& text) {
  const std::size_t equals = text.rfind('=');
  const Names words = equals == std::string::npos ? Names{} : split(text.substr(equals + 1), ":");
  if (words.empty() || words.size() > 3)
    throw InputError{"--layer: '{}' is not NAME=ROLE, NAME=ROLE:DEPTH or NAME=ROLE:DEPTH:UNIT", text};
  LayerRule rule{std::string{trim(text.substr(0, equals))}, plain_role(words[0])};
  if (!contains(role_names(), rule.role)) {
    throw InputError{"--layer: '{}' is none of {}{}", words[0], join(role_names()),
                     suggestion(rule.role, role_names())};
  }
  if (rule.role == "kind") rule.role.clear();
  if (words.size() == 1) return rule;
  if (words.size() == 3) {
    rule.scale.unit_m = chart::length_unit_m(to_lower(words[2]));
    if (!rule.scale.unit_m) throw InputError{"--layer: '{}' is none of m, dm, cm, ft or fathoms", words[2]};
  }
  if (const auto depth = to_number(words[1])) {
    rule.fixed_depth_m = *depth * rule.scale.unit_m.value_or(1);
    return rule;
  }
  if (words[1].starts_with('-') || words[1].starts_with('+')) rule.scale.sign = words[1].starts_with('-') ? -1 : 1;
  rule.field = words[1].substr(rule.scale.sign ? 1 : 0);
  return rule;
}

std::optional<LayerRule> LayerOptions::rule_for(const std::string& layer) {
  for (LayerRule& rule : rules) {
    if (fnmatch(rule.pattern.c_str(), layer.c_str(), FNM_CASEFOLD) != 0) continue;
    rule.is_used = true;
    return rule;
  }
  return std::nullopt;
}

}  // namespace lutra::import
