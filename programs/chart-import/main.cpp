#include <CLI/CLI.hpp>
#include <gdal.h>
#include <ogr_srs_api.h>

#include "base/error.hpp"
#include "base/output_name.hpp"
#include "chart/xyz.hpp"
#include "layers.hpp"
#include "s57.hpp"

namespace lutra::import {
namespace {

struct Flags {
  Names sources;
  std::string out;
  Names layers;
  std::string crs;
  CellOptions cells;
  std::optional<double> max_gap_m;
};

// A mistyped -o must not overwrite a source or a plan database.
void refuse_to_replace_other_files(const std::string& out) {
  if (std::error_code ignored; !std::filesystem::exists(out, ignored) || std::filesystem::file_size(out, ignored) == 0)
    return;
  if (!chart::Chart::is_chart_file(out)) throw InputError{Place{out}, "it is not a chart, so it is not replaced"};
}

void import_chart(const Flags& flags, Names& notes) {
  refuse_to_replace_other_files(flags.out);
  choose_format(flags.out, {{"chart", {".chart", ".db", ".sqlite"}}});
  LayerOptions options{.crs = flags.crs};
  std::ranges::transform(flags.layers, std::back_inserter(options.rules), LayerRule::parse);
  GDALAllRegister();
  OSRSetPROJEnableNetwork(FALSE);

  const SourceFiles files = find_sources(flags.sources);
  std::vector<chart::Sheet> sheets = read_cells(files, flags.cells, notes);
  for (const std::string& path : files.layer_files)
    std::ranges::move(read_layers(path, options, notes), std::back_inserter(sheets));
  std::size_t soundings = 0;
  for (const std::string& path : files.xyz_files) {
    soundings += sheets.emplace_back(read_survey(path, options, notes)).features.size();
    if (soundings > chart::max_soundings)
      throw InputError{Place{path}, "with it the tables hold over {} soundings", chart::max_soundings};
  }
  for (const LayerRule& rule : options.rules) {
    if (!rule.is_used) throw InputError{"--layer: no layer is called '{}'", rule.pattern};
  }
  const chart::Chart chart{chart::assemble(std::move(sheets), flags.max_gap_m, notes)};
  if (!chart.counts().contains(chart::Kind::depth_area))
    notes.emplace_back("the chart has no depth areas, so none of its water is safe");
  chart.save(flags.out);
  fmt::print("{}", chart::summarise(chart));
}

int run(int argc, char** argv, Names& notes) {
  Flags flags;
  CLI::App app{"Makes a chart of all its sources, in place of any that is there", "lutra chart import"};
  app.footer(fmt::format(
      "ROLE is one of {}.\nDEPTH is a field, +FIELD for depths, -FIELD for heights, or a number; by default the field "
      "'depth'.\nUNIT is m, dm, cm, ft or fathoms.\n\nExamples:\n  lutra chart import ENC_ROOT keep-out.geojson -o "
      "harbour.chart\n  lutra "
      "chart import maps --layer land=land --layer 'seabed*=deeper-than:depth' -o fjord.chart",
      join(role_names())));
  app.add_option("SOURCE", flags.sources,
                 "S-57 cells, shapefiles, GeoPackage, GeoJSON, GML, FileGDB or .xyz; or folders and .zip files of them")
      ->required();
  app.add_option("-o,--out", flags.out, "The chart file")->required()->type_name("CHART");
  app.add_option("--layer", flags.layers, "What the layers of that name or pattern hold; may be repeated")
      ->allow_extra_args(false)
      ->type_name("NAME=ROLE[:DEPTH[:UNIT]]");
  app.add_option("--crs", flags.crs, "The projection of sources that name none")->type_name("EPSG:N");
  app.add_option("--without", flags.cells.left_out, "S-57 cells to leave out")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->type_name("A,B");
  app.add_option("--may-enter", flags.cells.may_enter,
                 "Opens the cells' closed areas of that name or pattern, where you have leave; may be repeated")
      ->allow_extra_args(false)
      ->type_name("NAME");
  app.add_option("--max-gap", flags.max_gap_m, "Soundings farther apart vouch for nothing between them")
      ->check(CLI::PositiveNumber.description(""))
      ->type_name("M");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  import_chart(flags, notes);
  return 0;
}

}  // namespace
}  // namespace lutra::import

int main(int argc, char** argv) {
  lutra::Names notes;
  std::string failure;
  int code = 2;
  try {
    code = lutra::import::run(argc, argv, notes);
  } catch (const std::exception& error) {
    failure = error.what();
  }
  for (const std::string& note : notes) std::fprintf(stderr, "note: %s\n", note.c_str());
  if (!failure.empty()) std::fprintf(stderr, "lutra: %s\n", failure.c_str());
  return code;
}
