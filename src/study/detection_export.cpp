#include "study/detection_export.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <unordered_map>
#include <utility>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "base/time.hpp"
#include "study/code_space.hpp"

namespace lutra::study {
namespace {

// glatos's reader takes its columns by their order, and needs every one of them.
constexpr std::array<std::string_view, 4> export_headers{
    "utc,toa_s,{}receiver,{},receiver_depth_m,tag_depth_m,snr_db,clock_error_s,serial,protocol,data,frequency_khz,"
    "sensor_value,sensor_unit,station,platform,name,under_way\n",
    "Timestamp,Receiver,CodeSpace,Signal,Sensor.Value,Sensor.Unit\n",
    "animal_id,detection_timestamp_utc,glatos_array,station_no,transmitter_codespace,transmitter_id,sensor_value,"
    "sensor_unit,deploy_lat,deploy_long,receiver_sn,tag_type,tag_model,tag_serial_number,common_name_e,"
    "capture_location,length,weight,sex,release_group,release_location,release_latitude,release_longitude,"
    "utc_release_date_time,glatos_project_transmitter,glatos_project_receiver,glatos_tag_recovered,glatos_caught_date,"
    "station,min_lag\n",
    "collectionCode,catalogNumber,scientificName,commonName,dateLastModified,detectedBy,station,receiver,bottomDepth,"
    "receiver_depth,tagName,codeSpace,sensorName,sensorRaw,sensorType,sensorValue,sensorUnit,dateCollectedUTC,"
    "decimalLongitude,decimalLatitude,geometry,localArea,notes,citation,unqDetecID\n"};

// Empty for NaN.
std::string number_cell(double value, double steps_per_unit = 1000) {
  return std::isfinite(value) ? fmt::format("{}", std::round(value * steps_per_unit) / steps_per_unit + 0.0) : "";
}

std::string degrees_cell(double value) { return std::isfinite(value) ? fmt::format("{:.8f}", value) : ""; }

// A row that starts with '#' would be a comment to many readers.
std::string name_cell(std::string_view name) {
  const std::string cell = csv_text(name);
  return cell.starts_with('#') ? '"' + cell + '"' : cell;
}

// Cuts rather than rounds, as receivers do.
std::string time_cell(double time_s, int decimals) {
  const long long microseconds = std::llround(time_s * 1e6);
  const long long seconds = microseconds / 1'000'000;
  const CalendarTime day = to_calendar(static_cast<double>(seconds));
  std::string text = fmt::format("{}-{:02}-{:02} {:02}:{:02}:{:02}.{:06}", day.year, day.month, day.day,
                                 seconds / 3600 % 24, seconds / 60 % 60, seconds % 60, microseconds % 1'000'000);
  text.resize(text.size() - (decimals > 0 ? 6 - decimals : 7));
  return text;
}

// Smaller times are taken to count from the start of a trial.
bool is_date(double time_s) { return time_s > 1e8; }

// A tag's cells, ready to be written.
struct TagCells {
  std::string id;
  std::string code_space;  // Empty if it is not known.
  std::string signal;
  std::string name;
  std::string animal;
  std::string species;
  std::string release = ",,,";  // Site, latitude, longitude and time.
  std::string quantity;
  std::string unit;
  const Sensor* sensor = nullptr;
  bool has_data = true;
  bool has_number = false;

  TagCells() = default;

  TagCells(const std::string& text, const TagSheet* sheet) : id{name_cell(text)}, signal{id}, animal{id} {
    // The protocol may be one that Lutra does not know.
    const std::size_t dash = text.rfind('-');
    const std::size_t start = text.find_last_not_of("0123456789") + 1;
    has_number =
        start < text.size() && (start == 0 || (start == dash + 1 && dash > 0 && text[start] != '0') || to_tag(text));
    if (has_number) signal = text.substr(start);
    if (has_number && start > 0) code_space = name_cell(text.substr(0, dash));
    if (const auto tag = to_tag(text)) has_data = sends_data(*tag);
    const TagRow* row = find_in_sheet(sheet, text);
    if (row == nullptr) return;
    name = name_cell(row->name);
    if (!name.empty()) animal = name;
    species = name_cell(row->species);
    const Position place = row->release_place.value_or(Position{NAN, NAN});
    release = fmt::format("{},{},{},{}", name_cell(row->release_site), degrees_cell(degrees(place.lat_rad)),
                          degrees_cell(degrees(place.lon_rad)),
                          row->release_time_s ? time_cell(*row->release_time_s, 0) : "");
    sensor = &row->sensor;
    has_data = has_data && sensor->quantity != "none";
    if (has_data) quantity = name_cell(sensor->quantity);
    // A value with no unit would be read back as a count.
    unit = sensor->unit.empty() ? (quantity.empty() ? "value" : quantity) : name_cell(sensor->unit);
  }
};

struct ReceiverCells {
  std::string name;
  std::string number;  // The serial number, or else the name.
};

class DetectionWriter {
public:
  DetectionWriter(const DetectionTable& table, const ExportRequest& request) : table_{table}, request_{request} {
    if (table.tags.empty() && !table.rows.empty() && (request.format != ExportFormat::csv || !request.tags.empty()))
      throw InputError{"the arrivals have no column 'tag'"};
    if (!request.tags.empty()) is_wanted_ = wanted_among(table.tags, request.tags);
    for (const std::string& tag : table.tags) tags_.emplace_back(tag, request.sheet);
    if (tags_.empty()) tags_.emplace_back();
    for (const std::string& label : table.labels) labels_.push_back(name_cell(label));
    std::map<std::string, std::set<std::string>> families;
    for (const Receiver& each : table.receivers) {
      if (!each.family.empty()) families[each.serial].insert(each.family);
    }
    for (const Receiver& each : table.receivers) {
      // Two makers' receivers may share a serial number, and must not become one.
      const bool is_clear = !each.serial.empty() && families[each.serial].size() < 2;
      receivers_.push_back({name_cell(each.name), is_clear ? each.serial : name_cell(each.name)});
    }
    if (request.format == ExportFormat::csv) return;
    if (std::ranges::any_of(table.rows, [](const DetectionRow& row) { return !is_date(row.time_s); }))
      throw InputError{
          "this format needs dates, and some toa_s count from the start of a trial; --format csv takes them"};
    if (request.format == ExportFormat::glatos) find_lags();
  }

  ExportResult write(const std::function<void(std::string_view)>& write) {
    constexpr std::size_t block_bytes = 1 << 16;
    const bool names_tags = !table_.tags.empty() || table_.rows.empty();
    text_ = fmt::format(fmt::runtime(export_headers[static_cast<std::size_t>(request_.format)]),
                        names_tags ? "tag," : "", table_.is_in_metres ? "x,y" : "lat,lon");
    for (std::size_t i = 0; i < table_.rows.size(); ++i) {
      const DetectionRow& row = table_.rows[i];
      if (!is_wanted_.empty() && !is_wanted_[row.tag]) continue;
      ++result_.detections;
      switch (request_.format) {
        case ExportFormat::csv: add_plain(row); break;
        case ExportFormat::actel: add_actel(row); break;
        case ExportFormat::glatos: add_glatos(row, lags_s_[i]); break;
        case ExportFormat::otn: add_otn(row); break;
      }
      if (text_.size() < block_bytes) continue;
      write(text_);
      text_.clear();
      if (request_.progress) request_.progress("writing", static_cast<double>(i) / table_.rows.size());
    }
    write(text_);
    add_warnings();
    return std::move(result_);
  }

private:
  struct Reading {
    std::string value;
    std::string_view unit;
  };

  template <class... Args>
  void add(fmt::format_string<Args...> format, Args&&... args) {
    text_ += fmt::format(format, std::forward<Args>(args)...);
  }

  // glatos finds false detections by min_lag: the time to the nearest detection of that tag at that receiver.
  void find_lags() {
    lags_s_.assign(table_.rows.size(), NAN);
    std::unordered_map<std::uint64_t, std::size_t> last;
    for (std::size_t i = 0; i < table_.rows.size(); ++i) {
      const DetectionRow& row = table_.rows[i];
      const auto [entry, is_first] = last.try_emplace(std::uint64_t{row.tag} << 32 | row.receiver, i);
      if (is_first) continue;
      const std::size_t before = std::exchange(entry->second, i);
      lags_s_[i] = std::floor(row.time_s) - std::floor(table_.rows[before].time_s);
      lags_s_[before] = std::fmin(lags_s_[before], lags_s_[i]);
    }
  }

  // By the sheet, or else as the file had it.
  Reading converted(const DetectionRow& row) const {
    const TagCells& tag = tags_[row.tag];
    if (tag.has_data && tag.sensor != nullptr && tag.sensor->slope && !std::isnan(row.data))
      return {number_cell(*tag.sensor->value(row.data), 1e6), tag.unit};
    if (std::isnan(row.value)) return {};
    return {fmt::format("{}", row.value), labels_[row.unit]};
  }

  std::string count_of(const DetectionRow& row) const { return tags_[row.tag].has_data ? number_cell(row.data) : ""; }

  // ADC is the field's unit for a count that was not converted.
  Reading reading_of(const DetectionRow& row) const {
    Reading reading = converted(row);
    if (reading.value.empty()) reading.value = count_of(row);
    if (std::isnan(row.value) && reading.unit.empty() && !reading.value.empty()) reading.unit = "ADC";
    return reading;
  }

  std::string_view station_of(const DetectionRow& row) const {
    return row.station != 0 ? labels_[row.station] : receivers_[row.receiver].name;
  }

  // Latitude and longitude.
  std::pair<std::string, std::string> degrees_of(const DetectionRow& row) {
    if (row.is_placed() && !table_.is_in_metres) return {degrees_cell(row.north), degrees_cell(row.east)};
    ++unplaced_;
    return {};
  }

  // A boat's time is the middle of the millisecond that its hydrophone gave.
  std::string time_of(const DetectionRow& row) const {
    return time_cell(row.time_s,
                     table_.receivers[row.receiver].is_boat ? std::min<int>(row.decimals, 3) : row.decimals);
  }

  void add_plain(const DetectionRow& row) {
    constexpr double unknown_clock_error_s = 999;  // For an infinite one. The estimator treats both alike.
    const TagCells& tag = tags_[row.tag];
    const Receiver& receiver = table_.receivers[row.receiver];
    add("{},{:.{}f},{}{}{},", is_date(row.time_s) ? format_iso_time(row.time_s) : "", row.time_s, int{row.decimals},
        tag.id, table_.tags.empty() ? "" : ",", receivers_[row.receiver].name);
    if (table_.is_in_metres && row.is_placed()) {
      add("{:.3f},{:.3f},", row.east, row.north);
    } else {
      add("{},{},", degrees_cell(row.north), degrees_cell(row.east));
    }
    const Reading reading = converted(row);
    add("{},{},{},{:.6f},{},{},{},{},{},{},{},{},{},{}\n", number_cell(row.receiver_depth_m),
        number_cell(row.tag_depth_m), number_cell(row.snr_db), std::min(row.clock_error_s, unknown_clock_error_s),
        receiver.serial, tag.code_space, number_cell(row.data),
        row.frequency_khz > 0 ? std::to_string(row.frequency_khz) : "", reading.value, reading.unit,
        labels_[row.station], receiver.is_boat ? "boat" : "mooring", tag.name, int{row.is_under_way});
  }

  // actel stops at an empty CodeSpace, and at a Receiver or Signal that is no number.
  void add_actel(const DetectionRow& row) {
    const TagCells& tag = tags_[row.tag];
    const Receiver& receiver = table_.receivers[row.receiver];
    if (!tag.has_number) unnumbered_.insert(table_.tags[row.tag]);
    if (receivers_[row.receiver].number != receiver.serial) unnumbered_.insert(receiver.name);
    const Reading reading = reading_of(row);
    add("{},{},{},{},{},{}\n", time_of(row), receivers_[row.receiver].number,
        tag.code_space.empty() ? "unknown" : std::string_view{tag.code_space}, tag.signal,
        reading.value.empty() ? "NA" : std::string_view{reading.value}, reading.unit.empty() ? "NA" : reading.unit);
  }

  // glatos reads a time with decimals as missing. It groups detections by glatos_array, so that is not left empty.
  void add_glatos(const DetectionRow& row, double lag_s) {
    const TagCells& tag = tags_[row.tag];
    const Reading reading = reading_of(row);
    const auto [lat, lon] = degrees_of(row);
    const auto [array, number] = split_station(station_of(row));
    add("{},{},{},{},{},{},{},{},{},{},{},,,,{},,,,,,{},,,,,{},{}\n", tag.animal, time_cell(row.time_s, 0), array,
        number, tag.code_space, tag.signal, reading.value, reading.unit, lat, lon, receivers_[row.receiver].number,
        tag.species, tag.release, station_of(row), number_cell(lag_s));
  }

  // GLATOS's station TTB-002 is number 2 of the array TTB. Any other is an array of its own.
  static std::pair<std::string_view, std::string_view> split_station(std::string_view station) {
    const bool is_of_glatos = station.size() == 7 && station.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ") == 3 &&
                              station[3] == '-' && station.find_last_not_of("0123456789") == 3;
    if (!is_of_glatos) return {station, "1"};
    return {station.substr(0, 3), station.substr(std::min<std::size_t>(station.find_first_not_of('0', 4), 6))};
  }

  void add_otn(const DetectionRow& row) {
    const TagCells& tag = tags_[row.tag];
    const Reading reading = converted(row);
    const std::string count = count_of(row);
    const auto [lat, lon] = degrees_of(row);
    const bool is_pinger = count.empty() && reading.value.empty();
    add(",{},,{},,,{},{},,{},{},{},,{},{},{},{},{},{},{},,,,,{}\n", tag.animal, tag.species, station_of(row),
        receivers_[row.receiver].number, number_cell(row.receiver_depth_m), tag.id, tag.code_space, count,
        is_pinger ? "pinger" : std::string_view{tag.quantity}, reading.value, reading.unit, time_of(row), lon, lat,
        result_.detections);
  }

  void add_warnings() {
    if (unplaced_ > 0) {
      result_.warnings.push_back(
          fmt::format("{} detections have no latitude and longitude; {}", unplaced_,
                      table_.is_in_metres ? "this format cannot hold x,y" : "--receivers gives those of moorings"));
    }
    if (unnumbered_.empty()) return;
    result_.warnings.push_back(
        fmt::format("actel will refuse the file until these have numbers of their own: {}. The column serial in "
                    "--receivers gives a receiver one",
                    list_a_few({unnumbered_.begin(), unnumbered_.end()})));
  }

  const DetectionTable& table_;
  const ExportRequest& request_;
  std::vector<bool> is_wanted_;
  std::vector<TagCells> tags_;
  std::vector<ReceiverCells> receivers_;
  Names labels_;
  std::vector<double> lags_s_;
  std::string text_;
  std::size_t unplaced_ = 0;
  std::set<std::string> unnumbered_;
  ExportResult result_;
};

}  // namespace

const Names& export_format_names() {
  static const Names names{"csv", "actel", "glatos", "otn"};
  return names;
}

std::optional<ExportFormat> to_export_format(std::string_view name) {
  const Names& names = export_format_names();
  const auto found = std::ranges::find(names, name);
  return found != names.end() ? std::optional{static_cast<ExportFormat>(found - names.begin())} : std::nullopt;
}

ExportResult write_detections(const DetectionTable& table, const ExportRequest& request,
                              const std::function<void(std::string_view)>& write) {
  return DetectionWriter{table, request}.write(write);
}

}  // namespace lutra::study
