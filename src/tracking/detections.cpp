#include "tracking/detections.hpp"

#include "base/error.hpp"
#include "imc/msg/tbr_timing.hpp"

namespace lutra::tracking {
namespace {

template <class Body>
DetectionReader::Key key_from(const Body& body, imc::SystemId vessel) {
  return {std::int64_t{body.unix_timestamp} * 1000 + body.millis, vessel, body.trans_id};
}

// A stamp that is far from the time of its message is from a clock that was not set.
Detection first_reading(const imc::TBRFishTag& heard, const imc::Header& header) {
  constexpr double code_s = 3;
  // The receiver rounds down to a millisecond.
  const double stamp_s = heard.unix_timestamp + (heard.millis + 0.5) / 1000;
  const double age_s = header.time_s - stamp_s;
  if (age_s > -2 && age_s < 30) return {heard, header.source, stamp_s};
  return {heard, header.source, header.time_s - code_s, HUGE_VAL};
}

Detection with_clock_error(Detection detection, double error_s) {
  detection.clock_error_s = std::max(detection.clock_error_s, error_s);
  return detection;
}

}  // namespace

std::map<TagId, double> DepthFactors::parse(const Names& items) {
  std::map<TagId, double> factors_m;
  for (const std::string& item : items) {
    const Names parts = split(item, ":");
    const double tag = parts.size() == 2 ? to_number(parts[0]).value_or(-1) : -1;
    const double factor_m = parts.size() == 2 ? to_number(parts[1]).value_or(-1) : -1;
    if (tag < 0 || tag > UINT32_MAX || tag != std::floor(tag) || factor_m < 0 || factor_m > 100)
      throw InputError{"'{}' is not a tag and its metres for each count, such as 200:0.2", item};
    factors_m[static_cast<TagId>(tag)] = factor_m;
  }
  return factors_m;
}

std::optional<Position> Detection::position() const {
  const Position position{heard.lat, heard.lon};
  return position.is_valid() && position != Position{} ? std::optional{position} : std::nullopt;
}

Arrival Detection::to_arrival(Position origin, const DepthFactors& factors) const {
  using Protocol = imc::TBRFishTag::TransProtocol;
  Arrival arrival{.tag = heard.trans_id,
                  .receiver = vessel,
                  .time_s = time_s,
                  .place_m = position() ? offset_between(origin, *position()) : NorthEast{NAN, NAN},
                  .clock_error_s = clock_error_s,
                  .receiver_depth_m = hydrophone_depth_m};
  if (heard.snr > 0) arrival.snr_db = heard.snr;
  const auto own = factors.of_tags_m.find(heard.trans_id);
  const double factor_m = own != factors.of_tags_m.end() ? own->second : factors.usual_m;
  const Protocol protocol = heard.trans_protocol;
  if (factor_m > 0 && (protocol == Protocol::s256 || protocol == Protocol::s64k || protocol == Protocol::hs256))
    arrival.tag_depth_m = heard.trans_data * factor_m;
  return arrival;
}

DetectionReader::Key DetectionReader::key_of(const Detection& detection) {
  return key_from(detection.heard, detection.vessel);
}

DetectionReader::Halves& DetectionReader::halves_of(const Key& key) {
  constexpr std::size_t max_recent = 2048;
  if (recent_.size() == max_recent && !recent_.contains(key)) recent_.erase(recent_.begin());
  return recent_[key];
}

std::optional<Detection> DetectionReader::read(const imc::Message& message) {
  constexpr double assumed_error_s = 1e-3;
  const imc::SystemId vessel = message.header.source;
  if (const auto* timing = message.body.as<imc::TBRTiming>()) {
    const double error_s = timing->error_bound >= 0 ? timing->error_bound : HUGE_VAL;
    last_errors_s_[vessel] = error_s;
    Halves& halves = halves_of(key_from(*timing, vessel));
    halves.clock_error_s = error_s;
    return halves.detection ? std::optional{with_clock_error(*halves.detection, error_s)} : std::nullopt;
  }
  const auto* heard = message.body.as<imc::TBRFishTag>();
  if (heard == nullptr) return std::nullopt;
  Halves& halves = halves_of(key_from(*heard, vessel));
  halves.detection = first_reading(*heard, message.header);
  return with_clock_error(*halves.detection,
                          halves.clock_error_s.value_or(std::max(last_errors_s_[vessel], assumed_error_s)));
}

}  // namespace lutra::tracking
