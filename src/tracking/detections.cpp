#include "tracking/detections.hpp"

#include "base/error.hpp"
#include "imc/msg/tbr_timing.hpp"

namespace lutra::tracking {
namespace {

// The key has the tag's number alone, since TBRTiming has no protocol.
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

std::map<std::string, double> DepthFactors::parse(const Names& items) {
  std::map<std::string, double> factors_m;
  for (const std::string& item : items) {
    const Names parts = split(item, ":");
    const auto tag = parts.size() == 2 ? study::to_tag(parts[0]) : std::nullopt;
    const double factor_m = parts.size() == 2 ? to_number(parts[1]).value_or(-1) : -1;
    if (!tag || factor_m < 0 || factor_m > 100)
      throw InputError{"'{}' is not a tag and its metres for each count, such as 200:0.2 or S256-200:0.2", item};
    factors_m[tag->name()] = factor_m;
  }
  return factors_m;
}

std::optional<double> DepthFactors::factor_m(const imc::TBRFishTag& heard) const {
  using Protocol = imc::TBRFishTag::TransProtocol;
  const Protocol protocol = heard.trans_protocol;
  const bool is_usual = protocol == Protocol::s256 || protocol == Protocol::s64k || protocol == Protocol::hs256;
  auto own = of_tags_m.find(study::tag_of(heard).name());
  // The data of OPs have another scale, so they are a depth only for a tag that is named in full.
  if (!is_usual && (own == of_tags_m.end() || protocol != Protocol::ops)) return std::nullopt;
  if (own == of_tags_m.end()) own = of_tags_m.find(std::to_string(heard.trans_id));
  return own != of_tags_m.end() ? own->second : usual_m;
}

std::optional<double> DepthFactors::depth_m(const imc::TBRFishTag& heard, const study::TagRow* listed) const {
  if (yields_to(listed, heard)) return study::has_data(heard) ? listed->depth_m(heard.trans_data) : std::nullopt;
  const double count_m = factor_m(heard).value_or(0);
  return count_m > 0 ? std::optional{heard.trans_data * count_m} : std::nullopt;
}

bool DepthFactors::yields_to(const study::TagRow* listed, const imc::TBRFishTag& heard) const {
  return listed != nullptr && !listed->sensor.quantity.empty() &&
         (!listed->sensor.is_depth() || listed->sensor.slope) && !names(heard);
}

bool DepthFactors::names(const imc::TBRFishTag& heard) const {
  return of_tags_m.contains(study::tag_of(heard).name()) || of_tags_m.contains(std::to_string(heard.trans_id));
}

TagId tag_id_of(const imc::TBRFishTag& heard) {
  return static_cast<TagId>(heard.trans_protocol) << 32 | heard.trans_id;
}

study::Tag tag_of(TagId id) {
  return study::tag_of({.trans_protocol = static_cast<imc::TBRFishTag::TransProtocol>(id >> 32),
                        .trans_id = static_cast<std::uint32_t>(id)});
}

std::optional<Position> Detection::position() const {
  const Position position{heard.lat, heard.lon};
  return position.is_valid() && position != Position{} ? std::optional{position} : std::nullopt;
}

Arrival Detection::to_arrival(Position origin, const DepthFactors& factors, const study::TagRow* listed) const {
  Arrival arrival{.tag = tag_id_of(heard),
                  .receiver = vessel,
                  .time_s = time_s,
                  .place_m = position() ? offset_between(origin, *position()) : NorthEast{NAN, NAN},
                  .clock_error_s = clock_error_s,
                  .receiver_depth_m = hydrophone_depth_m};
  if (heard.snr > 0) arrival.snr_db = heard.snr;
  arrival.tag_depth_m = factors.depth_m(heard, listed);
  arrival.may_be_deeper = heard.trans_data == full_count;
  return arrival;
}

DetectionReader::Key DetectionReader::key_of(const Detection& detection) {
  Key key = key_from(detection.heard, detection.vessel);
  std::get<2>(key) = tag_id_of(detection.heard);
  return key;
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
