#pragma once

#include <optional>
#include <vector>

#include "chart/depth_clues.hpp"
#include "chart/feature.hpp"

namespace lutra::import {

/// What the layers whose names match a pattern hold.
struct LayerRule {
  std::string pattern;
  std::string role;                     ///< Empty if each feature tells its own, in the field `kind`.
  std::string field;                    ///< Where the depth is, if that is said. "z" is the third coordinate.
  std::optional<double> fixed_depth_m;  ///< Of all its features.
  chart::GivenScale scale;
  bool is_official = false;  ///< From a hydrographic office: a depth may be unknown, but no shape may be missing.
  bool is_used = false;

  /// Reads --layer's "PATTERN=ROLE[:DEPTH[:UNIT]]". @throws InputError
  static LayerRule parse(const std::string& text);
};

/// How to read the sources that do not explain themselves.
struct LayerOptions {
  std::vector<LayerRule> rules;
  std::string crs;

  /// The first rule that matches, which then counts as used.
  std::optional<LayerRule> rule_for(const std::string& layer);
};

/// The kinds of feature, and the other words that a rule may give.
Names role_names();

/// As in role_names(), whatever its letter case and with a space or underscore for the hyphen.
std::string plain_role(std::string_view role);

/// Empty for "ignore", and for what is no role.
std::optional<chart::Kind> kind_of_role(const std::string& role);

}  // namespace lutra::import
