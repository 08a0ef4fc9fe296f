#include "chart/chart.hpp"

#include "base/error.hpp"
#include "base/format_mark.hpp"
#include "storage/digest.hpp"
#include "storage/file.hpp"

namespace lutra::chart {
namespace {

using storage::Database;

constexpr std::int64_t application_id = 0x4C555443;  // "LUTC"

Database open(const std::filesystem::path& file) {
  const Place place{file.string()};
  if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored))
    throw InputError{place, "there is no such chart file"};
  if (!Chart::is_chart_file(file)) throw InputError{place, "it is not a Lutra chart; `lutra chart import` makes one"};
  Database database = Database::read_only(file);
  Format{"chart", Chart::format_version}.check(file, database.pragma("user_version"));
  return database;
}

void create_tables(Database& database) {
  database.execute(fmt::format("pragma application_id = {}", application_id));
  database.execute(fmt::format("pragma user_version = {}", Chart::format_version));
  database.execute("create table chart (origin_lat_rad real, origin_lon_rad real, coverage blob, digest text)");
  database.execute("create table sources (name text, edition text, scale integer)");
  database.execute(
      "create table features (id integer primary key, kind text, least_depth_m real, most_depth_m real, name text, "
      "layer text, shape blob)");
  for (const char* index : {"feature_boxes", "sounding_boxes"})
    database.execute(fmt::format("create virtual table {} using rtree(id, west, east, south, north)", index));
}

void insert_features(Database& database, const std::vector<Feature>& features) {
  auto row = database.query("insert into features values (?, ?, ?, ?, ?, ?, ?)");
  auto feature_box = database.query("insert into feature_boxes values (?, ?, ?, ?, ?)");
  auto sounding_box = database.query("insert into sounding_boxes values (?, ?, ?, ?, ?)");
  std::int64_t id = 0;
  for (const Feature& feature : features) {
    const Box box = feature.shape.bounds();
    row.run(++id, name_of(feature.kind), feature.least_depth_m, feature.most_depth_m, feature.name, feature.layer,
            feature.shape.wkb());
    (feature.kind == Kind::sounding ? sounding_box : feature_box)
        .run(id, box.low.east, box.high.east, box.low.north, box.high.north);
  }
}

// A kind that this release does not know is treated as a keep-out area.
Kind stored_kind(const std::string& name) { return find_kind(name).value_or(Kind::keep_out); }

}  // namespace

// By the header alone, so that a damaged chart still counts as one.
bool Chart::is_chart_file(const std::filesystem::path& file) {
  constexpr std::size_t id_offset = 68;
  if (!std::filesystem::is_regular_file(file)) return false;
  return to_hex(storage::File{file, storage::File::Mode::read}.read_at(id_offset, 4)) ==
         fmt::format("{:x}", application_id);
}

Chart::Chart(const std::filesystem::path& file) : database_{open(file)} {
  auto row = database_.query("select origin_lat_rad, origin_lon_rad, digest from chart");
  if (!row.next()) throw InputError{Place{file.string()}, "the chart is damaged"};
  plane_ = {{row.real(0), row.real(1)}};
  digest_ = row.text(2);
}

Chart::Chart(const Contents& contents) : database_{Database::in_memory()}, plane_{contents.plane} {
  database_.transaction([&] {
    create_tables(database_);
    database_.execute("insert into chart values (?, ?, ?, '')", plane_.origin.lat_rad, plane_.origin.lon_rad,
                      contents.coverage.wkb());
    for (const Source& source : contents.sources)
      database_.execute("insert into sources values (?, ?, ?)", source.name, source.edition, source.scale);
    insert_features(database_, contents.features);
  });
  digest_ = to_hex(storage::sha256(database_.image())).substr(0, 32);
  database_.execute("update chart set digest = ?", digest_);
}

void Chart::save(const std::filesystem::path& file) const { storage::replace_file(file, database_.image()); }

Shape Chart::coverage() const {
  auto row = database_.query("select coverage from chart");
  return row.next() ? Shape::from_wkb(row.blob(0)) : Shape{};
}

std::vector<Source> Chart::sources() const {
  std::vector<Source> sources;
  for (auto row = database_.query("select name, edition, scale from sources order by rowid"); row.next();)
    sources.push_back({row.text(0), row.text(1), static_cast<int>(row.integer(2))});
  return sources;
}

std::map<Kind, std::size_t> Chart::counts() const {
  std::map<Kind, std::size_t> counts;
  for (auto row = database_.query("select kind, count(*) from features group by kind"); row.next();)
    counts[stored_kind(row.text(0))] += row.integer(1);
  return counts;
}

std::vector<Feature> Chart::features_in(const Box& box) const { return select("feature_boxes", box, HUGE_VAL); }

std::vector<Feature> Chart::soundings_in(const Box& box, double shallower_than_m) const {
  return select("sounding_boxes", box, shallower_than_m);
}

std::vector<Feature> Chart::select(const char* index, const Box& box, double shallower_than_m) const {
  auto row = database_.query(
      fmt::format("select kind, shape, least_depth_m, most_depth_m, name, layer from {} cross join features using (id) "
                  "where east >= ? and west <= ? and north >= ? and south <= ? "
                  "and (least_depth_m is null or least_depth_m < ?) order by id",
                  index),
      box.low.east, box.high.east, box.low.north, box.high.north, shallower_than_m);
  std::vector<Feature> features;
  while (row.next()) {
    features.push_back({stored_kind(row.text(0)), Shape::from_wkb(row.blob(1)), row.real_or_null(2),
                        row.real_or_null(3), row.text(4), row.text(5)});
  }
  return features;
}

std::string summarise(const Chart& chart) {
  const Shape coverage = chart.coverage();
  const Box box = coverage.is_empty() ? Box{{}, {}} : coverage.bounds();
  std::string text = fmt::format("Covers {:.1f} km², within {:.1f} by {:.1f} km round {}\n", coverage.area_m2() / 1e6,
                                 box.span().east / 1000, box.span().north / 1000,
                                 format_position(chart.plane().to_position(box.middle())));
  for (const auto& [name, edition, scale] : chart.sources())
    text += fmt::format("Source: {} ({}{})\n", one_line(name), one_line(edition),
                        scale > 0 ? fmt::format(", 1:{}", scale) : "");
  for (const auto& [kind, count] : chart.counts()) text += fmt::format("{:>8} {}\n", count, name_of(kind));
  return text;
}

}  // namespace lutra::chart
