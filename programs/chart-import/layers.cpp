#include "layers.hpp"

#include <filesystem>

#include <fnmatch.h>
#include <ogr_api.h>

#include "base/error.hpp"
#include "base/table.hpp"
#include "base/text_file.hpp"
#include "chart/xyz.hpp"
#include "gdal_io.hpp"
#include "projection.hpp"
#include "sources.hpp"

namespace lutra::import {
namespace {

namespace fs = std::filesystem;
using chart::Kind;
using Depths = chart::Sheet::Depths;

std::optional<Kind> kind_of(const std::string& role) {
  return role == "deeper-than" ? Kind::depth_area : role == "survey" ? Kind::sounding : chart::find_kind(role);
}

std::optional<LayerRule> rule_for(const std::string& layer, LayerOptions& options) {
  for (LayerRule& rule : options.rules) {
    if (fnmatch(rule.pattern.c_str(), layer.c_str(), FNM_CASEFOLD) != 0) continue;
    rule.is_used = true;
    return rule;
  }
  return std::nullopt;
}

// Reads one layer by its rule. Without one, its features have a field `kind`, or its name is a kind.
class LayerReader {
public:
  LayerReader(OGRLayerH layer, const std::string& path, std::string name, LayerRule rule)
      : place_{path}, name_{std::move(name)}, rule_{std::move(rule)}, fields_{field_names(layer)} {
    is_height_ = rule_.depth.starts_with('-') && !to_number(rule_.depth);
    field_ = rule_.depth.empty() ? "depth" : rule_.depth.substr(is_height_ ? 1 : 0);
    const bool is_named = !rule_.depth.empty() && !to_number(rule_.depth) && field_ != "z";
    if (is_named && !has_field(field_)) refuse(fmt::format("has no field '{}'", field_));
    if (rule_.role.empty() && !has_field("kind") && !kind_of(name_)) {
      refuse(fmt::format("does not say what it holds; add --layer '{}=ROLE', where ROLE is one of {}", name_,
                         join(role_names())));
    }
  }

  void read(Row row, const Projection& projection, chart::Sheet& sheet, Names& notes) const {
    const std::string role = !rule_.role.empty() ? rule_.role : has_field("kind") ? row.text("kind") : name_;
    const auto kind = chart::find_kind(role) ? chart::find_kind(role) : kind_of(rule_.role);
    const std::string which = fmt::format("feature {}", OGR_F_GetFID(row.handle));
    if (!kind)
      refuse(
          fmt::format("{} is of the kind '{}', which is none of {}", which, one_line(role), join(chart::kind_names())));
    const chart::Shape shape = at_shape(which, [&] { return row.shape(); });
    if (shape.is_empty()) return notes.push_back(place_.describe(fmt::format("{} of '{}' has no shape", which, name_)));
    if (*kind == Kind::depth_area && shape.dimension() != 2) refuse(which + " is a depth area, but no polygon");
    if (*kind == Kind::sounding && shape.dimension() != 0) refuse(which + " is a sounding, but no point");

    const std::vector<chart::Shape> parts = projection.to_degrees(shape).parts();
    const std::vector<double> heights = row.heights();
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const bool takes_z = heights.size() == parts.size() && (field_ == "z" || *kind == Kind::sounding);
      const auto depth_m = depth_of(row, which, takes_z ? std::optional{heights[i]} : std::nullopt);
      if (!depth_m && (*kind == Kind::sounding || (*kind == Kind::depth_area && !has_field(field_))))
        refuse(fmt::format("{} has no depth; name the field, as in --layer '{}={}:FIELD'", which, name_, role));
      sheet.features.push_back(
          {*kind, parts[i], chart::lies_under_water(*kind) ? depth_m : std::nullopt, {}, row.text("name"), name_});
    }
  }

private:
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

  std::optional<double> depth_of(Row row, const std::string& which, std::optional<double> z) const {
    if (const auto fixed_m = to_number(rule_.depth)) return fixed_m;
    const std::string text = row.text(field_);
    const auto value = has_field(field_) ? cell_number(text) : z;
    if (!value && !text.empty())
      refuse(fmt::format("{} has the depth '{}', which is not a number", which, one_line(text)));
    return value && is_height_ ? -*value : value;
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
  bool is_height_ = false;
};

// Depths far outside the Earth's are a file's way of saying that it has none.
void check_depths(const chart::Sheet& sheet, const std::string& path, Names& notes) {
  constexpr double deepest_m = 9000;
  std::size_t above = 0;
  for (const chart::Feature& feature : sheet.features) {
    if (feature.least_depth_m > deepest_m)
      throw InputError{Place{path}, "{} m is no depth; remove the values that stand for none", *feature.least_depth_m};
    above += feature.least_depth_m.value_or(0) < 0 ? 1 : 0;
  }
  if (2 * above <= sheet.features.size()) return;
  notes.push_back(
      fmt::format("{}: most depths are negative, which means dry ground; if they are heights, put a minus "
                  "before the field, as in --layer '{}=survey:-z'",
                  path, sheet.source.name));
}

}  // namespace

Names role_names() {
  Names names = chart::kind_names();
  names.insert(names.end(), {"deeper-than", "survey", "ignore"});
  return names;
}

LayerRule LayerRule::parse(const std::string& text) {
  const std::size_t equals = text.rfind('=');
  const Names words = equals == std::string::npos ? Names{} : split(text.substr(equals + 1), ":");
  if (words.empty() || words.size() > 2) throw InputError{"--layer: '{}' is not NAME=ROLE or NAME=ROLE:DEPTH", text};
  const std::string role = join(split(to_lower(words[0]), " _"), "-");
  if (!contains(role_names(), role))
    throw InputError{"--layer: '{}' is none of {}{}", words[0], join(role_names()), suggestion(role, role_names())};
  return {std::string{trim(text.substr(0, equals))}, role, words.size() == 2 ? words[1] : ""};
}

std::vector<chart::Sheet> read_layers(const std::string& path, LayerOptions& options, Names& notes) {
  const Complaints complaints{path, notes};
  const std::string extension = extension_of(path);
  const char* driver = extension == "shp" ? "ESRI Shapefile" : extension == "gpkg" ? "GPKG" : "GeoJSON";
  std::optional<MemoryFile> decoded;
  bool names_no_projection = false;
  if (extension.ends_with("json")) {
    std::string text = at_place({path}, "cannot read it", [&] { return decode_text(read_bytes(path)); });
    // GDAL would fetch a projection that is given as a link.
    if (text.find("\"crs\"") != std::string::npos && text.find("\"href\"") != std::string::npos)
      throw InputError{Place{path}, "its projection is a link; name it instead, such as EPSG:25833"};
    names_no_projection = text.find("\"crs\"") == std::string::npos;
    decoded.emplace("layer.geojson", std::move(text));
  }
  const Dataset dataset = open_dataset(decoded ? decoded->path() : path, driver);
  complaints.check();
  if (!dataset) throw InputError{Place{path}, "it is not a readable {} file", driver};

  std::vector<chart::Sheet> sheets;
  for (int i = 0; i < GDALDatasetGetLayerCount(dataset.get()); ++i) {
    OGRLayerH layer = GDALDatasetGetLayer(dataset.get(), i);
    const std::string name = decoded ? fs::path{path}.stem().string() : OGR_L_GetName(layer);
    const LayerRule rule = rule_for(name, options).value_or(LayerRule{});
    if (rule.role == "ignore" || OGR_L_GetGeomType(layer) == wkbNone) continue;
    // GeoJSON is in degrees unless it says otherwise, but some tools write metres and say nothing.
    OGREnvelope extent;
    const bool is_in_metres = names_no_projection && OGR_L_GetExtent(layer, &extent, TRUE) == OGRERR_NONE &&
                              std::max(-extent.MinY, extent.MaxY) > 90;
    const Projection projection{path, is_in_metres ? nullptr : OGR_L_GetSpatialRef(layer), options.crs};
    const LayerReader reader{layer, path, name, rule};
    chart::Sheet sheet{.source = {name, fs::path{path}.filename().string()},
                       .depths = rule.role == "deeper-than" ? Depths::nested
                                 : rule.role == "survey"    ? Depths::survey
                                                            : Depths::as_drawn};
    for_each_row(layer, [&](Row row) { reader.read(row, projection, sheet, notes); });
    complaints.check();
    check_depths(sheet, path, notes);
    sheets.push_back(std::move(sheet));
  }
  return sheets;
}

chart::Sheet read_survey(const std::string& path, LayerOptions& options, Names& notes) {
  const std::string name = fs::path{path}.stem().string();
  const LayerRule rule = rule_for(name, options).value_or(LayerRule{.role = "survey"});
  if (rule.role == "ignore") return {.source = {name, "ignored"}};
  if (kind_of(rule.role) != Kind::sounding || !contains(Names{"", "z", "-z"}, rule.depth))
    throw InputError{Place{path}, "a table of soundings takes the role survey or sounding, and the depth z or -z"};
  const fs::path beside = fs::path{path}.replace_extension("prj");
  const Complaints complaints{path, notes};
  const Projection projection{path, nullptr, fs::exists(beside) ? read_text_file(beside) : options.crs};
  chart::Sheet sheet{.source = {name, fs::path{path}.filename().string()},
                     .depths = rule.role == "survey" ? Depths::survey : Depths::as_drawn};
  const std::string text = at_place({path}, "cannot read it", [&] { return decode_text(read_bytes(path)); });
  for (const auto& [point, depth_m] : chart::parse_xyz(text, path)) {
    sheet.features.push_back({Kind::sounding,
                              projection.to_degrees(chart::Shape::point(point)),
                              rule.depth == "-z" ? -depth_m : depth_m,
                              {},
                              {},
                              name});
  }
  check_depths(sheet, path, notes);
  return sheet;
}

}  // namespace lutra::import
