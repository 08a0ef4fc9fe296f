#include "tracking/records.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "imc/codec.hpp"
#include "imc/msg/sound_speed.hpp"
#include "imc/msg/tbr_timing.hpp"
#include "logs/log_reader.hpp"
#include "logs/name_book.hpp"

namespace lutra::tracking {

void Records::keep_tags(const Names& wanted) {
  if (tags.empty() && !arrivals.empty()) throw InputError{"the arrivals have no column 'tag'"};
  std::vector<bool> is_wanted(tags.size());
  for (const std::string& name : wanted) {
    const auto tag = study::to_tag(name);
    bool was_heard = false;
    for (std::size_t i = 0; i < tags.size(); ++i) {
      const auto heard = study::to_tag(tags[i]);
      if (tags[i] == name || (tag && heard && tag->means(*heard))) is_wanted[i] = was_heard = true;
    }
    if (!was_heard) throw InputError{"the tag '{}' was never heard{}", name, suggestion(name, tags)};
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    if (!is_wanted[arrivals[i].tag]) continue;
    if (!messages.empty()) messages[kept] = messages[i];
    arrivals[kept++] = arrivals[i];
  }
  arrivals.resize(kept);
  if (!messages.empty()) messages.resize(kept);
}

Records read_logs(const std::vector<std::filesystem::path>& paths, const DepthFactors& factors) {
  Records records;
  std::map<DetectionReader::Key, Detection> detections;
  DetectionReader pairing;
  logs::NameBook names;
  double speeds_mps = 0;
  double speed_count = 0;
  for (const std::filesystem::path& path : paths) {
    logs::LogReader reader{path};
    while (const auto frame = reader.next()) {
      names.learn(*frame);
      if (frame->id != imc::TBRFishTag::message_id && frame->id != imc::TBRTiming::message_id &&
          frame->id != imc::SoundSpeed::message_id)
        continue;
      const imc::Message message = imc::decode(*frame);
      if (const auto detection = pairing.read(message)) {
        // A spare log may hold a copy without the position.
        Detection& known = detections.try_emplace(DetectionReader::key_of(*detection), *detection).first->second;
        if (detection->position() || !known.position()) known = *detection;
      }
      if (detections.size() > max_recorded_arrivals)
        throw InputError{Place{path.string()}, "there are over {} detections; take fewer logs", max_recorded_arrivals};
      if (const auto* speed = message.body.as<imc::SoundSpeed>(); speed != nullptr && is_of_water(speed->value)) {
        speeds_mps += speed->value;
        ++speed_count;
      }
    }
    std::ranges::copy(reader.warnings(), std::back_inserter(records.warnings));
  }
  if (speed_count > 0) records.sound_speed_mps = speeds_mps / speed_count;

  const auto placed =
      std::ranges::find_if(detections, [](const auto& each) { return each.second.position().has_value(); });
  records.origin = placed != detections.end() ? placed->second.position() : Position{};
  NameIndex tags{records.tags};
  NameIndex receivers{records.receivers};
  for (const auto& [key, detection] : detections) {
    Arrival& arrival = records.arrivals.emplace_back(detection.to_arrival(*records.origin, factors));
    arrival.tag = tags[study::tag_of(detection.heard).name()];
    arrival.receiver = receivers[names.system(detection.vessel)];
    records.messages.push_back(detection.heard);
  }
  return records;
}

}  // namespace lutra::tracking
