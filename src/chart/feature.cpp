#include "chart/feature.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace lutra::chart {
namespace {

std::string describe_kind(const Feature& feature) {
  const auto& depth_m = feature.least_depth_m;
  if (feature.kind == Kind::land) return "land";
  if (feature.kind == Kind::keep_out) return "a keep-out area";
  if (feature.kind == Kind::depth_area) {
    if (!depth_m) return "water of unknown depth";
    if (*depth_m < 0) return "ground that dries";
    return feature.most_depth_m ? fmt::format("water {:g} to {:g} m deep", *depth_m, *feature.most_depth_m)
                                : fmt::format("water as shallow as {:g} m", *depth_m);
  }
  std::string thing = (feature.kind == Kind::obstruction ? "an " : "a ") + name_of(feature.kind);
  if (!lies_under_water(feature.kind)) return thing;
  if (!depth_m) return thing + " of unknown depth";
  return *depth_m < 0 ? thing + " that dries" : fmt::format("{} at {:g} m", thing, *depth_m);
}

}  // namespace

const Names& kind_names() {
  static const Names names{"depth-area", "land", "sounding", "structure",   "buoy",    "beacon",
                           "light",      "rock", "wreck",    "obstruction", "keep-out"};
  return names;
}

std::optional<Kind> find_kind(std::string_view name) {
  const auto found = std::ranges::find(kind_names(), join(split(to_lower(name), " _-"), "-"));
  return found == kind_names().end() ? std::nullopt : std::optional{static_cast<Kind>(found - kind_names().begin())};
}

bool lies_under_water(Kind kind) {
  return kind == Kind::depth_area || kind == Kind::sounding || kind == Kind::rock || kind == Kind::wreck ||
         kind == Kind::obstruction;
}

bool Feature::blocks(double charted_depth_m) const {
  if (!lies_under_water(kind)) return kind != Kind::light;
  return !least_depth_m || *least_depth_m < charted_depth_m;
}

std::string Feature::describe() const {
  return name.empty() ? describe_kind(*this) : fmt::format("{} ({})", describe_kind(*this), one_line(name));
}

}  // namespace lutra::chart
