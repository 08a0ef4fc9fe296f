#pragma once

#include <optional>

#include "layer_rule.hpp"

/// @file The layers of Kartverket's "Sjøkart - Dybdedata", and Norway's layers of fish farms.

namespace lutra::import {

/// How to read a layer of that name, as GML or FileGDB spells it. Empty if it is none of theirs.
std::optional<LayerRule> kartverket_rule(const std::string& layer, const Names& fields);

/// Whether it is the layer of depth areas, by which the product is known.
bool is_kartverket_depths(const std::string& layer);

/// Whether one of the product's layers only bounds or describes the others.
bool is_kartverket_outline(const std::string& layer);

}  // namespace lutra::import
