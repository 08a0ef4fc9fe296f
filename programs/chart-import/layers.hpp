#pragma once

#include <optional>

#include "chart/assembly.hpp"

namespace lutra::import {

/// What --layer says of the layers whose names match a pattern.
struct LayerRule {
  std::string pattern;
  std::string role;
  std::string depth;  ///< A field's name, perhaps after a minus for heights; or a number.
  bool is_used = false;

  /// Reads "PATTERN=ROLE[:DEPTH]". @throws InputError
  static LayerRule parse(const std::string& text);
};

/// How to read the sources that do not explain themselves.
struct LayerOptions {
  std::vector<LayerRule> rules;  ///< The first that matches counts.
  std::string crs;
};

/// The kinds of feature, and the other words that a rule may give.
Names role_names();

/// One sheet for each layer of a shapefile, GeoPackage or GeoJSON file. @throws InputError
std::vector<chart::Sheet> read_layers(const std::string& path, LayerOptions& options, Names& notes);

/// @throws InputError
chart::Sheet read_survey(const std::string& path, LayerOptions& options, Names& notes);

}  // namespace lutra::import
