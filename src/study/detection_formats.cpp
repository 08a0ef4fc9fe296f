#include "study/detection_formats.hpp"

#include <algorithm>
#include <array>

namespace lutra::study {
namespace {

using Layout = DetectionLayout;

Layout plain_layout(const Headings& all) {
  return {.format = Layout::Format::plain,
          .time = all.find({"toa_s"}),
          .offset_s = 0,
          .receiver = all.find({"receiver"}),
          .serial = all.find({"serial"}),
          .platform = all.find({"platform"}),
          .station = all.find({"station"}),
          .receiver_depth = all.find({"receiver_depth_m"}),
          .clock_error = all.find({"clock_error_s"}),
          .under_way = all.find({"under_way"}),
          .tag = all.find({"tag"}),
          .protocol = all.find({"protocol"}),
          .frequency = all.find({"frequency_khz"}),
          .data = all.find({"data"}),
          .value = all.find({"sensor_value"}),
          .unit = all.find({"sensor_unit"}),
          .tag_depth = all.find({"tag_depth_m"}),
          .snr = all.find({"snr_db"})};
}

// A file may have both UTC and local time.
Heading date_and_time(const Headings& all) { return all.find({"Date and Time UTC*", "Date and Time*", "Date Time*"}); }

Layout vue_layout(const Headings& all) {
  return {.format = Layout::Format::vue,
          .time = date_and_time(all),
          .receiver = all.find({"Receiver"}),
          .station = all.find({"Station Name"}),
          .degrees = {all.find({"Latitude"}), all.find({"Longitude"})},
          .tag = all.find({"Transmitter"}),
          .value = all.find({"Sensor Value"}),
          .unit = all.find({"Sensor Unit"})};
}

// `Time` is not read. It has the maker's correction for drift, and synchronising needs the receiver's own clock.
Layout fathom_layout(const Headings& all) {
  const std::string& first = all.names().front();
  const bool has_types = first.ends_with("_desc") || all.find({"Record Type"}).index == 0;
  if (first.ends_with("_desc") && first != "det_desc" && first != "det_sens_desc") return {};
  return {.format = Layout::Format::fathom,
          .record_type = first == "det_sens_desc" ? "detsens"
                         : has_types              ? "det"
                                                  : "",
          .time = all.find({"Device Time*"}),
          .receiver = all.find({"Serial Number"}),
          .model = all.find({"Model"}),
          .station = all.find({"Station Name"}),
          .degrees = {all.find({"Latitude"}), all.find({"Longitude"})},
          .tag = all.find({"Full ID"}),
          .data = all.find({"Raw Data"}),
          .value = all.find({"Sensor Value"}),
          .unit = all.find({"Sensor Unit"}),
          .signal = all.find({"Signal Strength (dB)"}),
          .noise = all.find({"Noise (dB)"})};
}

// The first names are the newer ones.
Layout comport_layout(const Headings& all) {
  Layout layout{.format = Layout::Format::comport,
                .time = date_and_time(all),
                .unix_time = all.find({"Unix Timestamp*"}),
                .millisecond = all.find({"Millisecond", "Milliseconds"}),
                .receiver = all.find({"Receiver", "TBR Serial Number"}),
                .tag = all.find({"ID"}),
                .protocol = all.find({"Protocol", "CodeType"}),
                .frequency = all.find({"Frequency", "Frequency (kHz)"}),
                .data = all.find({"Data"}),
                .snr = all.find({"SNR", "SNR (dB)", "Signal to Noise Ratio*"})};
  return layout.protocol || layout.unix_time ? layout : Layout{};
}

// actel defines its detections' times as UTC.
Layout actel_layout(const Headings& all) {
  Layout layout{.format = Layout::Format::actel,
                .time = all.find({"Timestamp", "Timestamp UTC*"}),
                .offset_s = 0,
                .receiver = all.find({"Receiver"}),
                .tag = all.find({"Signal"}),
                .protocol = all.find({"CodeSpace"}),
                .value = all.find({"Sensor.Value"}),
                .unit = all.find({"Sensor.Unit"})};
  return layout.protocol ? layout : Layout{};
}

Layout glatos_layout(const Headings& all) {
  return {.format = Layout::Format::glatos,
          .time = all.find({"detection_timestamp*"}),
          .receiver = all.find({"receiver_sn", "station"}),
          .station = all.find({"station"}),
          .degrees = {all.find({"deploy_lat"}), all.find({"deploy_long"})},
          .tag = all.find({"transmitter_id"}),
          .protocol = all.find({"transmitter_codespace"}),
          .value = all.find({"sensor_value"}),
          .unit = all.find({"sensor_unit"})};
}

// The later names are those from before 2025, and those of extracts that are matched to no animals.
Layout otn_layout(const Headings& all) {
  return {.format = Layout::Format::otn,
          .time = all.find({"dateCollectedUTC", "datecollected"}),
          .offset_s = 0,
          .zone = all.find({"timezone"}),
          .receiver = all.find({"receiver", "collectornumber", "station"}),
          .station = all.find({"station"}),
          .degrees = {all.find({"decimalLatitude", "latitude"}), all.find({"decimalLongitude", "longitude"})},
          .receiver_depth = all.find({"receiver_depth"}),
          .tag = all.find({"tagName", "fieldnumber"}),
          .protocol = all.find({"codeSpace"}),
          .data = all.find({"sensorRaw"}),
          .value = all.find({"sensorValue"}),
          .unit = all.find({"sensorUnit"})};
}

}  // namespace

std::string_view DetectionLayout::name() const {
  constexpr std::array names{"CSV", "VUE", "Fathom", "ComPort", "actel", "GLATOS", "OTN"};
  return names[static_cast<std::size_t>(format)];
}

std::optional<DetectionLayout> recognise(const Headings& headings) {
  if (headings.names().size() < 2) return std::nullopt;
  // actel adds a column Transmitter to its own, and so comes before VUE.
  for (const auto layout_of :
       {plain_layout, glatos_layout, otn_layout, actel_layout, fathom_layout, vue_layout, comport_layout}) {
    Layout layout = layout_of(headings);
    const bool needs_tag = layout.format != Layout::Format::plain;
    if ((!layout.time && !layout.unix_time) || !layout.receiver || (needs_tag && !layout.tag)) continue;
    layout.width = headings.names().size();
    if (const auto offset_s = layout.time.utc_offset_s()) layout.offset_s = offset_s;
    return layout;
  }
  return std::nullopt;
}

bool starts_fathom_file(const Names& cells) {
  return cells.size() >= 2 && (cells[0] == "vemco data log" || (cells[0] == "record type" && cells[1] == "field"));
}

bool has_moved_record_types(const Names& cells) {
  const bool has_times = contains(cells, "device time (utc)");
  return cells.size() >= 2 && std::any_of(cells.begin() + 1, cells.end(), [&](const std::string& cell) {
           return cell == "vemco data log" || (has_times && cell.ends_with("_desc"));
         });
}

}  // namespace lutra::study
