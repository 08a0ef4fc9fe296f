#include "devices/thelma_listening.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/error.hpp"

namespace lutra::devices {
namespace {

constexpr int least_khz = 63;
constexpr int most_khz = 77;
constexpr int channel_spacing_khz = 2;
constexpr int most_channels = 3;
constexpr int modes_per_channel = 30;

// By their numbers. NTNU's driver has S256 and S64K in set 7 too, but the data sheet does not.
const std::vector<Names>& protocol_sets() {
  static const std::vector<Names> sets{{"R256", "R04K", "R64K", "S256"},
                                       {"R64K", "R01M", "S256", "S64K"},
                                       {"R01M", "S64K"},
                                       {"R01M"},
                                       {"S64K"},
                                       {"HS256"},
                                       {"DS256"},
                                       {"OPi", "OPs"},
                                       {"R64K", "R01M", "OPi", "S256", "S64K", "OPs"}};
  return sets;
}

std::string spelled_protocol(const std::string& name) {
  Names known;
  for (const Names& set : protocol_sets()) {
    for (const std::string& protocol : set) {
      if (to_lower(protocol) == to_lower(name)) return protocol;
      if (!contains(known, protocol)) known.push_back(protocol);
    }
  }
  throw InputError{"the hydrophone has no protocol '{}'; it has {}", one_line(name), join(known)};
}

int choose_protocol_set(Names protocols) {
  std::ranges::transform(protocols, protocols.begin(), spelled_protocol);
  const std::vector<Names>& sets = protocol_sets();
  std::optional<std::size_t> best;
  Names choices;
  for (std::size_t number = 0; number < sets.size(); ++number) {
    const auto is_in_set = [&](const std::string& protocol) { return contains(sets[number], protocol); };
    if (std::ranges::any_of(protocols, is_in_set)) choices.push_back(join(sets[number]));
    if (std::ranges::all_of(protocols, is_in_set) && (!best || sets[number].size() < sets[*best].size())) best = number;
  }
  if (!best) {
    throw InputError{"the hydrophone cannot listen for {} at once; its sets with any of them are ({})", join(protocols),
                     join(choices, "), (")};
  }
  return static_cast<int>(*best);
}

std::string khz_text(const std::vector<int>& frequencies_khz) {
  Names numbers;
  for (const int khz : frequencies_khz) numbers.push_back(std::to_string(khz));
  return join(numbers) + " kHz";
}

int count_channels(const std::vector<int>& frequencies_khz) {
  const auto [lowest, highest] = std::ranges::minmax(frequencies_khz);
  if (lowest < least_khz || highest > most_khz) {
    throw InputError{"the hydrophone listens from {} to {} kHz, not at {} kHz", least_khz, most_khz,
                     lowest < least_khz ? lowest : highest};
  }
  const int channels = 1 + (highest - lowest) / channel_spacing_khz;
  const auto is_between = [from = lowest](int khz) { return (khz - from) % channel_spacing_khz != 0; };
  if (channels > most_channels || std::ranges::any_of(frequencies_khz, is_between)) {
    throw InputError{
        "the hydrophone cannot listen at {} at once; it has three channels 2 kHz apart, such as 67, 69, 71",
        khz_text(frequencies_khz)};
  }
  return channels;
}

// What follows the last `key`, as far as it is made of those letters.
std::string_view value_after(std::string_view replies, std::string_view key, std::string_view letters) {
  const std::size_t at = replies.rfind(key);
  if (at == std::string_view::npos) return {};
  replies.remove_prefix(at + key.size());
  return replies.substr(0, replies.find_first_not_of(letters));
}

}  // namespace

Names ThelmaListening::protocols() const {
  const auto set = static_cast<std::size_t>(mode % modes_per_channel);
  const bool is_known = mode >= 0 && mode < most_channels * modes_per_channel && set < protocol_sets().size();
  return is_known ? protocol_sets()[set] : Names{};
}

std::vector<int> ThelmaListening::frequencies_khz() const {
  std::vector<int> all(protocols().empty() ? 0 : 1 + mode / modes_per_channel);
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = lowest_khz + channel_spacing_khz * static_cast<int>(i);
  return all;
}

std::string ThelmaListening::text() const {
  if (protocols().empty()) return fmt::format("{} kHz in the unknown mode LM={:02}", lowest_khz, mode);
  return fmt::format("{} for {}", khz_text(frequencies_khz()), join(protocols()));
}

ThelmaListening choose_listening(const std::vector<int>& frequencies_khz, const Names& protocols,
                                 ThelmaListening otherwise) {
  const int further_channels =
      frequencies_khz.empty() ? otherwise.mode / modes_per_channel : count_channels(frequencies_khz) - 1;
  const int set = protocols.empty() ? otherwise.mode % modes_per_channel : choose_protocol_set(protocols);
  return {frequencies_khz.empty() ? otherwise.lowest_khz : std::ranges::min(frequencies_khz),
          modes_per_channel * further_channels + set};
}

std::vector<ThelmaListening> all_listenings() {
  std::vector<ThelmaListening> settings;
  for (int further = 0; further < most_channels; ++further) {
    for (int khz = least_khz; khz + channel_spacing_khz * further <= most_khz; ++khz) {
      for (int set = 0; set < std::ssize(protocol_sets()); ++set)
        settings.push_back({khz, modes_per_channel * further + set});
    }
  }
  return settings;
}

std::optional<ThelmaListening> find_listening(std::string_view replies) {
  const std::string_view khz = value_after(replies, "FC=", "0123456789");
  const std::string_view mode = value_after(replies, "LM=", "0123456789");
  if (khz.size() != 2 || mode.size() != 2) return std::nullopt;
  return ThelmaListening{std::stoi(std::string{khz}), std::stoi(std::string{mode})};
}

std::string find_firmware(std::string_view replies) {
  constexpr std::size_t longest = 16;
  const std::string_view version = value_after(replies, "FV=", "v0123456789.").substr(0, longest);
  return std::string{version.substr(version.starts_with('v') ? 1 : 0)};
}

}  // namespace lutra::devices
