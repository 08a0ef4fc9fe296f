#include "tracking/log_excerpt.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "imc/codec.hpp"
#include "imc/msg/announce.hpp"
#include "imc/msg/boat_track.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/sound_speed.hpp"
#include "imc/msg/tag_description.hpp"
#include "imc/msg/tbr_timing.hpp"
#include "logs/log_reader.hpp"
#include "tracking/records.hpp"

namespace lutra::tracking {
namespace {

// A boat's own log has its propellers' speed. Of the others, it has only what they told of their tracks.
class PropellerWatch {
public:
  void hear(const imc::Frame& frame) {
    constexpr double noisy_rpm = 60;  // The range has then fallen halfway to that under way.
    constexpr double rpm_holds_s = 1.5;
    constexpr double track_holds_s = 15;
    if (frame.id != imc::Rpm::message_id && frame.id != imc::BoatTrack::message_id) return;
    const imc::Any body = imc::decode(frame).body;
    const double time_s = frame.header.time_s;
    if (const auto* rpm = body.as<imc::Rpm>(); rpm != nullptr && std::abs(rpm->value) > noisy_rpm)
      extend(by_rpm_[frame.header.source], {time_s, time_s + rpm_holds_s});
    if (const auto* track = body.as<imc::BoatTrack>()) {
      std::vector<Spell>& spells = by_track_[frame.header.source];
      if (!spells.empty()) spells.back().to_s = std::clamp(time_s, spells.back().from_s, spells.back().to_s);
      if (track->state == imc::BoatTrack::State::under_way) extend(spells, {time_s, time_s + track_holds_s});
    }
  }

  std::map<imc::SystemId, std::vector<Spell>> finish() {
    for (const auto& [vessel, spells] : by_track_) std::ranges::copy(spells, std::back_inserter(by_rpm_[vessel]));
    return std::move(by_rpm_);
  }

private:
  static void extend(std::vector<Spell>& spells, Spell spell) {
    if (!std::isfinite(spell.from_s)) return;
    if (spells.empty() || spell.from_s > spells.back().to_s || spell.from_s < spells.back().from_s)
      spells.push_back(spell);
    spells.back().to_s = std::max(spells.back().to_s, spell.to_s);
  }

  std::map<imc::SystemId, std::vector<Spell>> by_rpm_;
  std::map<imc::SystemId, std::vector<Spell>> by_track_;
};

}  // namespace

void join_spells(std::vector<Spell>& spells) {
  std::ranges::sort(spells, {}, &Spell::from_s);
  std::vector<Spell> joined;
  for (const Spell& spell : spells) {
    if (joined.empty() || spell.from_s > joined.back().to_s) joined.push_back(spell);
    joined.back().to_s = std::max(joined.back().to_s, spell.to_s);
  }
  spells = std::move(joined);
}

bool is_of_settings(const imc::Frame& frame) {
  return frame.id == imc::SoundSpeed::message_id || frame.id == imc::TrackingSettings::message_id ||
         frame.id == imc::TagDescription::message_id;
}

LogExcerpt excerpt_log(const std::filesystem::path& file, std::size_t most_detections,
                       const std::function<void()>& on_progress) {
  constexpr std::size_t frames_between_reports = 50'000;
  constexpr std::size_t most_copies = 4;  // Of one detection, as when it came by several ways.
  LogExcerpt excerpt;
  PropellerWatch propellers;
  logs::LogReader reader{file};
  std::size_t frames = 0;
  std::size_t detections = 0;
  while (const auto frame = reader.next()) {
    if (frames++ % frames_between_reports == 0) on_progress();
    propellers.hear(*frame);
    const bool is_detection = frame->id == imc::TBRFishTag::message_id;
    if (is_detection && ++detections / most_copies > most_detections)
      throw InputError{Place{file.string()}, "there are over {} detections; take fewer logs", most_detections};
    if (frames == 1 || is_detection || frame->id == imc::TBRTiming::message_id ||
        frame->id == imc::Announce::message_id || is_of_settings(*frame))
      excerpt.packets.insert(excerpt.packets.end(), frame->bytes.begin(), frame->bytes.end());
  }
  excerpt.under_way = propellers.finish();
  excerpt.damaged_bytes = reader.damaged_bytes();
  excerpt.warnings = reader.warnings();
  if (excerpt.damaged_bytes > 0) excerpt.warnings.pop_back();
  return excerpt;
}

}  // namespace lutra::tracking
