#include "study/detection_files.hpp"

#include <algorithm>
#include <list>
#include <set>
#include <utility>

#include "base/table_blocks.hpp"
#include "base/text_file.hpp"
#include "study/detection_rows.hpp"
#include "study/swapped_places.hpp"
#include "study/tag.hpp"

namespace lutra::study {
namespace {

bool starts_detections(const Names& names, const Renamings& renamings) {
  return starts_fathom_file(names) || has_moved_record_types(names) ||
         (names.size() >= 2 && recognise({names, renamings}));
}

// A pipe cannot be read twice, so it counts as empty.
std::size_t count_lines(const std::filesystem::path& file) {
  if (std::error_code ignored; !is_regular_file(file, ignored)) return 0;
  std::size_t lines = 1;
  TextPieces pieces{file, max_table_bytes};
  while (const auto piece = pieces.next()) lines += std::ranges::count(*piece, '\n');
  return lines;
}

class DetectionFilesReader {
public:
  DetectionFilesReader(const FileRequest& request, DetectionTable& table)
      : request_{request}, renamings_{parse_renamings(request.columns)}, table_{table}, names_{table} {
    hints_.order = request.date_order;
    if (!request.time_zone.empty())
      hints_.zone = at_place({}, "--time-zone", [&] { return TimeZone{request.time_zone}; });
    if (!table.rows.empty()) is_in_metres_ = false;
    deployments_ = {request.receivers, renamings_, hints_, is_in_metres_,
                    [&](const Headings& all) { note_renamed(all); }};
  }

  Deployments read() {
    const std::vector<std::size_t> lines = make_room();
    for (std::size_t i = 0; i < lines.size(); ++i) {
      read_file(request_.paths[i]);
      lines_done_ += lines[i];
    }
    for (const auto& [column, name] : renamings_) {
      if (!renamed_.contains(column)) throw InputError{"--columns: no file has a column '{}'", name};
    }
    if (hints_.zone && !uses_given_zone_ && !deployments_.uses_given_zone())
      table_.warnings.emplace_back("--time-zone is not used, since every time is in UTC or tells its own zone");
    if (releases_ > 0)
      table_.warnings.push_back(fmt::format("{} rows are OTN's releases of tags, and not detections", releases_));
    table_.is_in_metres = is_in_metres_.value_or(false);
    merge_copies(table_, request_.for_each);
    refuse_swapped_places(deployments_, table_, request_.releases);
    deployments_.place(table_);
    return std::move(deployments_);
  }

private:
  using Parsed = std::optional<DetectionRowReader::Parsed>;

  // Reserves the size beforehand, since a vector that doubles as it grows would need up to three times the memory.
  // Lines are quick to count. Rows are counted only if there may be too many.
  std::vector<std::size_t> make_room() {
    std::vector<std::size_t> lines(request_.paths.size());
    request_.for_each(lines.size(), [&](std::size_t i) { lines[i] = count_lines(request_.paths[i]); });
    for (const std::size_t count : lines) all_lines_ += count;
    std::size_t rows = table_.rows.size() + all_lines_;
    if (rows > request_.most) {
      rows = table_.rows.size();
      for (std::size_t i = 0; i < lines.size(); ++i) rows += lines[i] > 0 ? count_rows(request_.paths[i], rows) : 0;
    }
    table_.rows.reserve(rows);
    return lines;
  }

  std::size_t count_rows(const std::filesystem::path& file, std::size_t earlier) const {
    std::size_t rows = 0;
    std::optional<bool> is_fathom;
    read_headed_table(
        file, max_table_bytes, [&](const Names& names) { return starts_detections(names, renamings_); },
        [&](const TableRow& row) {
          if (!is_fathom) return static_cast<void>(is_fathom = starts_fathom_file(row.cells));
          if (*is_fathom && !row.cells.front().starts_with("DET")) return;
          if (earlier + ++rows > request_.most)
            throw InputError{{file.string(), row.line}, "{}", too_many_arrivals(request_.most)};
        });
    return rows;
  }

  void read_file(const std::filesystem::path& path) {
    file_ = path.string();
    format_.clear();
    record_types_.clear();
    sensor_rows_ = 0;
    const std::size_t before = table_.rows.size();
    const std::uint32_t first_part = table_.parts;
    const bool has_header = read_table_in_blocks(
        path, max_table_bytes, [&](const Names& names) { return starts_detections(names, renamings_); },
        request_.for_each, [&](const RowBlock& block) { return prepare(block); });
    if (!has_header) refuse_headings(path);
    finish_readers();
    const std::size_t count = table_.rows.size() - before - sensor_rows_;
    table_.sources.push_back({path, format_, count, false, first_part});
    if (count > 0) return;
    table_.warnings.push_back(fmt::format("{}: {}", file_,
                                          format_ == "Fathom"
                                              ? "this Fathom file holds no detections: it has no rows of the type DET"
                                              : "it has a header, but no detections"));
  }

  [[noreturn]] void refuse_headings(const std::filesystem::path& path) const {
    const Headings none{{}, renamings_};
    const auto names_receiver = [&](const Names& names) {
      return names.size() >= 2 && Headings{names, renamings_}.find({"receiver"});
    };
    constexpr std::string_view others = "Nor are the headings those of VUE, Fathom, ComPort, actel, GLATOS or OTN";
    if (std::error_code ignored; is_regular_file(path, ignored)) {
      read_headed_table(path, max_table_bytes, names_receiver, [&](const TableRow& row) {
        Cells{file_, row}.fail("there is no column '{}' among {}; --columns toa_s=NAME reads another. {}",
                               none.name_of("toa_s"), join(row.cells), others);
      });
    }
    throw InputError{Place{file_}, "no line names a column '{}'; --columns receiver=NAME reads another. {}",
                     none.name_of("receiver"), others};
  }

  // Parses the rows as the readers would now. Rows that fail so, and all of them if a new header comes first, are
  // parsed again in their turn, which also tells the error.
  std::function<void()> prepare(const RowBlock& block) {
    std::vector<Parsed> parsed(block.rows.size());
    constexpr int most_failures = 8;
    for (std::size_t i = 0, failures = 0; i < block.rows.size() && failures < most_failures; ++i) {
      const TableRow& row = block.rows[i];
      if (block.is_comment[i] || readers_.empty()) continue;
      const std::string type = readers_.front().layout().record_type.empty() ? "" : heading_word(row.cells.front());
      try {
        for (const DetectionRowReader& reader : readers_) {
          if (reader.layout().record_type == type) parsed[i] = reader.parse({file_, row});
        }
      } catch (const InputError&) {
        ++failures;
      }
    }
    return [this, &block, parsed = std::move(parsed), headers = headers_] {
      for (std::size_t i = 0; i < block.rows.size(); ++i) {
        if (block.is_comment[i]) {
          take_comment(block.rows[i]);
        } else {
          take(block.rows[i], headers == headers_ ? parsed[i] : std::nullopt);
        }
      }
    };
  }

  void take(const TableRow& row, const Parsed& parsed = {}) {
    constexpr int lines_between_reports = 16384;
    if (request_.progress && row.line % lines_between_reports == 0 && all_lines_ > 0)
      request_.progress("reading", std::min(static_cast<double>(lines_done_ + row.line) / all_lines_, 1.0));
    const Cells cells{file_, row};
    if (format_.empty() && has_moved_record_types(row.cells))
      cells.fail("Fathom's column of record types must be the first; give the file as it was exported");
    if (format_.empty() && starts_fathom_file(row.cells)) format_ = "Fathom";
    if (readers_.empty() || !readers_.front().layout().record_type.empty()) return take_typed(row, parsed);
    if (cells.is_sum()) return;
    // Files that were joined repeat their header, perhaps with other columns.
    const DetectionLayout& layout = readers_.front().layout();
    const std::string_view time = cells.raw(layout.time ? layout.time : layout.unix_time);
    if ((time.empty() || time.front() > '9') && start_table(row)) return;
    if (layout.format == DetectionLayout::Format::otn && cells.raw(layout.receiver) == "release") {
      ++releases_;
      return;
    }
    add(readers_.front(), cells, parsed);
  }

  // Fathom's rows say in their first cell what they are.
  void take_typed(const TableRow& row, const Parsed& parsed) {
    const std::string type = heading_word(row.cells.front());
    for (DetectionRowReader& reader : readers_) {
      if (reader.layout().record_type != type) continue;
      sensor_rows_ += type == "detsens" ? 1 : 0;
      return add(reader, {file_, row}, parsed);
    }
    if (type == "det") Cells{file_, row}.fail("no row DET_DESC above it names the time, the receiver and the tag");
    if (type.ends_with("desc")) record_types_.insert(type.substr(0, type.size() - 4));
    if (record_types_.contains(type)) return;
    const Cells cells{file_, row};
    if (!start_table(row) && !readers_.empty() && to_tag(cells.raw(readers_.front().layout().tag)))
      cells.fail("it names a tag, but no row above it describes its type '{}'", one_line(row.cells.front()));
  }

  // GLATOS's first column is the user's name for the animal, which may start with '#'.
  void take_comment(const TableRow& row) {
    if (readers_.empty()) return;
    const DetectionLayout& layout = readers_.front().layout();
    const std::string_view time = Cells{file_, row}.raw(layout.time);
    if (layout.format == DetectionLayout::Format::glatos && layout.time.index > 0 &&
        time.find(':') != std::string::npos)
      take(row);
  }

  bool start_table(const TableRow& row) {
    const Headings headings{row.cells, renamings_};
    auto layout = recognise(headings);
    // Among Fathom's typed rows, one that describes another type has the same headings.
    if (!layout || (layout->record_type.empty() && !record_types_.empty())) return false;
    if (!readers_.empty() && headings.names() == header_) {
      for (DetectionRowReader& reader : readers_) reader.start_part(table_.parts++);
      return true;
    }
    if (layout->record_type != "detsens" || readers_.size() != 1) finish_readers();
    const Cells header{file_, row};
    if (!table_.rows.empty() && static_cast<bool>(layout->tag) == table_.tags.empty())
      header.fail("either all files have a column 'tag', or none");
    note_renamed(headings);
    header_ = headings.names();
    ++headers_;
    format_ = layout->name();
    if (layout->format == DetectionLayout::Format::plain && hints_.zone) layout->offset_s = layout->time.utc_offset_s();
    const PlaceColumns places = places_of(*layout, headings, header);
    readers_.emplace_back(file_, *std::move(layout), places, hints_, table_, names_);
    return true;
  }

  PlaceColumns places_of(const DetectionLayout& layout, const Headings& headings, const Cells& header) {
    if (layout.format == DetectionLayout::Format::plain) {
      if (!request_.needs_places && deployments_.empty() && is_in_metres_) {
        std::optional<bool> own_kind;
        PlaceColumns own = choose_places(headings, header, own_kind);
        if (own && own_kind != is_in_metres_ && !(*is_in_metres_ && headings.find({"x"}))) {
          drop_metres();
          return own.is_in_metres ? PlaceColumns{} : own;
        }
      }
      PlaceColumns places = choose_places(headings, header, is_in_metres_);
      if (!places && request_.needs_places && deployments_.empty())
        header.fail("it has neither x,y nor lat,lon, so --receivers must give them");
      return places;
    }
    // A survey in metres takes the place of the degrees that were typed into the receivers.
    if (!layout.degrees || (is_in_metres_ == true && !deployments_.empty())) return {};
    if (is_in_metres_ == true && request_.needs_places) header.fail("one file has x,y and another has lat,lon");
    if (is_in_metres_ == true) drop_metres();
    is_in_metres_ = false;
    return layout.degrees;
  }

  // Where places are not needed, files with both kinds are still read.
  void drop_metres() {
    const std::string warning = "some files have x,y and others have lat,lon, so the places in x,y are left out";
    if (!contains(table_.warnings, warning)) table_.warnings.push_back(warning);
    if (std::exchange(is_in_metres_, false) != true) return;
    for (DetectionRow& row : table_.rows) row.north = row.east = NAN;
  }

  void add(DetectionRowReader& reader, const Cells& cells, const Parsed& parsed) {
    if (table_.rows.size() >= request_.most) cells.fail("{}", too_many_arrivals(request_.most));
    reader.add(cells, parsed ? *parsed : reader.parse(cells));
    if (!request_.needs_places || reader.has_places() || reader.layout().format != DetectionLayout::Format::plain)
      return;
    const std::uint32_t index = table_.rows.back().receiver;
    if (listed_.insert(index).second && deployments_.of(table_.receivers[index]).empty())
      cells.fail("the receiver '{}' is not in --receivers", one_line(table_.receivers[index].name));
  }

  void finish_readers() {
    for (DetectionRowReader& reader : readers_) {
      reader.finish();
      uses_given_zone_ = uses_given_zone_ || reader.uses_given_zone();
    }
    readers_.clear();
  }

  void note_renamed(const Headings& headings) {
    for (const auto& [column, name] : renamings_) {
      if (headings.find({column})) renamed_.insert(column);
    }
  }

  const FileRequest& request_;
  Renamings renamings_;
  TimeHints hints_;
  DetectionTable& table_;
  DetectionNames names_;
  std::optional<bool> is_in_metres_;
  std::set<std::string> renamed_;   // The renamed columns that some file has.
  std::set<std::uint32_t> listed_;  // The receivers that are known to have a place.
  Deployments deployments_;
  bool uses_given_zone_ = false;
  std::size_t releases_ = 0;
  std::size_t all_lines_ = 0;
  std::size_t lines_done_ = 0;
  std::size_t headers_ = 0;  // How many have started a reader.

  // Of the file that is being read. Fathom has a second reader, for the rows that repeat a detection with its
  // sensor's value.
  std::string file_;
  std::string format_;
  Names header_;
  std::set<std::string> record_types_;
  std::list<DetectionRowReader> readers_;
  std::size_t sensor_rows_ = 0;
};

}  // namespace

bool holds_detections(const std::filesystem::path& file, const Names& columns) {
  const Renamings renamings = parse_renamings(columns);
  return has_header(file, [&](const Names& names) { return starts_detections(names, renamings); });
}

Deployments read_detection_files(const FileRequest& request, DetectionTable& table) {
  return DetectionFilesReader{request, table}.read();
}

}  // namespace lutra::study
