#include "study/detection_rows.hpp"

#include "base/time.hpp"
#include "study/tag.hpp"

namespace lutra::study {
namespace {

constexpr double latest_time_s = 1e11;
constexpr std::string_view seconds_are_lost =
    "has no seconds; a spreadsheet drops them when it saves, so give the file as it was exported";

// Takes the frequency off ComPort's "S256-69kHz" or "S256-69kHz-200". Zero if there is none.
std::uint16_t take_frequency_khz(std::string& name) {
  const std::size_t unit = to_lower(name).find("khz");
  const std::size_t dash = unit == std::string::npos ? unit : name.rfind('-', unit);
  if (dash == std::string::npos) return 0;
  const double khz = to_number(trim(std::string_view{name}.substr(dash + 1, unit - dash - 1))).value_or(0);
  if (khz < 1 || khz > 1000) return 0;
  name.erase(dash, unit + 3 - dash);
  return static_cast<std::uint16_t>(khz);
}

// Such as "A69-1602-", which is what a file that was cut off ends in.
bool is_broken_id(std::string_view name) {
  return name.starts_with("A69-") || name.starts_with("A180-") || name.starts_with("A81-");
}

// The makers' ids have no decimals, and a spreadsheet may have added either.
void refuse_three_zeros(const Cells& cells, const Heading& heading) {
  const std::string_view text = cells.raw(heading);
  if (text.size() > 7 || !(text.ends_with(".000") || text.ends_with(",000")) || !cell_number(text)) return;
  cells.fail("{}: '{}' may have thousands or decimals; write it with digits alone", heading.name, text);
}

}  // namespace

std::uint32_t DetectionNames::index_of(const Receiver& receiver) {
  const auto [entry, is_new] = receivers_.try_emplace(
      {receiver.name, receiver.serial, receiver.family, receiver.is_boat}, table_.receivers.size());
  if (is_new) table_.receivers.push_back(receiver);
  return entry->second;
}

DetectionRowReader::DetectionRowReader(const std::string& file, DetectionLayout layout, PlaceColumns places,
                                       const TimeHints& hints, DetectionTable& table, DetectionNames& names)
    : file_{file},
      layout_{std::move(layout)},
      places_{std::move(places)},
      table_{table},
      names_{names},
      times_{file, layout_.time.name, layout_.offset_s, hints},
      part_{table.parts++} {}

DetectionRowReader::Parsed DetectionRowReader::parse(const Cells& cells) const {
  cells.check_width(layout_.width);
  Parsed parsed{.station = cells.text(layout_.station)};
  DetectionRow& row = parsed.row;
  std::string key;
  write_receiver_key(cells, key);
  if (const auto known = receivers_.find(key); known != receivers_.end()) {
    row.receiver = known->second;
    parsed.has_receiver = true;
  }
  read_time(cells, parsed);
  write_tag_key(cells, key);
  if (const auto known = tags_.find(key); known != tags_.end()) {
    row.tag = known->second.index;
    row.frequency_khz = known->second.frequency_khz;
    parsed.has_tag = true;
  }
  if (const double khz = optional_number(cells, layout_.frequency, 0, 1000); khz > 0)
    row.frequency_khz = static_cast<std::uint16_t>(khz);
  if (places_) std::tie(row.north, row.east) = places_.read(cells);
  row.has_own_place = layout_.format == DetectionLayout::Format::plain;
  row.is_under_way = optional_number(cells, layout_.under_way, 0, 1) == 1;
  if (const double error_s = cells.number(layout_.clock_error, 0, latest_time_s); error_s > 0)
    row.clock_error_s = error_s;
  // OTN's depths are typed in by many hands, and some are below zero.
  row.receiver_depth_m = std::abs(cells.number(layout_.receiver_depth, row.has_own_place ? 0 : -deepest_m, deepest_m));
  row.tag_depth_m = cells.number(layout_.tag_depth, -10, deepest_m);
  row.snr_db = layout_.snr ? cells.number(layout_.snr, -50, 255)
                           : cells.number(layout_.signal, -500, 500) - cells.number(layout_.noise, -500, 500);
  read_sensor(cells, parsed);
  return parsed;
}

// A time that finish() will tell is left out, so that ComPort's milliseconds can be added to it.
void DetectionRowReader::add(const Cells& cells, Parsed parsed) {
  DetectionRow& row = parsed.row;
  row.part = part_;
  if (!parsed.has_receiver) row.receiver = receiver_in(cells);
  if (!parsed.has_tag && layout_.tag) {
    const KnownTag tag = tag_in(cells);
    row.tag = tag.index;
    if (row.frequency_khz == 0) row.frequency_khz = tag.frequency_khz;
  }
  if (const auto& time = parsed.time) {
    has_seconds_ = has_seconds_ || time->detail == WrittenTime::Detail::seconds;
    if (time->detail == WrittenTime::Detail::date && first_bare_date_line_ == 0) first_bare_date_line_ = cells.line();
    const double time_s =
        times_.add(*time, {cells.line(), static_cast<std::uint32_t>(table_.rows.size()), row.receiver});
    if (!std::isnan(time_s)) row.time_s += time_s;
  }
  if (!parsed.station.empty()) row.station = names_.labels[parsed.station];
  if (!parsed.unit.empty()) row.unit = names_.labels[parsed.unit];
  if (std::max({table_.tags.size(), table_.receivers.size(), table_.labels.size()}) > max_names)
    cells.fail("there are over {} tags or receivers", max_names);
  table_.rows.push_back(row);
}

void DetectionRowReader::finish() {
  // R writes midnight as a bare date, so that is a time if other rows have seconds.
  if (first_bare_date_line_ > 0 && !has_seconds_)
    throw InputError{{file_, first_bare_date_line_}, "{}: it has no time of day", layout_.time.name};
  times_.finish([&](std::uint32_t index, double time_s) { table_.rows[index].time_s += time_s; });
}

// A plain table may have a column of its own that happens to be called `data`.
double DetectionRowReader::optional_number(const Cells& cells, const Heading& heading, double low, double high) const {
  if (layout_.format != DetectionLayout::Format::plain) return cells.number(heading, low, high);
  const double value = cells.text(heading).empty() ? NAN : cell_number(cells.text(heading)).value_or(NAN);
  return value >= low && value <= high ? value : NAN;
}

void DetectionRowReader::write_receiver_key(const Cells& cells, std::string& key) const {
  key = cells.raw(layout_.receiver);
  for (const Heading* more : {&layout_.model, &layout_.serial, &layout_.platform}) {
    if (*more) (key += '\0') += cells.raw(*more);
  }
}

void DetectionRowReader::write_tag_key(const Cells& cells, std::string& key) const {
  key = cells.raw(layout_.tag);
  if (layout_.protocol) (key += '\0') += cells.raw(layout_.protocol);
}

std::uint32_t DetectionRowReader::receiver_in(const Cells& cells) {
  write_receiver_key(cells, key_);
  if (const auto known = receivers_.find(key_); known != receivers_.end()) return known->second;

  const bool is_plain = layout_.format == DetectionLayout::Format::plain;
  const bool is_missing = !is_plain && cells.text(layout_.receiver).empty();
  // GLATOS and OTN may have only the station, which other rows do not share.
  const bool has_station_only =
      is_missing && !cells.text(layout_.station).empty() && layout_.format >= DetectionLayout::Format::glatos;
  if (is_missing && !has_station_only) cells.fail("{}: it is empty", layout_.receiver.name);
  std::string name = cells.name(has_station_only ? layout_.station : layout_.receiver);
  if (!is_plain) refuse_three_zeros(cells, layout_.receiver);
  if (const std::string_view model = cells.text(layout_.model); !model.empty()) {
    // VUE calls the model VR2W-69 just VR2W.
    name = fmt::format("{}-{}", model.ends_with("-69") ? model.substr(0, model.size() - 3) : model, name);
  }
  Receiver receiver = to_receiver(name);
  const bool is_innovaseas = layout_.format == DetectionLayout::Format::vue || layout_.model;
  if (receiver.serial.empty() && is_innovaseas) receiver.serial = to_receiver(name.substr(name.rfind('-') + 1)).serial;
  if (layout_.format == DetectionLayout::Format::comport) receiver.family = "tbr";
  // Only Lutra's own table has `platform` or `frequency_khz`. In another, `serial` may be the tag's.
  if (receiver.serial.empty() && (layout_.platform || layout_.frequency) && !cells.text(layout_.serial).empty())
    receiver.serial = to_receiver(cells.name(layout_.serial)).serial;
  receiver.is_boat = cells.raw(layout_.platform) == "boat";
  const std::uint32_t index = names_.index_of(receiver);
  if (!has_station_only) receivers_.emplace(key_, index);
  return index;
}

// A name that is no tag's id, such as "trout 4", stays as it is.
DetectionRowReader::KnownTag DetectionRowReader::tag_in(const Cells& cells) {
  write_tag_key(cells, key_);
  if (const auto known = tags_.find(key_); known != tags_.end()) return known->second;

  std::string name = cells.name(layout_.tag);
  const bool is_plain = layout_.format == DetectionLayout::Format::plain;
  if (!is_plain && cells.text(layout_.tag).empty()) cells.fail("{}: it is empty", layout_.tag.name);
  if (!is_plain) refuse_three_zeros(cells, layout_.tag);
  const std::string_view protocol = cells.text(layout_.protocol);
  const bool is_number = name.find_first_not_of("0123456789") == std::string::npos;
  // The ids of some makers have letters. OTN's and a plain table's may have the protocol in front already.
  const bool lacks_protocol = is_number || (!is_plain && !name.starts_with(protocol) && !to_tag(name));
  if (lacks_protocol && !protocol.empty() && protocol != "unknown") name = fmt::format("{}-{}", protocol, name);
  std::string id = name;
  const std::uint16_t frequency_khz = take_frequency_khz(id);
  const auto tag = to_tag(id);
  if (!tag && !is_plain && is_broken_id(name)) cells.fail("{}: '{}' is no whole id", layout_.tag.name, one_line(name));
  return tags_[key_] = {names_.tags[tag ? tag->name() : name], frequency_khz};
}

void DetectionRowReader::read_time(const Cells& cells, Parsed& parsed) const {
  DetectionRow& row = parsed.row;
  const std::string_view text = cells.text(layout_.time);
  if (layout_.format == DetectionLayout::Format::plain && text.find(':') == std::string_view::npos) {
    row.time_s = cells.number(layout_.time, -latest_time_s, latest_time_s);
    row.decimals = decimals_in(text);
    if (std::isnan(row.time_s)) cells.fail("{}: it is missing", layout_.time.name);
    return;
  }
  if (!read_unix_time(cells, row)) row.decimals = parsed.time.emplace(read_date(cells)).decimals;
  if (const double milliseconds = cells.number(layout_.millisecond, 0, 999); milliseconds >= 0 && row.decimals == 0) {
    row.time_s += milliseconds / 1000;
    row.decimals = 3;
  }
}

// A spreadsheet spoils either of ComPort's two times, so the one with more decimals is read. Where they have as many,
// the Unix time is, since it needs no zone.
bool DetectionRowReader::read_unix_time(const Cells& cells, DetectionRow& row) const {
  const std::string_view text = cells.text(layout_.unix_time);
  if (text.empty() || text.find_first_not_of("0123456789.,") != std::string_view::npos || !cell_number(text))
    return false;
  const std::string_view date = cells.text(layout_.time);
  const std::size_t point = date.find_first_of(".,", date.rfind(':'));
  const std::size_t date_decimals =
      point == std::string_view::npos
          ? 0
          : std::min(date.find_first_not_of("0123456789", point + 1), date.size()) - point - 1;
  // "48:35.8" is all that a spreadsheet keeps of a date.
  if (std::ranges::count(date, ':') >= 2 && date_decimals > decimals_in(text)) return false;
  row.time_s = cells.number(layout_.unix_time, 0, latest_time_s);
  row.decimals = decimals_in(text);
  return true;
}

WrittenTime DetectionRowReader::read_date(const Cells& cells) const {
  const std::string_view text = cells.text(layout_.time);
  if (text.empty()) cells.fail("{}: it is missing", layout_.time ? layout_.time.name : layout_.unix_time.name);
  if (text.size() <= 7 && text.find(':') != std::string_view::npos) {
    cells.fail("{}: '{}' has no date; a spreadsheet drops it when it saves, so give the file as it was exported",
               layout_.time.name, one_line(text));
  }
  WrittenTime time = times_.parse(text, cells.line());
  if (time.detail == WrittenTime::Detail::minutes) cells.fail("{}: '{}' {}", layout_.time.name, text, seconds_are_lost);
  if (const std::string_view zone = cells.text(layout_.zone); !zone.empty() && !time.offset_s) {
    time.offset_s = to_utc_offset_s(zone);
    if (!time.offset_s) cells.fail("{}: '{}' is neither UTC nor an offset", layout_.zone.name, one_line(zone));
  }
  return time;
}

// Innovasea's unit for a count that was not converted is ADC. actel gives Thelma's counts with no unit.
void DetectionRowReader::read_sensor(const Cells& cells, Parsed& parsed) const {
  constexpr double greatest = 1e9;
  DetectionRow& row = parsed.row;
  row.data = optional_number(cells, layout_.data, -greatest, greatest);
  const double value = optional_number(cells, layout_.value, -greatest, greatest);
  if (std::isnan(value)) return;
  const std::string_view written_unit = cells.text(layout_.unit);
  const std::string unit = heading_word(written_unit);
  if (std::isnan(row.data) && (unit == "adc" || (written_unit.empty() && value >= 0 && value == std::floor(value)))) {
    row.data = value;
  } else if (unit != "adc") {
    row.value = value;
    parsed.unit = written_unit;
  }
  const bool is_depth = unit == "m" || unit == "meters" || unit == "metres";
  if (is_depth && !layout_.tag_depth && value < deepest_m) row.tag_depth_m = std::max(value, 0.0);
}

}  // namespace lutra::study
