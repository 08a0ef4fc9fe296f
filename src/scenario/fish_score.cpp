#include "scenario/fish_score.hpp"

#include <algorithm>

namespace lutra::scenario {
namespace {

// The smallest value with at least `share` of all values at or below it.
double quantile(const std::deque<double>& sorted, double share) {
  return sorted[static_cast<std::size_t>(std::ceil(share * static_cast<double>(sorted.size()))) - 1];
}

}  // namespace

const Names& FishScore::figure_names() {
  static const Names names{"pings_sent",   "pings_heard",    "first_contact_s",      "error_median_m",
                           "error_p95_m",  "tracked_share",  "inside_2_sigma_share", "longest_track_gap_s",
                           "solo_error_m", "first_located_s"};
  return names;
}

std::size_t FishScore::note_sent(double time_s, NorthEast place_m) {
  constexpr double open_s = 600;
  for (; !open_.empty() && open_.front().time_s < time_s - open_s; open_.pop_front())
    count(open_.front(), time_s, closed_);
  open_.push_back({.time_s = time_s, .place_m = place_m});
  return closed_.pings + open_.size() - 1;
}

void FishScore::note_heard(std::size_t ping, double now_s) {
  if (ping >= closed_.pings) open_.at(ping - closed_.pings).was_heard = true;
  if (!first_contact_s_) first_contact_s_ = now_s;
}

void FishScore::note_estimate(Kind kind, std::size_t boat, double stamp_s, const Estimate& estimate, double now_s) {
  constexpr double stamp_slack_s = 1;
  const auto ping = std::ranges::lower_bound(open_, stamp_s - stamp_slack_s, {}, &Ping::time_s);
  if (ping == open_.end() || ping->time_s > stamp_s + stamp_slack_s || now_s > ping->time_s + deadline_s) return;
  (kind == Kind::shown ? ping->shown : ping->aboard)[boat] = estimate;
}

// The estimate with the smallest sigma, which is the one that an operator would trust. The truth is not used to choose.
FishScore::Estimate FishScore::surest(const Estimates& estimates) {
  return std::ranges::min_element(estimates, {}, [](const auto& each) { return each.second.sigma_m; })->second;
}

void FishScore::count(const Ping& ping, double end_s, Tally& tally) const {
  constexpr int solo_pings = 20;
  constexpr double located_m = 20;
  ++tally.pings;
  if (!ping.shown.empty()) {
    const auto [place_m, sigma_m] = surest(ping.shown);
    tally.shown.add(place_m);
    if (!tally.first_located_s && (place_m - ping.place_m).length() <= located_m && sigma_m < located_m)
      tally.first_located_s = ping.time_s;
  }
  if (!ping.aboard.empty()) tally.latest_aboard = surest(ping.aboard);
  if (ping.was_heard && ++tally.heard == solo_pings && tally.latest_aboard)
    tally.solo_error_m = (tally.latest_aboard->place_m - ping.place_m).length();

  if (!first_contact_s_ || ping.time_s < *first_contact_s_ + after_s_ || ping.time_s > end_s - deadline_s) return;
  if (tally.judged++ == 0) tally.tracked_at_s = *first_contact_s_ + after_s_;
  if (ping.shown.empty()) return;
  const Estimate estimate = surest(ping.shown);
  const double error_m = tally.errors_m.emplace_back((estimate.place_m - ping.place_m).length());
  if (error_m <= 2 * estimate.sigma_m) ++tally.inside;
  if (error_m > tracked_within_m_) return;
  ++tally.tracked;
  tally.longest_gap_s = std::max(tally.longest_gap_s, ping.time_s - tally.tracked_at_s);
  tally.tracked_at_s = ping.time_s;
}

FishScore::Tally FishScore::tally_of_all(double end_s) const {
  Tally tally = closed_;
  for (const Ping& ping : open_) count(ping, end_s, tally);
  return tally;
}

Figures FishScore::figures(double end_s) const {
  Tally tally = tally_of_all(end_s);
  Figures figures{{"pings_sent", tally.pings}, {"pings_heard", tally.heard}};
  if (first_contact_s_) figures["first_contact_s"] = *first_contact_s_;
  if (tally.first_located_s) figures["first_located_s"] = *tally.first_located_s;
  if (tally.solo_error_m) figures["solo_error_m"] = *tally.solo_error_m;
  if (tally.judged == 0) return figures;
  figures["tracked_share"] = tally.tracked / tally.judged;
  figures["longest_track_gap_s"] = std::max(tally.longest_gap_s, end_s - deadline_s - tally.tracked_at_s);
  if (tally.errors_m.empty()) return figures;
  std::ranges::sort(tally.errors_m);
  figures["error_median_m"] = quantile(tally.errors_m, 0.5);
  figures["error_p95_m"] = quantile(tally.errors_m, 0.95);
  figures["inside_2_sigma_share"] = tally.inside / static_cast<double>(tally.errors_m.size());
  return figures;
}

std::vector<NorthEast> FishScore::estimates_m() const { return tally_of_all(0).shown.points_m(); }

}  // namespace lutra::scenario
