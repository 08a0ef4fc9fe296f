#include "s57.hpp"

#include <filesystem>

#include <fnmatch.h>
#include <ogr_api.h>
#include <zlib.h>

#include "base/error.hpp"
#include "gdal_io.hpp"
#include "s57_classes.hpp"
#include "s57_updates.hpp"

namespace lutra::import {
namespace {

namespace fs = std::filesystem;
using chart::Kind;

std::string to_upper(std::string name) {
  std::ranges::transform(name, name.begin(), [](unsigned char letter) { return std::toupper(letter); });
  return name;
}

std::string cell_name(const std::string& path) { return to_upper(fs::path{path}.stem().string()); }

// The paths of one cell's files, by their number. 0 is the base cell.
using CellFiles = std::map<int, std::string>;

// A catalogue record holds the path, two more texts, four bounds and the checksum, each ended by this.
constexpr char end_of_subfield = '\x1F';

void check_against_catalogue(const std::string& catalogue, const std::map<std::string, CellFiles>& cells,
                             const std::function<bool(const std::string&)>& is_wanted) {
  for (const std::string& record : split(read_bytes(catalogue), "\x1E")) {
    Names fields(1);
    for (const char letter : record)
      letter == end_of_subfield ? void(fields.emplace_back()) : void(fields.back() += letter);
    constexpr std::size_t head_bytes = 12;
    if (fields.size() < 8 || !record.starts_with("CD") || !fields[3].starts_with("BIN")) continue;
    std::string listed = fields[0].substr(std::min(head_bytes, fields[0].size()));
    std::ranges::replace(listed, '\\', '/');
    const auto number = to_number(extension_of(listed));
    if (!number || !is_wanted(cell_name(listed))) continue;
    const auto cell = cells.find(cell_name(listed));
    if (cell == cells.end() || !cell->second.contains(static_cast<int>(*number)))
      throw InputError{Place{catalogue}, "it lists {}, which is missing", printable(listed)};
    const std::string& path = cell->second.at(static_cast<int>(*number));
    const std::string bytes = read_bytes(path);
    const auto sum = static_cast<std::uint32_t>(crc32_z(0, as_bytes(bytes).data(), bytes.size()));
    // Producers differ on the order of its bytes.
    const Names spellings{"", fmt::format("{:08x}", sum), fmt::format("{:08x}", __builtin_bswap32(sum))};
    if (!contains(spellings, to_lower(fields[7])))
      throw InputError{Place{path}, "it is damaged: its checksum is not the one in the catalogue"};
  }
}

// The fields of the record that says which edition a cell is, and what it is measured in.
std::map<std::string, std::string> identity_of(const Dataset& cell, const std::string& path) {
  OGRLayerH layer = cell ? GDALDatasetGetLayerByName(cell.get(), "DSID") : nullptr;
  if (layer == nullptr) throw InputError{Place{path}, "it is not an S-57 file; an encrypted (S-63) one cannot be read"};
  std::map<std::string, std::string> fields;
  for_each_row(layer, [&](Row row) {
    for (const std::string& name : field_names(layer)) fields[name] = row.text(name);
  });
  return fields;
}

std::map<std::string, std::string> identity_alone(const std::string& path, Names& notes) {
  const GdalErrors errors{path, notes};
  const MemoryFile file{"alone.000", read_bytes(path)};
  auto identity = identity_of(open_dataset(file.path(), "S57", {"UPDATES=IGNORE"}), path);
  errors.check();
  if (identity["DSID_EDTN"] == "0") {
    throw InputError{Place{path}, "its producer has cancelled the cell; leave it out with --without {}",
                     cell_name(path)};
  }
  return identity;
}

// The base cell and the updates that it does not yet hold, in order.
Names files_to_apply(const CellFiles& files, Names& notes) {
  const std::string& last = files.rbegin()->second;
  if (!files.contains(0)) throw InputError{Place{last}, "its base cell, {}.000, is missing", cell_name(last)};
  auto base = identity_alone(files.at(0), notes);
  const int held = static_cast<int>(to_number(base["DSID_UPDN"]).value_or(0));
  Names paths{files.at(0)};
  for (int number = held + 1; number <= files.rbegin()->first; ++number) {
    if (!files.contains(number))
      throw InputError{Place{last}, "an update before it, {}.{:03}, is missing", cell_name(last), number};
    auto update = identity_alone(files.at(number), notes);
    if (update["DSID_EDTN"] != base["DSID_EDTN"] || to_number(update["DSID_UPDN"]) != number) {
      throw InputError{Place{files.at(number)},
                       "it is update {} of edition {}, where update {} of edition {} is due",
                       update["DSID_UPDN"],
                       update["DSID_EDTN"],
                       number,
                       base["DSID_EDTN"]};
    }
    if (cell_name(update["DSID_DSNM"]) != cell_name(base["DSID_DSNM"]))
      throw InputError{Place{files.at(number)}, "it is an update of another cell, {}", printable(update["DSID_DSNM"])};
    paths.push_back(files.at(number));
  }
  return paths;
}

// Such an area often has no name, but only a note of the rule that closes it.
std::string name_of_closed_area(Row row) {
  constexpr std::size_t long_enough = 60;
  for (const char* attribute : {"OBJNAM", "INFORM"}) {
    if (const std::string text = row.text(attribute); !text.empty()) return text.substr(0, text.find(' ', long_enough));
  }
  return fmt::format("restricted area {}", row.text("RCID"));
}

// Gathers the objects of one cell.
class ObjectReader {
public:
  ObjectReader(const std::string& path, chart::Sheet& sheet) : place_{path}, sheet_{sheet} {}

  void read(const std::string& object_class, Row row, bool is_damaged) {
    if (object_class == "M_UNIT" && !contains(Names{"", "1"}, row.text("DUNITS")))
      throw InputError{place_, "some of its depths are not in metres, as those of an ENC must be"};
    auto feature = feature_of(object_class, row);
    const bool is_coverage = object_class == "M_COVR" && row.text("CATCOV") == "1";
    const bool is_kept_out = is_closed(object_class, row);
    if (!feature && !is_coverage && !is_kept_out) return;
    const chart::Shape shape = row.shape();
    // GDAL gives what it could put together of a broken shape, with a warning.
    if (shape.is_empty() || is_damaged) {
      throw InputError{place_, "the shape of {} {} is damaged, so the cell may hide a danger", object_class,
                       row.text("RCID")};
    }
    if (is_coverage) covered_.push_back(shape.mended());
    if (is_kept_out) sheet_.features.push_back({Kind::keep_out, shape, {}, {}, name_of_closed_area(row), object_class});
    if (!feature || (feature->kind == Kind::depth_area && shape.dimension() != 2)) return;
    feature->shape = shape;
    (object_class == "MARCUL"       ? sheet_.fish_farms
     : belongs_ashore(object_class) ? ashore_
                                    : sheet_.features)
        .push_back(std::move(*feature));
  }

  void finish() {
    sheet_.coverage = chart::Shape::union_of(covered_);
    std::vector<chart::Shape> land;
    for (const chart::Feature& feature : sheet_.features) {
      if (feature.kind == Kind::land) land.push_back(feature.shape.mended().areas());
    }
    const chart::Shape all_land = chart::Shape::union_of(land);
    for (chart::Feature& feature : ashore_) {
      constexpr double around_deg = 1e-4;
      const chart::Shape near = all_land.cropped(feature.shape.bounds().grown(around_deg)).mended();
      if (!feature.shape.mended().minus(near).is_empty()) sheet_.features.push_back(std::move(feature));
    }
  }

private:
  Place place_;
  chart::Sheet& sheet_;
  std::vector<chart::Shape> covered_;
  std::vector<chart::Feature> ashore_;
};

chart::Sheet read_cell(const std::string& name, const CellFiles& files, Names& notes) {
  const Names paths = files_to_apply(files, notes);
  auto latest = identity_alone(paths.back(), notes);
  const MemoryFile file{"cell.000", updated_cell(paths)};
  GdalErrors errors{paths.front(), notes};
  const Dataset cell = open_dataset(
      file.path(), "S57",
      {"UPDATES=IGNORE", "SPLIT_MULTIPOINT=ON", "ADD_SOUNDG_DEPTH=ON", "RECODE_BY_DSSI=ON", "LIST_AS_STRING=ON"});
  auto identity = identity_of(cell, paths.front());
  errors.check();
  if (identity["DSPM_HDAT"] != "2" || identity["DSPM_DUNI"] != "1")
    throw InputError{Place{paths.front()}, "it is not in WGS 84 and metres, as an ENC must be"};

  chart::Sheet sheet{.source = {name,
                                fmt::format("edition {}, update {}, issued {}", latest["DSID_EDTN"],
                                            latest["DSID_UPDN"], latest["DSID_ISDT"]),
                                static_cast<int>(to_number(identity["DSPM_CSCL"]).value_or(0))}};
  ObjectReader reader{paths.front(), sheet};
  for (int i = 0; i < GDALDatasetGetLayerCount(cell.get()); ++i) {
    OGRLayerH layer = GDALDatasetGetLayer(cell.get(), i);
    // Inland cells have classes of their own, with the same names in lower case.
    const std::string object_class = to_upper(OGR_L_GetName(layer));
    for_each_row(layer, [&](Row row) { reader.read(object_class, row, errors.take_shape_warning()); });
  }
  errors.check();
  reader.finish();
  if (sheet.coverage.is_empty() || sheet.source.scale <= 0)
    throw InputError{Place{paths.front()}, "it does not say what it covers, or at what scale"};
  return sheet;
}

void open_areas(std::vector<chart::Sheet>& sheets, const std::string& pattern) {
  std::size_t opened = 0;
  for (chart::Sheet& sheet : sheets) {
    opened += std::erase_if(sheet.features, [&](const chart::Feature& feature) {
      return feature.kind == Kind::keep_out && fnmatch(pattern.c_str(), feature.name.c_str(), FNM_CASEFOLD) == 0;
    });
  }
  if (opened == 0) throw InputError{"--may-enter: no closed area is called '{}'", pattern};
}

void note_closed_areas(const chart::Sheet& sheet, Names& notes) {
  std::set<std::string> names;
  for (const chart::Feature& feature : sheet.features) {
    if (feature.kind == Kind::keep_out) names.insert(one_line(feature.name));
  }
  for (const std::string& name : names)
    notes.push_back(fmt::format("{}: closed to entry: {}", sheet.source.name, name));
}

}  // namespace

std::vector<chart::Sheet> read_cells(const SourceFiles& files, const CellOptions& options, Names& notes) {
  const auto is_wanted = [&](const std::string& name) {
    return std::ranges::none_of(options.left_out, [&](const std::string& other) { return cell_name(other) == name; });
  };
  std::map<std::string, CellFiles> cells;
  for (const std::string& path : files.cell_files) {
    if (!is_wanted(cell_name(path))) continue;
    const auto [other, is_new] = cells[cell_name(path)].emplace(std::stoi(extension_of(path)), path);
    if (!is_new && read_bytes(path) != read_bytes(other->second))
      throw InputError{Place{path}, "it differs from {}; give only one edition of a cell", other->second};
  }
  for (const std::string& catalogue : files.catalogues) check_against_catalogue(catalogue, cells, is_wanted);
  for (const std::string& catalogue : files.nearby_catalogues)
    check_against_catalogue(catalogue, cells, [&](const std::string& name) { return cells.contains(name); });
  std::vector<chart::Sheet> sheets;
  sheets.reserve(cells.size());
  for (const auto& [name, cell] : cells) sheets.push_back(read_cell(name, cell, notes));
  for (const std::string& pattern : options.may_enter) open_areas(sheets, pattern);
  for (const chart::Sheet& sheet : sheets) note_closed_areas(sheet, notes);
  return sheets;
}

}  // namespace lutra::import
