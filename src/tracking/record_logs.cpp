#include <algorithm>
#include <mutex>
#include <set>

#include <fmt/ranges.h>

#include "base/error.hpp"
#include "imc/codec.hpp"
#include "imc/msg/logging_control.hpp"
#include "imc/msg/tbr_timing.hpp"
#include "logs/log_reader.hpp"
#include "logs/name_book.hpp"
#include "tracking/log_excerpt.hpp"
#include "tracking/records.hpp"

namespace lutra::tracking {
namespace {

class LogsReader {
public:
  LogsReader(std::size_t most, const study::Progress& progress, const ForEach& for_each)
      : most_{most}, progress_{progress}, for_each_{for_each} {}

  // Several logs are unpacked at once, and what they hold is then taken in order.
  void read(const std::vector<std::filesystem::path>& paths) {
    constexpr std::size_t logs_at_once = 32;
    std::vector<std::pair<std::filesystem::path, std::size_t>> files;  // Each with the index of its source.
    for (const std::filesystem::path& path : paths) {
      const logs::LogReader reader{path};
      for (const std::filesystem::path& file : reader.files()) files.emplace_back(file, table_.sources.size());
      table_.sources.push_back({path, "Lutra's logs", 0, true});
      records_.has_logs = true;
    }
    std::mutex mutex;
    std::size_t done = 0;
    const auto report = [&](std::size_t more) {
      const std::scoped_lock lock{mutex};
      done += more;
      if (progress_) progress_("reading logs", static_cast<double>(done) / static_cast<double>(files.size()));
    };
    std::uint64_t damaged_bytes = 0;
    for (std::size_t first = 0; first < files.size(); first += logs_at_once) {
      std::vector<LogExcerpt> excerpts(std::min(logs_at_once, files.size() - first));
      for_each_(excerpts.size(), [&](std::size_t i) {
        excerpts[i] = excerpt_log(files[first + i].first, most_, [&] { report(0); });
        report(1);
      });
      for (std::size_t i = 0; i < excerpts.size(); ++i) {
        take(excerpts[i], files[first + i].first, table_.sources[files[first + i].second]);
        damaged_bytes += excerpts[i].damaged_bytes;
      }
    }
    if (damaged_bytes > 0) {
      table_.warnings.push_back(
          fmt::format("{} bytes are damaged or cut off; all that could be saved around them was read", damaged_bytes));
    }
  }

  Inputs finish(const GivenFactors& given) {
    const DepthFactors given_factors{given.usual_m.value_or(DepthFactors{}.usual_m), given.of_tags_m};
    study::NameIndex tags{table_.tags};
    table_.parts = 1;
    table_.rows.reserve(detections_.size());
    for (auto& [vessel, spells] : under_way_) join_spells(spells);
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
      Arrival arrival = detection.to_arrival(detection.position().value_or(Position{}), factors, row);
      arrival.tag = tags[tag.name()];
      add_row(detection, arrival);
      if (factors.yields_to(row, detection.heard)) continue;
      if (const auto factor_m = factors.factor_m(detection.heard)) factors_m[arrival.tag].insert(*factor_m);
      is_guessed = is_guessed || (!is_given && keys == nullptr && arrival.tag_depth_m);
    }
    if (is_guessed) {
      table_.warnings.push_back(fmt::format(
          "the logs do not tell the boats' depth factor, so it is taken as {} m; give a boat's logs, or --depth-factor",
          given_factors.usual_m));
    }
    for (const auto& [tag, own_m] : factors_m) {
      if (own_m.size() < 2) continue;
      table_.warnings.push_back(
          fmt::format("the boats had the depth factors {} for {}, and each is used where it held; --tag-depth-factors "
                      "{}:M gives the right one",
                      fmt::join(own_m, " and "), table_.tags[tag], table_.tags[tag]));
    }
    return std::move(records_);
  }

private:
  void take(const LogExcerpt& excerpt, const std::filesystem::path& file, study::DetectionSource& source) {
    bool is_first = true;
    for (imc::FrameScanner frames{excerpt.packets}; const auto frame = frames.next();) {
      names_.learn(*frame);
      if (std::exchange(is_first, false)) read_text_files(file.parent_path(), *frame);
      source.detections += frame->id == imc::TBRFishTag::message_id ? 1 : 0;
      if (frame->id == imc::TBRFishTag::message_id || frame->id == imc::TBRTiming::message_id)
        add_detection(imc::decode(*frame));
      if (is_of_settings(*frame)) read_settings(file, [&] { records_.settings.hear(imc::decode(*frame)); });
      if (detections_.size() > most_)
        throw InputError{Place{source.path.string()}, "there are over {} detections; take fewer logs", most_};
    }
    for (const auto& [vessel, spells] : excerpt.under_way)
      std::ranges::copy(spells, std::back_inserter(under_way_[vessel]));
    std::ranges::copy(excerpt.warnings, std::back_inserter(table_.warnings));
  }

  bool is_under_way(const Detection& detection) {
    const std::vector<Spell>& spells = under_way_[detection.vessel];
    const auto next = std::ranges::lower_bound(spells, detection.time_s, {}, &Spell::to_s);
    return next != spells.end() && next->from_s <= detection.time_s;
  }

  void add_row(const Detection& detection, const Arrival& arrival) {
    const imc::TBRFishTag& heard = detection.heard;
    const auto [receiver, is_new] = receivers_.try_emplace({detection.vessel, heard.serial_no}, receivers_.size());
    if (is_new) {
      table_.receivers.push_back(
          {names_.system(detection.vessel), heard.serial_no > 0 ? std::to_string(heard.serial_no) : "", "tbr", true});
    }
    const Position place = detection.position().value_or(Position{NAN, NAN});
    table_.rows.push_back({.time_s = arrival.time_s,
                           .north = degrees(place.lat_rad),
                           .east = degrees(place.lon_rad),
                           .clock_error_s = arrival.clock_error_s,
                           .tag = static_cast<std::uint32_t>(arrival.tag),
                           .receiver = receiver->second,
                           .data = static_cast<float>(heard.trans_data),
                           .snr_db = static_cast<float>(arrival.snr_db.value_or(NAN)),
                           .tag_depth_m = static_cast<float>(arrival.tag_depth_m.value_or(NAN)),
                           .receiver_depth_m = static_cast<float>(arrival.receiver_depth_m),
                           .frequency_khz = heard.trans_freq,
                           .has_own_place = true,
                           .is_under_way = is_under_way(detection)});
  }

  // Damaged settings give a warning, and the detections are still read.
  void read_settings(const std::filesystem::path& source, const std::function<void()>& read) {
    try {
      read();
    } catch (const InputError& error) {
      if (damaged_.insert(source).second)
        table_.warnings.push_back(fmt::format("{}: some settings cannot be read: {}", source.string(), error.what()));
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

  std::size_t most_;
  const study::Progress& progress_;
  const ForEach& for_each_;
  Inputs records_;
  study::DetectionTable& table_ = records_.detections;
  std::map<std::pair<imc::SystemId, std::uint32_t>, std::uint32_t> receivers_;  // By vessel and serial number.
  std::map<DetectionReader::Key, Detection> detections_;
  std::map<imc::SystemId, std::vector<Spell>> under_way_;
  DetectionReader pairing_;
  logs::NameBook names_;
  std::set<std::filesystem::path> damaged_;
};

}  // namespace

Inputs read_logs(const std::vector<std::filesystem::path>& paths, const GivenFactors& given, std::size_t most,
                 const study::Progress& progress, const ForEach& for_each) {
  LogsReader reader{most, progress, for_each};
  reader.read(paths);
  return reader.finish(given);
}

}  // namespace lutra::tracking
