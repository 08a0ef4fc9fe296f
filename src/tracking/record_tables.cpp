#include <algorithm>

#include "base/error.hpp"
#include "base/table.hpp"
#include "base/time.hpp"
#include "tracking/records.hpp"

namespace lutra::tracking {
namespace {

using Renamings = std::map<std::string, std::string>;

// "TOA (s)" is toa_s.
std::string plain_name(std::string_view name) { return join(split(to_lower(name), " _-()[]"), "_"); }

Renamings parse_renamings(const Names& items) {
  const Names known =
      split("receiver, toa_s, x, y, lat, lon, tag, protocol, tag_depth_m, receiver_depth_m, snr_db, clock_error_s");
  Renamings renamings;
  for (const std::string& item : items) {
    const Names sides = split(to_lower(item), "=");
    if (sides.size() != 2) throw InputError{"--columns: '{}' is not such as x=easting", item};
    if (!contains(known, sides[0]))
      throw InputError{"--columns: '{}' is none of those that are read: {}", sides[0], join(known)};
    renamings[sides[0]] = sides[1];
  }
  return renamings;
}

// One table's rows, with their cells by column.
class Table {
public:
  Table(const std::filesystem::path& file, const Renamings& renamings) : file_{file}, renamings_{renamings} {}

  void read(const std::function<void()>& on_header, const std::function<void()>& on_row) {
    const bool has_header = read_headed_table(file_, max_bytes, name_of("receiver"), [&](const TableRow& row) {
      row_ = row;
      if (header_.empty()) {
        std::ranges::transform(row.cells, std::back_inserter(header_), plain_name);
        return on_header();
      }
      if (row.cells.size() > header_.size())
        fail("it has {} cells under {} column names; is a decimal comma not quoted?", row.cells.size(), header_.size());
      // Files that were joined repeat their header, and spreadsheets end in sums.
      if (to_lower(cell("receiver")) != name_of("receiver") && !contains(sums_, plain_name(row.cells.front())))
        on_row();
    });
    if (!has_header) fail("no line names a column '{}'; --columns receiver=NAME reads another", name_of("receiver"));
  }

  // Counts the rows without keeping them. A pipe cannot be read twice, so it counts as empty.
  std::size_t count_rows(std::size_t earlier, std::size_t most) const {
    if (std::error_code ignored; !is_regular_file(file_, ignored)) return 0;
    std::size_t rows = 0;
    read_headed_table(file_, max_bytes, name_of("receiver"), [&](const TableRow& row) {
      if (earlier + rows++ > most) throw InputError{{file_.string(), row.line}, "{}", too_many_arrivals(most)};
    });
    return rows > 0 ? rows - 1 : 0;
  }

  bool has(const std::string& column) const { return !indices_of(column).empty(); }

  void require(const std::string& column) const {
    if (!has(column))
      fail("there is no column '{}' among {}; --columns {}=NAME reads another", name_of(column), join(header_), column);
  }

  std::string_view cell(const std::string& column) const {
    const std::vector<std::size_t>& indices = indices_of(column);
    if (indices.size() > 1) fail("two columns are named '{}'", header_[indices[0]]);
    return !indices.empty() && indices[0] < row_.cells.size() ? std::string_view{row_.cells[indices[0]]}
                                                              : std::string_view{};
  }

  // Spreadsheets drop leading zeros, and add decimals.
  std::string name(const std::string& column) const {
    const std::string_view text = cell(column);
    if (text.empty()) fail("{}: it is empty", name_of(column));
    const auto number = text.find_first_not_of("0123456789.,") == std::string::npos ? cell_number(text) : std::nullopt;
    return number && *number < 1e15 && *number == std::floor(*number) ? fmt::format("{:.0f}", *number)
                                                                      : std::string{text};
  }

  std::optional<double> number(const std::string& column, double low, double high) const {
    const std::string_view text = cell(column);
    if (text.empty() || contains(missing_, to_lower(text))) return std::nullopt;
    const auto value = cell_number(text);
    if (!value) fail("{}: '{}' is not a number", name_of(column), one_line(text));
    if (*value < low || *value > high) fail("{}: {} is not from {} to {}", name_of(column), *value, low, high);
    return value;
  }

  // Seconds, or an ISO date and time.
  std::optional<double> time_s(const std::string& column) const {
    constexpr double latest_s = 1e11;
    const std::string_view text = cell(column);
    if (text.find(':') == std::string::npos) return number(column, -latest_s, latest_s);
    return at_place({file_.string(), row_.line}, name_of(column), [&] { return parse_iso_time(text); });
  }

  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) const {
    throw InputError{Place{file_.string(), row_.line}, format, std::forward<Args>(args)...};
  }

private:
  static constexpr std::size_t max_bytes = std::size_t{1} << 30;

  const std::vector<std::size_t>& indices_of(const std::string& column) const {
    const auto [found, is_new] = indices_.try_emplace(column);
    for (std::size_t i = 0; is_new && i < header_.size(); ++i) {
      if (header_[i] == plain_name(name_of(column))) found->second.push_back(i);
    }
    return found->second;
  }

  const std::string& name_of(const std::string& column) const {
    const auto renamed = renamings_.find(column);
    return renamed != renamings_.end() ? renamed->second : column;
  }

  const std::filesystem::path& file_;
  const Renamings& renamings_;
  Names missing_{"na", "n/a", "#n/a", "nan", "null"};
  Names sums_{"total", "totals", "grand_total", "sum", "totalt"};
  Names header_;
  mutable std::map<std::string, std::vector<std::size_t>> indices_;  // Of the columns asked for so far.
  TableRow row_;
};

class TableReader {
public:
  TableReader(const Names& renamed, std::size_t most) : most_{most}, renamings_{parse_renamings(renamed)} {}

  void read_receivers(const std::filesystem::path& file) {
    Table table{file, renamings_};
    table.read(
        [&] {
          if (!note_places(table)) table.fail("it needs the columns x,y or lat,lon; --columns x=NAME reads another");
        },
        [&] {
          const Site site{place_in(table), table.number("receiver_depth_m", 0, deepest_m).value_or(0)};
          if (!std::isfinite(site.place_m.length())) table.fail("the receiver has no place");
          const auto [known, is_new] = sites_.try_emplace(table.name("receiver"), site);
          if (sites_.size() > max_names) table.fail("there are over {} receivers", max_names);
          if (!is_new && (known->second.place_m - site.place_m).length() > 0)
            table.fail("the receiver '{}' is listed twice; one that moves has its place in each arrival", known->first);
        });
  }

  // Reserves the exact size, since a vector that doubles as it grows would need up to three times the memory.
  void make_room_for(const std::vector<std::filesystem::path>& files) {
    std::size_t counted = 0;
    for (const std::filesystem::path& file : files) counted += Table{file, renamings_}.count_rows(counted, most_);
    records_.arrivals.reserve(counted);
  }

  void read_arrivals(const std::filesystem::path& file) {
    Table table{file, renamings_};
    bool has_places = false;
    table.read(
        [&] {
          table.require("toa_s");
          has_places = note_places(table);
          if (!has_places && sites_.empty())
            table.fail("it has neither x,y nor lat,lon, so --receivers must give them");
          if (!records_.arrivals.empty() && table.has("tag") == records_.tags.empty())
            table.fail("either all files have a column 'tag', or none");
        },
        [&] { add_arrival(table, has_places); });
  }

  Records finish() {
    for (const auto& [column, name] : renamings_) {
      if (!contains(seen_, column)) throw InputError{"--columns: no file has a column '{}'", name};
    }
    const auto is_whole = [](const Arrival& arrival) { return arrival.time_s == std::floor(arrival.time_s); };
    if (records_.arrivals.size() >= 20 && std::ranges::all_of(records_.arrivals, is_whole))
      records_.warnings.emplace_back("every toa_s is a whole second, or 1.5 km of sound; were the decimals cut off?");
    return std::move(records_);
  }

private:
  struct Site {
    NorthEast place_m;
    double depth_m = 0;
  };

  static constexpr double deepest_m = 11000;
  static constexpr std::size_t max_names = 500'000;

  // Whether the table has places. They must be of the same kind as any before.
  bool note_places(const Table& table) {
    for (const auto& [column, name] : renamings_) {
      if (table.has(column)) seen_.push_back(column);
    }
    const bool has_degrees = table.has("lat") && table.has("lon");
    const bool has_metres = table.has("x") && table.has("y");
    if (!has_degrees && !has_metres) return false;
    if (!uses_degrees_) uses_degrees_ = has_degrees && !(has_metres && renamings_.contains("x"));
    if (*uses_degrees_ ? !has_degrees : !has_metres) table.fail("one file has x,y and another has lat,lon");
    return true;
  }

  NorthEast place_in(const Table& table) {
    constexpr double farthest_m = 1e8;
    const auto north = *uses_degrees_ ? table.number("lat", -90, 90) : table.number("y", -farthest_m, farthest_m);
    const auto east = *uses_degrees_ ? table.number("lon", -180, 360) : table.number("x", -farthest_m, farthest_m);
    if (!north || !east) return {NAN, NAN};
    if (!*uses_degrees_) return {*north, *east};
    // Loggers write zeros when they have no fix.
    if (*north == 0 && *east == 0) return {NAN, NAN};
    const Position position = Position::from_degrees(*north, *east);
    if (!records_.origin) records_.origin = position;
    return offset_between(*records_.origin, position);
  }

  // A name that is not a tag id, such as "trout 4", stays as it is.
  static std::string tag_in(const Table& table) {
    std::string name = table.name("tag");
    const auto tag = study::to_tag(name);
    if (!tag) return name;
    if (!tag->protocol.empty() || table.cell("protocol").empty()) return tag->name();
    name = fmt::format("{}-{}", table.cell("protocol"), tag->number);
    const auto whole = study::to_tag(name);
    return whole ? whole->name() : name;
  }

  void add_arrival(const Table& table, bool has_places) {
    if (records_.arrivals.size() == most_) table.fail("{}", too_many_arrivals(most_));
    const std::string receiver = table.name("receiver");
    const auto time_s = table.time_s("toa_s");
    if (!time_s) table.fail("toa_s: it is missing");
    const auto site = sites_.find(receiver);
    if (!has_places && site == sites_.end()) table.fail("the receiver '{}' is not in --receivers", one_line(receiver));

    Arrival arrival{.tag = table.has("tag") ? tags_[tag_in(table)] : 0,
                    .receiver = receivers_[receiver],
                    .time_s = *time_s,
                    .place_m = has_places ? place_in(table) : NorthEast{NAN, NAN},
                    .clock_error_s = table.number("clock_error_s", 0, 1e11).value_or(0),
                    .tag_depth_m = table.number("tag_depth_m", -10, deepest_m),
                    .snr_db = table.number("snr_db", -50, 255)};
    if (site != sites_.end() && !arrival.is_placed()) arrival.place_m = site->second.place_m;
    arrival.receiver_depth_m =
        table.number("receiver_depth_m", 0, deepest_m).value_or(site != sites_.end() ? site->second.depth_m : 0);
    if (arrival.tag >= max_names || arrival.receiver >= max_names)
      table.fail("there are over {} tags or receivers", max_names);
    records_.arrivals.push_back(arrival);
  }

  std::size_t most_;
  Renamings renamings_;
  Names seen_;
  Records records_;
  NameIndex tags_{records_.tags};
  NameIndex receivers_{records_.receivers};
  std::map<std::string, Site> sites_;
  std::optional<bool> uses_degrees_;
};

}  // namespace

Records read_tables(const std::vector<std::filesystem::path>& arrivals, const std::filesystem::path& receivers,
                    const Names& renamed, std::size_t most) {
  TableReader reader{renamed, most};
  if (!receivers.empty()) reader.read_receivers(receivers);
  reader.make_room_for(arrivals);
  for (const std::filesystem::path& file : arrivals) reader.read_arrivals(file);
  return reader.finish();
}

}  // namespace lutra::tracking
