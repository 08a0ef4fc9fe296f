#include "logs/track.hpp"

#include <nlohmann/json.hpp>

#include "base/time.hpp"
#include "imc/codec.hpp"
#include "imc/json.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/gps_fix.hpp"
#include "imc/positions.hpp"
#include "logs/name_book.hpp"

namespace lutra::logs {
namespace {

struct Point {
  double time_s;
  double lat_deg;
  double lon_deg;
};

std::optional<Position> position_in(const imc::Frame& frame) {
  if (frame.id != imc::EstimatedState::message_id && frame.id != imc::GpsFix::message_id) return std::nullopt;
  const imc::Any body = imc::decode(frame).body;
  Position position;
  if (const auto* state = body.as<imc::EstimatedState>(); state != nullptr && (state->lat != 0 || state->lon != 0))
    position = imc::position_of(*state);
  if (const auto* fix = body.as<imc::GpsFix>();
      fix != nullptr && (fix->validity & imc::GpsFix::Validity::valid_pos) != 0)
    position = imc::position_of(*fix);
  return position.is_valid() && position != Position{} ? std::optional{position} : std::nullopt;
}

// One system's points. The log is read again for each use, so that a season's track needs no more memory than a day's.
struct Line {
  const std::filesystem::path& path;
  imc::SystemId system;
  std::uint16_t type;
  double interval_s;

  std::uint64_t for_each(const std::function<void(const Point&, bool is_first)>& use) const {
    LogReader reader{path};
    std::uint64_t count = 0;
    double last_s = 0;
    while (const auto frame = reader.next()) {
      const double time_s = frame->header.time_s;
      if (frame->id != type || frame->header.source != system ||
          (count > 0 && std::abs(time_s - last_s) < 0.99 * interval_s))
        continue;
      if (const auto position = position_in(*frame)) {
        use({time_s, degrees(position->lat_rad), degrees(wrap_angle(position->lon_rad))}, count++ == 0);
        last_s = time_s;
      }
    }
    return count;
  }
};

std::uint64_t write_gpx(const Line& line, const std::string& name, const TextSink& out) {
  out(fmt::format("<trk><name>{}</name><trkseg>\n", escape_markup(name)));
  const std::uint64_t count = line.for_each([&](const Point& point, bool) {
    out(fmt::format("<trkpt lat=\"{:.7f}\" lon=\"{:.7f}\"><time>{}</time></trkpt>\n", point.lat_deg, point.lon_deg,
                    format_iso_time(point.time_s)));
  });
  out("</trkseg></trk>\n");
  return count;
}

// The JSON library cannot stream, so the fixed brackets are written here and each value is serialised on its own.
std::uint64_t write_feature(const Line& line, const std::string& name, const TextSink& out) {
  out(fmt::format(R"({{"type":"Feature","properties":{{"name":{},"coordTimes":[)", imc::to_line(name)));
  const std::uint64_t count = line.for_each([&](const Point& point, bool is_first) {
    out((is_first ? "" : ",") + imc::to_line(format_iso_time(point.time_s)));
  });
  out(fmt::format(R"(]}},"geometry":{{"type":"{}","coordinates":[)", count > 1 ? "LineString" : "MultiPoint"));
  line.for_each([&](const Point& point, bool is_first) {
    out((is_first ? "" : ",") + imc::to_line({imc::rounded(point.lon_deg, 7), imc::rounded(point.lat_deg, 7)}));
  });
  out("]}}");
  return count;
}

}  // namespace

std::uint64_t export_track(const std::filesystem::path& path, TrackFormat format, double interval_s,
                           const TextSink& out, Names& warnings) {
  NameBook names;
  std::map<imc::SystemId, std::uint16_t> sources;
  LogReader reader{path};
  while (const auto frame = reader.next()) {
    names.learn(*frame);
    const auto known = sources.find(frame->header.source);
    const bool is_settled = known != sources.end() && known->second == imc::EstimatedState::message_id;
    if (!is_settled && position_in(*frame)) sources[frame->header.source] = frame->id;
  }
  warnings = reader.warnings();

  const bool is_gpx = format == TrackFormat::gpx;
  out(is_gpx ? "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<gpx version=\"1.1\" creator=\"Lutra\" "
               "xmlns=\"http://www.topografix.com/GPX/1/1\">\n"
             : R"({"type":"FeatureCollection","features":[)");
  std::uint64_t count = 0;
  for (const auto& [system, type] : sources) {
    if (!is_gpx && count > 0) out(",\n");
    count += (is_gpx ? write_gpx : write_feature)({path, system, type, interval_s}, names.system(system), out);
  }
  out(is_gpx ? "</gpx>\n" : "]}\n");
  return count;
}

}  // namespace lutra::logs
