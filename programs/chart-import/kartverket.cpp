#include "kartverket.hpp"

#include <algorithm>
#include <map>

namespace lutra::import {
namespace {

// FileGDB has "skjer" and "torrfall" where GML has "Skjær" and "Tørrfall".
std::string plain_name(const std::string& layer) {
  std::string name = to_lower(layer);
  for (const auto& [letter, plain] : {std::pair{"æ", "e"}, {"ø", "o"}, {"å", "a"}}) {
    for (std::size_t at = name.find(letter); at != std::string::npos; at = name.find(letter))
      name.replace(at, 2, plain);
  }
  return name;
}

}  // namespace

std::optional<LayerRule> kartverket_rule(const std::string& layer, const Names& fields) {
  static const std::map<std::string, Names> layers_by_role{
      {"depth-area", split("dybdeareal, mudretomrade, torrfall, ikkekartlagtsjomaltomr")},
      {"land", split("landareal, kystkontur")},
      {"sounding", split("dybdepunkt")},
      {"rock", split("grunne, skjer")},
      {"structure", split("kaibrygge, pir, pirkant, utstikker, molo, spuntvegger, rampe, slipp, flytedokk, "
                          "flytedokkkant, torrdokk, torrdokkkant")},
      {"keep-out", split("fareomrade")},
      {"fish-farm", split("havbruk, akvakulturflate")}};
  const std::string name = plain_name(layer);
  const auto found =
      std::ranges::find_if(layers_by_role, [&](const auto& each) { return contains(each.second, name); });
  if (found == layers_by_role.end()) return std::nullopt;
  LayerRule rule{.role = found->first, .scale = {.sign = 1, .unit_m = 1}, .is_official = true};
  // The other layers get no depth, so they always count as unsafe.
  if (!contains(Names{"dybdeareal", "mudretomrade", "dybdepunkt", "grunne"}, name)) return rule;
  // A shapefile cuts a field's name to ten letters.
  for (const char* wanted : {"dybde", "minimumsdy", "minimumsdybde"}) {
    if (std::ranges::any_of(fields, [&](const std::string& field) { return to_lower(field) == wanted; }))
      rule.field = wanted;
  }
  if (rule.field.empty() && name == "dybdeareal") rule.field = "minimumsdybde";
  return rule;
}

bool is_kartverket_depths(const std::string& layer) { return plain_name(layer) == "dybdeareal"; }

bool is_kartverket_outline(const std::string& layer) {
  const std::string name = plain_name(layer);
  return contains(Names{"dybdekurve", "fiktivdelelinje", "havelvsperre"}, name) || name.ends_with("grense") ||
         name.ends_with("avgrensning") || name.find("kvalitet") != std::string::npos;
}

}  // namespace lutra::import
