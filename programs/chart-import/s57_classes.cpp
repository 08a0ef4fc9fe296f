#include "s57_classes.hpp"

#include <algorithm>
#include <map>

#include <ogr_api.h>

namespace lutra::import {
namespace {

using chart::Kind;

// An Otter with its antennas is about half as tall. The rest is for waves.
constexpr double least_headroom_m = 3;

// Whether an attribute, which may be a list, has one of these codes of the object catalogue.
bool has_code(Row row, const std::string& attribute, std::initializer_list<int> codes) {
  return std::ranges::any_of(split(row.text(attribute)), [&](const std::string& code) {
    return std::ranges::find(codes, to_number(code).value_or(0)) != codes.end();
  });
}

std::optional<Kind> kind_of_class(const std::string& name) {
  static const std::map<Kind, Names> classes{
      {Kind::depth_area, {"DEPARE", "DRGARE", "UNSARE"}},
      {Kind::land, {"LNDARE"}},
      {Kind::sounding, {"SOUNDG"}},
      {Kind::structure, split("SLCONS, PONTON, HULKES, FLODOC, PILPNT, PYLONS, MORFAC, MARCUL, FSHFAC, OFSPLF, "
                              "CAUSWY, DAMCON, GATCON, OILBAR, LOGPON, GRIDRN")},
      {Kind::buoy, {"BOYCAR", "BOYINB", "BOYISD", "BOYLAT", "BOYSAW", "BOYSPP", "BOYWTW", "LITFLT", "LITVES"}},
      {Kind::beacon, {"BCNCAR", "BCNISD", "BCNLAT", "BCNSAW", "BCNSPP", "BCNWTW"}},
      {Kind::light, {"LIGHTS"}},
      {Kind::rock, {"UWTROC"}},
      {Kind::wreck, {"WRECKS"}},
      {Kind::obstruction, {"OBSTRN", "RAPIDS", "WATFAL"}}};
  for (const auto& [kind, names] : classes) {
    if (contains(names, name)) return kind;
  }
  return belongs_ashore(name) ? std::optional{Kind::structure} : std::nullopt;
}

bool bars_the_way(const std::string& object_class, Row row) {
  constexpr int pontoon_bridge = 6;
  if (!contains(Names{"BRIDGE", "CBLOHD", "PIPOHD", "CONVYR"}, object_class)) return false;
  // An opening bridge counts as closed, since nobody opens it for an uncrewed boat.
  return has_code(row, "CATBRG", {pontoon_bridge}) ||
         std::ranges::any_of(Names{"VERCLR", "VERCCL", "VERCSA"}, [&](const std::string& attribute) {
           return to_number(row.text(attribute)).value_or(least_headroom_m) < least_headroom_m;
         });
}

std::optional<double> depth_over_danger_m(Row row) {
  const auto depth_m = to_number(row.text("VALSOU"));
  const bool is_doubtful = has_code(row, "QUASOU", {2, 3, 4});            // Unknown, doubtful, unreliable.
  const bool is_at_surface = has_code(row, "WATLEV", {1, 2, 4, 5, 7}) ||  // Dry at some tide, awash or floating.
                             has_code(row, "CATWRK", {4, 5}) ||           // Shows its masts or hull.
                             has_code(row, "CATOBS", {8, 10});            // A boom.
  return is_doubtful || (is_at_surface && depth_m > 0) ? std::nullopt : depth_m;
}

}  // namespace

std::optional<chart::Feature> feature_of(const std::string& object_class, Row row) {
  const auto number = [&](const char* attribute) { return to_number(row.text(attribute)); };
  auto kind = kind_of_class(object_class);
  if (bars_the_way(object_class, row)) kind = Kind::structure;
  // A pipe or cable that has a depth of its own lies above the sea bed.
  const bool is_raised = (object_class == "PIPSOL" || object_class == "CBLSUB") && number("DRVAL1");
  if (is_raised) kind = Kind::obstruction;
  if (!kind) return std::nullopt;
  chart::Feature feature{.kind = *kind, .name = row.text("OBJNAM"), .layer = object_class};
  if (*kind == Kind::depth_area || is_raised) {
    feature.least_depth_m = has_code(row, "QUASOU", {2}) ? std::nullopt : number("DRVAL1");
    feature.most_depth_m = number("DRVAL2");
  } else if (chart::lies_under_water(*kind)) {
    feature.least_depth_m = *kind == Kind::sounding ? number("DEPTH") : depth_over_danger_m(row);
  }
  return feature;
}

bool belongs_ashore(const std::string& object_class) {
  static const Names classes = split("DRYDOC, DYKCON, FNCLNE, FORSTC, BUISGL, SILTNK, LNDMRK, CRANES, DAYMAR");
  return contains(classes, object_class);
}

bool is_closed(const std::string& object_class, Row row) {
  // Entry prohibited, entry restricted, area to be avoided. No boat can tell whether it meets a restriction's terms.
  if (has_code(row, "RESTRN", {7, 8, 14})) return true;
  if (object_class == "RESARE" && has_code(row, "CATREA", {18})) return true;  // For swimmers.
  if (!row.text("RESTRN").empty()) return false;
  // GDAL's name for a class that it does not know, and which may therefore be anything.
  if (object_class == "GENERIC") return OGR_F_GetGeometryRef(row.handle) != nullptr;
  // No rule is given, so it is taken from the kind of area: a safety zone, a bird or seal sanctuary, a military area or
  // a minefield.
  return object_class == "OSPARE" ||
         (object_class == "RESARE" && (row.text("CATREA").empty() || has_code(row, "CATREA", {1, 5, 7, 9, 12, 14})));
}

}  // namespace lutra::import
