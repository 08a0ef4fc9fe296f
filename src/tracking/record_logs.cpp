#include <algorithm>
#include <set>

#include <fmt/ranges.h>

#include "base/error.hpp"
#include "imc/codec.hpp"
#include "imc/msg/logging_control.hpp"
#include "imc/msg/sound_speed.hpp"
#include "imc/msg/tag_description.hpp"
#include "imc/msg/tbr_timing.hpp"
#include "logs/log_reader.hpp"
#include "logs/name_book.hpp"
#include "tracking/records.hpp"

namespace lutra::tracking {
namespace {

class LogsReader {
public:
  void read(const std::filesystem::path& path) {
    logs::LogReader reader{path};
    std::optional<std::size_t> log;
    while (const auto frame = reader.next()) {
      names_.learn(*frame);
      if (std::exchange(log, reader.log_number()) != reader.log_number())
        read_text_files(reader.files()[*log].parent_path(), *frame);
      if (frame->id == imc::TBRFishTag::message_id || frame->id == imc::TBRTiming::message_id)
        add_detection(imc::decode(*frame));
      if (frame->id == imc::SoundSpeed::message_id || frame->id == imc::TrackingSettings::message_id ||
          frame->id == imc::TagDescription::message_id)
        read_settings(reader.files()[*log], [&] { records_.settings.hear(imc::decode(*frame)); });
      if (detections_.size() > max_recorded_arrivals)
        throw InputError{Place{path.string()}, "there are over {} detections; take fewer logs", max_recorded_arrivals};
    }
    std::ranges::copy(reader.warnings(), std::back_inserter(records_.warnings));
  }

  Records finish(const GivenFactors& given) {
    const auto placed =
        std::ranges::find_if(detections_, [](const auto& each) { return each.second.position().has_value(); });
    records_.origin = placed != detections_.end() ? placed->second.position() : Position{};
    const DepthFactors given_factors{given.usual_m.value_or(DepthFactors{}.usual_m), given.of_tags_m};
    NameIndex tags{records_.tags};
    NameIndex receivers{records_.receivers};
    std::map<TagId, std::set<double>> factors_m;
    bool is_guessed = false;
    for (const auto& [key, detection] : detections_) {
      const study::Tag tag = study::tag_of(detection.heard);
      const study::TagRow* row = given.sheet != nullptr ? given.sheet->find(tag) : nullptr;
      const bool is_given =
          given.usual_m || given_factors.names(detection.heard) || given_factors.yields_to(row, detection.heard);
      if (!is_given) row = records_.settings.row_at(tag, detection.time_s, detection.vessel);
      const EstimatorKeys* keys = is_given ? nullptr : records_.settings.keys_at(detection.time_s, detection.vessel);
      const DepthFactors& factors = keys != nullptr ? keys->factors : given_factors;
      Arrival& arrival = records_.arrivals.emplace_back(detection.to_arrival(*records_.origin, factors, row));
      arrival.tag = tags[tag.name()];
      arrival.receiver = receivers[names_.system(detection.vessel)];
      records_.messages.push_back(detection.heard);
      if (factors.yields_to(row, detection.heard)) continue;
      if (const auto factor_m = factors.factor_m(detection.heard)) factors_m[arrival.tag].insert(*factor_m);
      is_guessed = is_guessed || (!is_given && keys == nullptr && arrival.tag_depth_m);
    }
    if (is_guessed) {
      records_.warnings.push_back(fmt::format(
          "the logs do not tell the boats' depth factor, so it is taken as {} m; give a boat's logs, or --depth-factor",
          given_factors.usual_m));
    }
    for (const auto& [tag, own_m] : factors_m) {
      if (own_m.size() < 2) continue;
      records_.warnings.push_back(
          fmt::format("the boats had the depth factors {} for {}, and each is used where it held; --tag-depth-factors "
                      "{}:M gives the right one",
                      fmt::join(own_m, " and "), records_.tags[tag], records_.tags[tag]));
    }
    return std::move(records_);
  }

private:
  // Damaged settings give a warning, and the detections are still read.
  void read_settings(const std::filesystem::path& source, const std::function<void()>& read) {
    try {
      read();
    } catch (const InputError& error) {
      if (damaged_.insert(source).second)
        records_.warnings.push_back(fmt::format("{}: some settings cannot be read: {}", source.string(), error.what()));
    }
  }

  // A log begins with its own vessel's LoggingControl. A spare log of detections does not say whose it is.
  void read_text_files(const std::filesystem::path& folder, const imc::Frame& first) {
    const imc::SystemId vessel = first.id == imc::LoggingControl::message_id ? first.header.source : imc::no_system;
    read_settings(folder, [&] { records_.settings.read_log_folder(folder, vessel, first.header.time_s); });
  }

  void add_detection(const imc::Message& message) {
    const auto detection = pairing_.read(message);
    if (!detection) return;
    // A spare log may hold a copy without the position.
    Detection& known = detections_.try_emplace(DetectionReader::key_of(*detection), *detection).first->second;
    if (detection->position() || !known.position()) known = *detection;
  }

  Records records_;
  std::map<DetectionReader::Key, Detection> detections_;
  DetectionReader pairing_;
  logs::NameBook names_;
  std::set<std::filesystem::path> damaged_;
};

}  // namespace

Records read_logs(const std::vector<std::filesystem::path>& paths, const GivenFactors& given) {
  LogsReader reader;
  for (const std::filesystem::path& path : paths) reader.read(path);
  return reader.finish(given);
}

}  // namespace lutra::tracking
