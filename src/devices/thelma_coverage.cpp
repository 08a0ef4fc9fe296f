#include "devices/thelma_coverage.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include <fmt/format.h>

namespace lutra::devices {
namespace {

// What a setting hears.
struct Coverage {
  explicit Coverage(const ThelmaListening& listening)
      : frequencies_khz{listening.frequencies_khz()}, protocols{listening.protocols()} {}

  bool has(int khz) const { return std::ranges::count(frequencies_khz, khz) > 0; }

  std::vector<int> frequencies_khz;
  Names protocols;
};

}  // namespace

ThelmaListening cover_tags(const std::vector<SoughtTag>& tags, const std::vector<int>& frequencies_khz,
                           const Names& protocols, ThelmaListening present) {
  const ThelmaListening keyed = choose_listening(frequencies_khz, protocols, present);
  const Coverage usual{keyed};
  std::map<std::pair<int, std::string>, int> kinds;
  for (const SoughtTag& tag : tags) ++kinds[{tag.frequency_khz, tag.protocol}];

  ThelmaListening best = keyed;
  std::tuple<int, bool, int, bool, std::ptrdiff_t> best_merit{};
  for (const ThelmaListening& setting : all_listenings()) {
    const Coverage coverage{setting};
    const bool keeps_frequencies = coverage.frequencies_khz == usual.frequencies_khz;
    const bool keeps_protocols = coverage.protocols == usual.protocols;
    if ((!frequencies_khz.empty() && !keeps_frequencies) || (!protocols.empty() && !keeps_protocols)) continue;
    const bool has_usual = std::ranges::all_of(usual.frequencies_khz, [&](int khz) { return coverage.has(khz); });
    int heard = 0;
    for (const auto& [kind, count] : kinds) {
      if ((kind.first == 0 ? has_usual : coverage.has(kind.first)) &&
          (kind.second.empty() ? keeps_protocols : contains(coverage.protocols, kind.second)))
        heard += count;
    }
    const decltype(best_merit) merit{heard, keeps_frequencies, -static_cast<int>(coverage.frequencies_khz.size()),
                                     keeps_protocols, -std::ssize(coverage.protocols)};
    if (heard > 0 && merit > best_merit) std::tie(best, best_merit) = std::pair{setting, merit};
  }
  return best;
}

std::string describe_unheard(const std::vector<SoughtTag>& tags, const ThelmaListening& listening) {
  constexpr std::size_t most_named = 4;
  const Coverage coverage{listening};
  Names named;
  std::size_t count = 0;
  for (const SoughtTag& tag : tags) {
    const bool is_in_band = tag.frequency_khz == 0 || coverage.has(tag.frequency_khz);
    if (is_in_band && (tag.protocol.empty() || contains(coverage.protocols, tag.protocol))) continue;
    if (++count <= most_named)
      named.push_back(is_in_band ? tag.name : fmt::format("{} at {} kHz", tag.name, tag.frequency_khz));
  }
  if (count == 0) return {};
  return fmt::format("it cannot hear {} of the sheet's {} tags: {}{}", count, tags.size(), join(named),
                     count > most_named ? " and others" : "");
}

}  // namespace lutra::devices
