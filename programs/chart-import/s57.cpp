#include "s57.hpp"

#include <filesystem>
#include <list>

#include <ogr_api.h>
#include <zlib.h>

#include "base/error.hpp"
#include "gdal_io.hpp"

namespace lutra::import {
namespace {

namespace fs = std::filesystem;
using chart::Kind;

std::optional<Kind> kind_of_class(const std::string& name) {
  static const std::map<Kind, Names> classes{
      {Kind::depth_area, {"DEPARE", "DRGARE", "UNSARE"}},
      {Kind::land, {"LNDARE"}},
      {Kind::sounding, {"SOUNDG"}},
      {Kind::structure, split("SLCONS, PONTON, HULKES, FLODOC, PILPNT, PYLONS, MORFAC, MARCUL, FSHFAC, OFSPLF, "
                              "CAUSWY, DAMCON, GATCON, OILBAR")},
      {Kind::buoy, {"BOYCAR", "BOYINB", "BOYISD", "BOYLAT", "BOYSAW", "BOYSPP", "LITFLT", "LITVES"}},
      {Kind::beacon, {"BCNCAR", "BCNISD", "BCNLAT", "BCNSAW", "BCNSPP"}},
      {Kind::light, {"LIGHTS"}},
      {Kind::rock, {"UWTROC"}},
      {Kind::wreck, {"WRECKS"}},
      {Kind::obstruction, {"OBSTRN"}}};
  for (const auto& [kind, names] : classes) {
    if (contains(names, name)) return kind;
  }
  return std::nullopt;
}

std::string cell_name(const std::string& path) {
  std::string name = fs::path{path}.stem().string();
  std::ranges::transform(name, name.begin(), [](unsigned char letter) { return std::toupper(letter); });
  return name;
}

// The paths of one cell's files, by their number. 0 is the base cell.
using CellFiles = std::map<int, std::string>;

// A catalogue record holds the path, two more texts, four bounds and the checksum, each ended by this.
constexpr char end_of_field = '\x1F';

void check_against_catalogue(const std::string& catalogue, const std::map<std::string, CellFiles>& cells,
                             const std::function<bool(const std::string&)>& is_wanted) {
  for (const std::string& record : split(read_bytes(catalogue), "\x1E")) {
    Names fields(1);
    for (const char letter : record)
      letter == end_of_field ? void(fields.emplace_back()) : void(fields.back() += letter);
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
  const Complaints complaints{path, notes};
  const MemoryFile file{"alone.000", read_bytes(path)};
  auto identity = identity_of(open_dataset(file.path(), "S57", {"UPDATES=IGNORE"}), path);
  complaints.check();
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
    paths.push_back(files.at(number));
  }
  return paths;
}

void read_class(OGRLayerH layer, Kind kind, chart::Sheet& sheet, Names& notes) {
  const std::string name = OGR_L_GetName(layer);
  for_each_row(layer, [&](Row row) {
    chart::Feature feature{kind,
                           row.shape(),
                           to_number(row.text(kind == Kind::depth_area ? "DRVAL1"
                                              : kind == Kind::sounding ? "DEPTH"
                                                                       : "VALSOU")),
                           to_number(row.text("DRVAL2")),
                           row.text("OBJNAM"),
                           name};
    if (feature.shape.is_empty()) {
      notes.push_back(fmt::format("{}: {} {} has no shape, so {} is NOT on the chart", sheet.source.name, name,
                                  row.text("RCID"), feature.describe()));
    } else if (kind != Kind::depth_area || feature.shape.dimension() == 2) {
      sheet.features.push_back(std::move(feature));
    }
  });
}

chart::Sheet read_cell(const std::string& name, const CellFiles& files, Names& notes) {
  // GDAL applies only updates that lie beside the cell and count from 1, and stops without a word at a gap.
  const Names paths = files_to_apply(files, notes);
  std::list<MemoryFile> copies;
  for (const std::string& path : paths) copies.emplace_back(fmt::format("cell.{:03}", copies.size()), read_bytes(path));
  const Complaints complaints{paths.front(), notes};
  const Dataset cell =
      open_dataset(copies.front().path(), "S57",
                   {"UPDATES=APPLY", "SPLIT_MULTIPOINT=ON", "ADD_SOUNDG_DEPTH=ON", "RECODE_BY_DSSI=ON"});
  auto identity = identity_of(cell, paths.front());
  complaints.check();
  if (paths.size() > 1 && to_number(identity["DSID_UPDN"]) != files.rbegin()->first)
    throw InputError{Place{paths.back()}, "the update cannot be applied"};
  if (identity["DSPM_HDAT"] != "2" || identity["DSPM_DUNI"] != "1")
    throw InputError{Place{paths.front()}, "it is not in WGS 84 and metres, as an ENC must be"};

  chart::Sheet sheet{.source = {name,
                                fmt::format("edition {}, update {}, issued {}", identity["DSID_EDTN"],
                                            identity["DSID_UPDN"], identity["DSID_ISDT"]),
                                static_cast<int>(to_number(identity["DSPM_CSCL"]).value_or(0))}};
  std::vector<chart::Shape> covered;
  for (int i = 0; i < GDALDatasetGetLayerCount(cell.get()); ++i) {
    OGRLayerH layer = GDALDatasetGetLayer(cell.get(), i);
    if (const auto kind = kind_of_class(OGR_L_GetName(layer))) read_class(layer, *kind, sheet, notes);
    if (OGR_L_GetName(layer) != std::string{"M_COVR"}) continue;
    for_each_row(layer, [&](Row row) {
      if (row.text("CATCOV") == "1") covered.push_back(row.shape().mended());
    });
  }
  complaints.check();
  sheet.coverage = chart::Shape::union_of(covered);
  if (sheet.coverage.is_empty() || sheet.source.scale <= 0)
    throw InputError{Place{paths.front()}, "it does not say what it covers, or at what scale"};
  return sheet;
}

}  // namespace

std::vector<chart::Sheet> read_cells(const SourceFiles& files, const Names& left_out, Names& notes) {
  const auto is_wanted = [&](const std::string& name) {
    return std::ranges::none_of(left_out, [&](const std::string& other) { return cell_name(other) == name; });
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
  return sheets;
}

}  // namespace lutra::import
