#include "report/detection_range.hpp"

#include <algorithm>
#include <array>

namespace lutra::report {
namespace {

// Pings are counted by the metre, since the width of a bin is known only at the end.
constexpr std::size_t farthest_m = 5000;

std::optional<NorthEast> place_on_path(const std::vector<Waypoint>& path, double time_s) {
  constexpr double longest_gap_s = 90;
  const auto after = std::ranges::upper_bound(path, time_s, {}, &Waypoint::time_s);
  if (after == path.begin() || after == path.end()) return std::nullopt;
  const Waypoint& before = *std::prev(after);
  const double gap_s = after->time_s - before.time_s;
  if (gap_s > longest_gap_s) return std::nullopt;
  return before.place_m + (after->place_m - before.place_m) * ((time_s - before.time_s) / gap_s);
}

class PingCounter {
public:
  PingCounter(const Dataset& dataset, const Analysis& analysis)
      : receivers_{dataset.receivers}, summaries_{analysis.receivers}, has_heard_(receivers_.size()) {
    for (auto& counts : counts_) counts.resize(farthest_m);
  }

  // Each detection goes with the fix that is nearest in time.
  void add_fish(const TagSummary& tag) {
    auto first = tag.detections.begin();
    for (std::size_t i = 0; i < tag.fixes.size(); ++i) {
      const tracking::Fix& fix = tag.fixes[i];
      const double next_s = i + 1 < tag.fixes.size() ? tag.fixes[i + 1].time_s : HUGE_VAL;
      const double end_s = std::min(fix.time_s + ping_spread_s, fix.time_s + 0.75 * (next_s - fix.time_s));
      first = std::ranges::lower_bound(first, tag.detections.end(), fix.time_s - ping_spread_s / 2, {}, &Heard::time_s);
      const auto last = std::ranges::lower_bound(first, tag.detections.end(), end_s, {}, &Heard::time_s);
      if (fix.sigma_m <= range_most_sigma_m) {
        add_ping({first, last}, fix.time_s, fix.place_m, std::nullopt);
        add_strengths({first, last}, fix.place_m);
      }
      first = last;
    }
  }

  void add_sync_tag(const TagSummary& tag) {
    const std::vector<std::uint32_t>& hosts = tag.facts->hangs_at;
    for (auto first = tag.detections.begin(); first != tag.detections.end();) {
      auto last = std::next(first);
      const auto host = std::ranges::find_if(hosts, [&](std::uint32_t each) {
        return receivers_[each].places_m.size() == 1 &&
               (hosts.size() == 1 || summaries_[each].times_s.holds(first->time_s));
      });
      if (is_usable(*first) && host != hosts.end()) {
        last = std::ranges::lower_bound(last, tag.detections.end(), first->time_s + ping_spread_s, {}, &Heard::time_s);
        add_ping({first, last}, first->time_s, receivers_[*host].places_m.front(), *host);
      }
      first = last;
    }
  }

  DetectionRange finish() {
    constexpr std::size_t least_pings = 10;
    const double bins_wanted = std::clamp(static_cast<double>(chances_) / 30, 3.0, 24.0);
    const std::size_t end_m = shown_range_m();
    const auto bin_m = static_cast<std::size_t>(round_step(std::max(1.0, static_cast<double>(end_m) / bins_wanted)));
    DetectionRange result{.bin_m = static_cast<double>(bin_m), .snr_db = std::move(snr_db_)};
    for (std::size_t kind = 0; kind < counts_.size(); ++kind) {
      RangeCurve curve{std::array{"Fish at moorings", "Fish at boats", "Sync tags"}.at(kind)};
      for (std::size_t from_m = 0; from_m < end_m; from_m += bin_m) {
        RangeBin bin;
        for (std::size_t metre = from_m; metre < std::min(from_m + bin_m, farthest_m); ++metre) {
          const Count& count = counts_[kind][metre];
          bin.range_m += (static_cast<double>(metre) + 0.5) * static_cast<double>(count.pings);
          bin.pings += count.pings;
          bin.heard += count.heard;
        }
        if (bin.pings < least_pings) continue;
        bin.range_m /= static_cast<double>(bin.pings);
        curve.bins.push_back(bin);
      }
      if (!curve.bins.empty()) result.curves.push_back(std::move(curve));
    }
    return result;
  }

private:
  enum Kind : std::uint8_t { fish_at_moorings, fish_at_boats, sync_tags };

  struct Count {
    std::size_t pings = 0;
    std::size_t heard = 0;
  };

  // The times of a receiver that was left out cannot be matched to pings.
  bool is_usable(const Heard& heard) const { return receivers_[heard.receiver].is_used_at(heard.time_s); }

  std::optional<NorthEast> place_if_listening(std::uint32_t index, double time_s) const {
    const ReceiverFacts& receiver = receivers_[index];
    if (!receiver.is_used_at(time_s)) return std::nullopt;
    if (receiver.is_boat) return place_on_path(receiver.path, time_s);
    const Extent& times_s = summaries_[index].times_s;
    const bool listens = time_s >= times_s.low - ping_spread_s && time_s <= times_s.high;
    return listens && receiver.places_m.size() == 1 ? std::optional{receiver.places_m.front()} : std::nullopt;
  }

  void add_ping(std::span<const Heard> detections, double time_s, NorthEast place_m,
                std::optional<std::uint32_t> host) {
    int hearers = 0;
    for (const Heard& each : detections) {
      if (is_usable(each) && std::exchange(has_heard_[each.receiver], 1) == 0) ++hearers;
    }
    for (std::uint32_t index = 0; index < receivers_.size(); ++index) {
      const int heard = std::exchange(has_heard_[index], 0);
      if (hearers - heard < (host ? 1 : 2) || host == index) continue;
      const auto listener_m = place_if_listening(index, time_s);
      if (!listener_m) continue;
      const double range_m = (*listener_m - place_m).length();
      if (!(range_m < farthest_m)) continue;
      const Kind kind = host ? sync_tags : receivers_[index].is_boat ? fish_at_boats : fish_at_moorings;
      Count& count = counts_[kind][static_cast<std::size_t>(range_m)];
      ++chances_;
      ++count.pings;
      count.heard += heard;
    }
  }

  void add_strengths(std::span<const Heard> detections, NorthEast place_m) {
    for (const Heard& each : detections) {
      const double range_m = (each.place_m - place_m).length();
      if (is_usable(each) && std::isfinite(range_m + each.snr_db)) snr_db_.push_back({range_m, each.snr_db});
    }
  }

  // Somewhat beyond all but the farthest thousandth of the detections.
  std::size_t shown_range_m() const {
    std::vector<std::size_t> heard_within(farthest_m);
    std::size_t heard = 0;
    for (std::size_t metre = 0; metre < farthest_m; ++metre) {
      for (const auto& counts : counts_) heard += counts[metre].heard;
      heard_within[metre] = heard;
    }
    const auto reach_m = std::ranges::lower_bound(heard_within, heard - heard / 1000) - heard_within.begin();
    return std::min(farthest_m, static_cast<std::size_t>(reach_m + 1) * 5 / 4);
  }

  const std::vector<ReceiverFacts>& receivers_;
  const std::vector<ReceiverSummary>& summaries_;
  std::vector<int> has_heard_;  // For each receiver. All zero between pings.
  std::array<std::vector<Count>, 3> counts_;
  std::size_t chances_ = 0;
  std::vector<Sample> snr_db_;
};

}  // namespace

std::optional<double> RangeCurve::half_range_m() const {
  for (std::size_t i = bins.size(); i-- > 0;) {
    if (bins[i].share() < 0.5) continue;
    if (i + 1 == bins.size()) break;
    const RangeBin& beyond = bins[i + 1];
    return std::lerp(bins[i].range_m, beyond.range_m, (bins[i].share() - 0.5) / (bins[i].share() - beyond.share()));
  }
  return std::nullopt;
}

DetectionRange measure_detection_range(const Dataset& dataset, const Analysis& analysis) {
  PingCounter counter{dataset, analysis};
  for (const TagSummary& tag : analysis.tags)
    tag.facts->is_sync_tag() ? counter.add_sync_tag(tag) : counter.add_fish(tag);
  return counter.finish();
}

}  // namespace lutra::report
