#include "layers.hpp"

#include <filesystem>

#include <ogr_api.h>

#include "base/error.hpp"
#include "base/table.hpp"
#include "base/text_file.hpp"
#include "chart/xyz.hpp"
#include "gdal_io.hpp"
#include "kartverket.hpp"
#include "projection.hpp"
#include "sources.hpp"

namespace lutra::import {
namespace {

namespace fs = std::filesystem;
using chart::Kind;
using Depths = chart::Sheet::Depths;

// Turns the values that a sheet was read with into metres of depth.
void scale_depths(chart::Sheet& sheet, const chart::DepthClues& clues, const LayerRule& rule, const std::string& field,
                  const std::string& path, Names& notes) {
  if (rule.fixed_depth_m ||
      std::ranges::none_of(sheet.features, [](const auto& each) { return each.least_depth_m.has_value(); }))
    return;
  // Rocks and wrecks may all be above chart datum, so their values do not show whether depths count up or down.
  std::vector<double> values;
  for (const chart::Feature& feature : sheet.features) {
    if (feature.least_depth_m && (feature.kind == Kind::sounding || feature.kind == Kind::depth_area))
      values.push_back(*feature.least_depth_m);
  }
  const std::string& name = sheet.source.name;
  const double scale = at_place({path}, fmt::format("the layer '{}'", name), [&] {
    return clues.scale(values, rule.scale, fmt::format("{}={}", name, rule.role.empty() ? "kind" : rule.role), field);
  });
  // Files use impossible depths, and 9999 or -9999, to mean "no data". Those must not become deep water.
  constexpr double deepest_m = 9000;
  for (chart::Feature& feature : sheet.features) {
    if (!feature.least_depth_m) continue;
    const double value = *feature.least_depth_m;
    if (value * scale > deepest_m || std::abs(value) == 9999)
      throw InputError{Place{path}, "{} is no depth; remove the values that stand for none", value};
    feature.least_depth_m = value * scale;
  }
  if (scale != 1)
    notes.push_back(fmt::format("{}: a value of '{}' times {} is its depth in metres", path, name, scale));
}

// Reads one layer by its rule. Without a role, its features have a field `kind`, or its name is a kind.
class LayerReader {
public:
  LayerReader(OGRLayerH layer, const std::string& path, std::string name, LayerRule rule)
      : place_{path},
        name_{std::move(name)},
        rule_{std::move(rule)},
        fields_{field_names(layer)},
        field_{rule_.field.empty() && !rule_.is_official ? "depth" : rule_.field} {
    if (!rule_.field.empty() && field_ != "z" && !has_field(field_)) refuse(fmt::format("has no field '{}'", field_));
    if (rule_.role.empty() && !has_field("kind")) rule_.role = own_role(name_);
    if (rule_.role.empty() && !has_field("kind")) {
      refuse(fmt::format("does not say what it holds; add --layer '{}=ROLE', where ROLE is one of {}", name_,
                         join(role_names())));
    }
  }

  void read(Row row, const Projection& projection, chart::Sheet& sheet, Names& notes) {
    const std::string role = !rule_.role.empty() ? rule_.role : own_role(row.text("kind"));
    const auto kind = kind_of_role(role);
    const std::string which = fmt::format("feature {}", OGR_F_GetFID(row.handle));
    if (!kind) {
      refuse(fmt::format("{} is of the kind '{}', which is none of {}, fish-farm", which, one_line(row.text("kind")),
                         join(chart::kind_names())));
    }
    const chart::Shape shape = at_shape(which, [&] { return row.shape(); });
    if (shape.is_empty() && rule_.is_official) refuse(which + " has no shape");
    if (shape.is_empty()) return notes.push_back(place_.describe(fmt::format("{} of '{}' has no shape", which, name_)));
    if (*kind == Kind::depth_area && shape.dimension() != 2) refuse(which + " is a depth area, but no polygon");
    if (*kind == Kind::sounding && shape.dimension() != 0) refuse(which + " is a sounding, but no point");
    for (const char* field : {"unit", "units", "uom"}) clues_.add_unit(row.text(field));

    const std::vector<chart::Shape> parts = projection.to_degrees(shape).parts();
    const std::vector<double> heights = rule_.is_official ? std::vector<double>{} : row.heights();
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const bool takes_z = heights.size() == parts.size() && (field_ == "z" || *kind == Kind::sounding);
      const auto value = value_of(row, which, takes_z ? std::optional{heights[i]} : std::nullopt);
      const bool needs_depth = *kind == Kind::sounding || (*kind == Kind::depth_area && !has_field(field_));
      if (!value && needs_depth && !rule_.is_official)
        refuse(fmt::format("{} has no depth; name the field, as in --layer '{}={}:FIELD'", which, name_, role));
      // A sounding without a depth is charted as an obstruction.
      const Kind charted = *kind == Kind::sounding && !value ? Kind::obstruction : *kind;
      (role == "fish-farm" ? sheet.fish_farms : sheet.features)
          .push_back(
              {charted, parts[i], chart::lies_under_water(*kind) ? value : std::nullopt, {}, row.text("name"), name_});
    }
  }

  void finish(const Projection& projection, chart::Sheet& sheet, Names& notes) {
    const std::string source = has_field(field_) ? field_ : "z";
    clues_.add_name(source);
    clues_.add_hint(name_);
    clues_.add_hint(projection.units());
    scale_depths(sheet, clues_, rule_, source, place_.file, notes);
  }

private:
  // The roles that a layer or a feature may give itself.
  static std::string own_role(const std::string& word) {
    const std::string role = plain_role(word);
    return chart::find_kind(role) || role == "fish-farm" ? role : "";
  }

  bool has_field(const std::string& name) const {
    return std::ranges::any_of(fields_, [&](const std::string& field) { return to_lower(field) == to_lower(name); });
  }

  chart::Shape at_shape(const std::string& which, const std::function<chart::Shape()>& read_it) const {
    try {
      return read_it();
    } catch (const Error& error) {
      refuse(fmt::format("{}: {}", which, error.what()));
    }
  }

  std::optional<double> value_of(Row row, const std::string& which, std::optional<double> z) const {
    if (rule_.fixed_depth_m) return rule_.fixed_depth_m;
    const std::string text = row.text(field_);
    const auto value = has_field(field_) ? cell_number(text) : z;
    if (!value && !text.empty())
      refuse(fmt::format("{} has the depth '{}', which is not a number", which, one_line(text)));
    return value;
  }

  [[noreturn]] void refuse(const std::string& why) const {
    throw InputError{place_,
                     "the layer '{}' ({}){} {}",
                     name_,
                     fields_.empty() ? "no fields" : "fields: " + join(fields_),
                     why.starts_with("feature") ? ":" : "",
                     why};
  }

  Place place_;
  std::string name_;
  LayerRule rule_;
  Names fields_;
  std::string field_;
  chart::DepthClues clues_;
};

// The user's rule comes first. A layer of Kartverket's that is not known may be a danger, so it counts as one.
LayerRule rule_of(OGRLayerH layer, const std::string& name, bool is_of_kartverket, LayerOptions& options,
                  Names& notes) {
  if (const auto given = options.rule_for(name)) return *given;
  const Names fields = field_names(layer);
  if (std::ranges::any_of(fields, [](const std::string& field) { return to_lower(field) == "kind"; })) return {};
  if (const auto known = kartverket_rule(name, fields)) return *known;
  if (!is_of_kartverket || kind_of_role(plain_role(name))) return {};
  if (is_kartverket_outline(name) || OGR_L_GetGeomType(layer) == wkbNone) return {.role = "ignore"};
  notes.push_back(fmt::format(
      "the layer '{0}' is not known, so boats keep clear of it; --layer '{0}=ROLE' changes that", one_line(name)));
  return {.role = "obstruction", .is_official = true};
}

Dataset open_layers(const std::string& path, const std::string& extension) {
  // With a schema, GDAL would fetch what that names, and leave out the layers that it does not understand.
  if (extension == "gml") return open_dataset(path, "GML", {"XSD=/vsimem/none", "DOWNLOAD_SCHEMA=NO", "WRITE_GFS=NO"});
  return open_dataset(path, extension == "shp"    ? "ESRI Shapefile"
                            : extension == "gpkg" ? "GPKG"
                            : extension == "gdb"  ? "OpenFileGDB"
                                                  : "GeoJSON");
}

}  // namespace

std::vector<chart::Sheet> read_layers(const std::string& path, LayerOptions& options, Names& notes) {
  const GdalErrors errors{path, notes};
  const std::string extension = extension_of(path);
  std::optional<MemoryFile> decoded;
  bool names_no_projection = false;
  if (extension.ends_with("json")) {
    std::string text = decode_text(at_place({path}, "cannot read it", [&] { return read_bytes(path); }), path);
    // GDAL would fetch a projection that is given as a link.
    if (text.find("\"crs\"") != std::string::npos && text.find("\"href\"") != std::string::npos)
      throw InputError{Place{path}, "its projection is a link; name it instead, such as EPSG:25833"};
    names_no_projection = text.find("\"crs\"") == std::string::npos;
    decoded.emplace("layer.geojson", std::move(text));
  }
  const Dataset dataset = open_layers(decoded ? decoded->path() : path, extension);
  errors.check();
  if (!dataset) throw InputError{Place{path}, "it is not a readable .{} file", extension};

  std::vector<OGRLayerH> layers(GDALDatasetGetLayerCount(dataset.get()));
  for (int i = 0; i < std::ssize(layers); ++i) layers[i] = GDALDatasetGetLayer(dataset.get(), i);
  const bool is_of_kartverket = std::ranges::any_of(layers, is_kartverket_depths, OGR_L_GetName);
  if (is_of_kartverket) notes.push_back(path + ": Kartverket's depth data has no buoys, beacons or fish farms");
  std::vector<chart::Sheet> sheets;
  for (OGRLayerH layer : layers) {
    const std::string name = decoded ? fs::path{path}.stem().string() : OGR_L_GetName(layer);
    const LayerRule rule = rule_of(layer, name, is_of_kartverket, options, notes);
    if (rule.role == "ignore" || (OGR_L_GetGeomType(layer) == wkbNone && !rule.is_official)) continue;
    if (rule.is_official && OGR_L_GetFeatureCount(layer, TRUE) == 0) continue;
    // GeoJSON is in degrees unless it says otherwise, but some tools write metres and say nothing.
    OGREnvelope extent;
    const bool is_in_metres = names_no_projection && OGR_L_GetExtent(layer, &extent, TRUE) == OGRERR_NONE &&
                              std::max(-extent.MinY, extent.MaxY) > 90;
    const Projection projection{path, is_in_metres ? nullptr : OGR_L_GetSpatialRef(layer), options.crs};
    LayerReader reader{layer, path, name, rule};
    chart::Sheet sheet{.source = {name, fs::path{path}.filename().string()},
                       .depths = rule.role == "deeper-than" ? Depths::nested
                                 : rule.role == "survey"    ? Depths::survey
                                                            : Depths::as_drawn};
    for_each_row(layer, [&](Row row) { reader.read(row, projection, sheet, notes); });
    errors.check();
    reader.finish(projection, sheet, notes);
    sheets.push_back(std::move(sheet));
  }
  return sheets;
}

chart::Sheet read_survey(const std::string& path, LayerOptions& options, Names& notes) {
  const std::string name = fs::path{path}.stem().string();
  const LayerRule rule = options.rule_for(name).value_or(LayerRule{.role = "survey"});
  if (rule.role == "ignore") return {.source = {name, "ignored"}};
  if (kind_of_role(rule.role) != Kind::sounding || rule.fixed_depth_m)
    throw InputError{Place{path}, "a table of soundings takes the role survey or sounding, and a column for its depth"};
  const auto read_text = [](const std::string& file) {
    const std::string bytes = read_bytes(file);
    return decode_text(bytes, file);
  };
  const std::string beside = fs::path{path}.replace_extension("prj");
  const GdalErrors errors{path, notes};
  VSIStatBufL status;
  const Projection projection{path, nullptr, VSIStatL(beside.c_str(), &status) == 0 ? read_text(beside) : options.crs};
  chart::XyzTable table = chart::parse_xyz(read_text(path), path, rule.field == "z" ? "" : rule.field);
  if (table.point_unit_m && std::abs(*table.point_unit_m - projection.unit_m().value_or(0)) > 1e-4)
    throw InputError{Place{path}, "its east and north are not in the unit of its projection, {}", projection.units()};
  chart::Sheet sheet{.source = {name, fs::path{path}.filename().string()},
                     .depths = rule.role == "survey" ? Depths::survey : Depths::as_drawn};
  sheet.features.reserve(table.points.size());
  for (std::size_t i = 0; i < table.points.size(); ++i) {
    sheet.features.push_back(
        {Kind::sounding, projection.to_degrees(chart::Shape::point(table.points[i])), table.values[i], {}, {}, name});
  }
  table.clues.add_hint(name);
  table.clues.add_hint(projection.units());
  scale_depths(sheet, table.clues, rule, rule.field.empty() ? "z" : rule.field, path, notes);
  return sheet;
}

}  // namespace lutra::import
