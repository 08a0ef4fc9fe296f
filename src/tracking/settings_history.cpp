#include "tracking/settings_history.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text_file.hpp"
#include "base/time.hpp"
#include "config/ini_reader.hpp"
#include "config/value.hpp"
#include "imc/msg/sound_speed.hpp"
#include "study/tag_description.hpp"

namespace lutra::tracking {
namespace {

using Message = imc::TrackingSettings;

Message defaults() {
  return {.depth_factor = DepthFactors{}.usual_m,
          .usual_depth = boat_settings.depth_m,
          .usual_depth_deviation = boat_settings.depth_sigma_m,
          .tag_speed = boat_settings.speed_mps,
          .sound_speed = boat_settings.sound_speed_mps,
          .least_noise = boat_settings.least_noise_m,
          .hearing_range = boat_settings.hearing_range_m};
}

// Other keys do not bear on the track.
void set_key(Message& keys, const std::string& key, const std::string& value) {
  const std::map<std::string, double Message::*> numbers{{"Depth Factor", &Message::depth_factor},
                                                         {"Usual Depth", &Message::usual_depth},
                                                         {"Usual Depth Deviation", &Message::usual_depth_deviation},
                                                         {"Tag Speed", &Message::tag_speed},
                                                         {"Least Noise", &Message::least_noise},
                                                         {"Hearing Range", &Message::hearing_range}};
  if (key == "Tag Depth Factors") keys.tag_depth_factors = value;
  if (const auto number = numbers.find(key); number != numbers.end()) keys.*number->second = parse_value<double>(value);
}

// The entry that is nearest in time. `timeline` must not be empty.
template <class Value>
auto nearest(const std::map<double, Value>& timeline, double time_s) {
  const auto after = timeline.upper_bound(time_s);
  if (after == timeline.begin()) return after;
  const auto before = std::prev(after);
  return after == timeline.end() || time_s - before->first < after->first - time_s ? before : after;
}

}  // namespace

EstimatorKeys::EstimatorKeys(const imc::TrackingSettings& message)
    : factors{message.depth_factor, DepthFactors::parse(split(message.tag_depth_factors))},
      settings{.sound_speed_mps = message.sound_speed,
               .speed_mps = message.tag_speed,
               .depth_m = message.usual_depth,
               .depth_sigma_m = message.usual_depth_deviation,
               .least_noise_m = message.least_noise,
               .least_sigma_m = std::min(message.least_noise, boat_settings.least_sigma_m),
               .hearing_range_m = message.hearing_range} {
  const auto is_within = [](double value, double low, double high) { return value >= low && value <= high; };
  if (!is_within(message.depth_factor, 0, 100) || !is_of_water(message.sound_speed) ||
      !is_within(message.tag_speed, 0.01, 20) || !is_within(message.usual_depth, 0, 2000) ||
      !is_within(message.usual_depth_deviation, 0.1, 200) || !is_within(message.least_noise, 0.01, 100) ||
      !is_within(message.hearing_range, 20, 3000))
    throw InputError{"a setting of Tracking.Estimator is out of its range"};
}

void SettingsHistory::hear(const imc::Message& message) {
  constexpr double hour_s = 3600;
  const double time_s = message.header.time_s;
  if (!std::isfinite(time_s)) return;
  if (const auto* told = message.body.as<Message>())
    vessels_[message.header.source].told.insert_or_assign(time_s, EstimatorKeys{*told});
  if (const auto* description = message.body.as<imc::TagDescription>()) {
    const auto row = study::to_row(*description);
    if (!row) throw InputError{"the description of the tag '{}' is damaged", one_line(description->tag.substr(0, 40))};
    rows_[row->tag.name()][message.header.source].insert_or_assign(time_s, *row);
  }
  if (const auto* speed = message.body.as<imc::SoundSpeed>(); speed != nullptr && is_of_water(speed->value)) {
    Mean& mean = hourly_speeds_[(std::floor(time_s / hour_s) + 0.5) * hour_s];
    mean.sum_mps += speed->value;
    ++mean.count;
  }
}

// Config.ini shows the values at boot, saved parameters included. A live change therefore also holds in later logs,
// until the next boot.
void SettingsHistory::read_log_folder(const std::filesystem::path& folder, imc::SystemId vessel, double opened_s) {
  constexpr std::size_t max_bytes = std::size_t{256} << 20;
  if (!std::filesystem::exists(folder / "Config.ini") || !std::isfinite(opened_s)) return;
  Config config;
  read_ini_file(config, folder / "Config.ini");
  const Section* section = config.find("Tracking.Estimator");
  if (section == nullptr || section->value("Enabled") == "Never") return;

  Vessel& own = vessels_[vessel];
  const auto boot = [&] {
    own.in_force = defaults();
    for (const Setting& setting : section->settings)
      at_place(setting.place, setting.key, [&] { set_key(own.in_force, setting.key, setting.value); });
    own.configured.insert_or_assign(opened_s, EstimatorKeys{own.in_force});
  };
  std::string text;
  for (const Setting& setting : section->settings) text += fmt::format("{}={}\n", setting.key, setting.value);
  if (std::exchange(own.config, text) != text) boot();
  if (!std::filesystem::exists(folder / "Output.txt")) return;

  const std::string label = section->value("Entity Label");
  const std::string change_mark = fmt::format(" [{}] '", label.empty() ? section->name : label);
  constexpr std::string_view value_mark = "' is now";
  for (const std::string& line : split(read_text_file(folder / "Output.txt", max_bytes), "\n")) {
    const std::size_t time_end = std::min(line.find(" ["), line.size());
    const std::string_view entry = std::string_view{line}.substr(time_end);
    if (entry.starts_with(" [Daemon] Lutra ")) boot();
    const std::size_t key_end = entry.find(value_mark);
    if (!entry.starts_with(change_mark) || key_end == std::string_view::npos) continue;
    set_key(own.in_force, std::string{entry.substr(change_mark.size(), key_end - change_mark.size())},
            std::string{trim(entry.substr(key_end + value_mark.size()))});
    own.configured.insert_or_assign(std::max(opened_s, parse_iso_time(line.substr(0, time_end))),
                                    EstimatorKeys{own.in_force});
  }
}

const EstimatorKeys* SettingsHistory::Vessel::keys_at(double time_s) const {
  // An estimator publishes its settings with its first detection, which is a code's length after the ping, and then
  // each minute.
  constexpr double code_s = 4;
  constexpr double fresh_s = 120;
  if (!told.empty()) {
    const auto after = told.upper_bound(time_s + code_s);
    if (after != told.begin() && time_s - std::prev(after)->first < fresh_s) return &std::prev(after)->second;
    const auto near = nearest(told, time_s);
    if (configured.empty() || std::abs(near->first - time_s) < fresh_s) return &near->second;
  }
  if (configured.empty()) return nullptr;
  const auto after = configured.upper_bound(time_s + code_s);
  return &(after == configured.begin() ? after : std::prev(after))->second;
}

const EstimatorKeys* SettingsHistory::keys_at(double time_s, std::optional<imc::SystemId> vessel) const {
  const auto own = vessel ? vessels_.find(*vessel) : vessels_.end();
  if (const EstimatorKeys* keys = own != vessels_.end() ? own->second.keys_at(time_s) : nullptr) return keys;
  // Otherwise the boat whose settings are nearest in time.
  const auto distance_s = [&](const auto& entry) {
    const Timeline& timeline = entry.second.told.empty() ? entry.second.configured : entry.second.told;
    return timeline.empty() ? HUGE_VAL : std::abs(nearest(timeline, time_s)->first - time_s);
  };
  return vessels_.empty() ? nullptr : std::ranges::min_element(vessels_, {}, distance_s)->second.keys_at(time_s);
}

const study::TagRow* SettingsHistory::row_at(const study::Tag& tag, double time_s, imc::SystemId vessel) const {
  // A description follows the tag's first detection, and is then repeated with one in ten minutes.
  constexpr double code_s = 10;
  constexpr double fresh_s = 660;
  const auto rows = rows_.empty() ? rows_.end() : rows_.find(tag.name());
  if (rows == rows_.end()) return nullptr;
  if (const auto own = rows->second.find(vessel); own != rows->second.end()) {
    const auto after = own->second.upper_bound(time_s + code_s);
    if (after != own->second.begin() && time_s - std::prev(after)->first < fresh_s) return &std::prev(after)->second;
  }
  const study::TagRow* found = nullptr;
  double nearest_s = 24 * 3600;
  for (const auto& [id, timeline] : rows->second) {
    const auto near = nearest(timeline, time_s);
    if (std::abs(near->first - time_s) > nearest_s) continue;
    nearest_s = std::abs(near->first - time_s);
    found = &near->second;
  }
  return found;
}

std::optional<double> SettingsHistory::sound_speed_mps(double time_s) const {
  if (!hourly_speeds_.empty()) {
    const Mean& mean = nearest(hourly_speeds_, time_s)->second;
    return mean.sum_mps / mean.count;
  }
  for (const auto& [id, vessel] : vessels_) {
    if (!vessel.told.empty()) return nearest(vessel.told, time_s)->second.settings.sound_speed_mps;
  }
  return std::nullopt;
}

}  // namespace lutra::tracking
