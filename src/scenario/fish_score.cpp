#include "scenario/fish_score.hpp"

#include <algorithm>

namespace lutra::scenario {
namespace {

// The least value that so large a share of them is at or under.
double quantile(const std::vector<double>& sorted, double share) {
  return sorted[static_cast<std::size_t>(std::ceil(share * static_cast<double>(sorted.size()))) - 1];
}

}  // namespace

const Names& FishScore::figure_names() {
  static const Names names{"pings_sent",           "pings_heard",         "first_contact_s",
                           "error_median_m",       "error_p95_m",         "tracked_share",
                           "inside_2_sigma_share", "longest_track_gap_s", "solo_error_m"};
  return names;
}

std::size_t FishScore::note_sent(double time_s, NorthEast place_m) {
  pings_.push_back({time_s, place_m});
  return pings_.size() - 1;
}

void FishScore::note_heard(std::size_t ping, double now_s) {
  pings_.at(ping).was_heard = true;
  if (!first_contact_s_) first_contact_s_ = now_s;
}

void FishScore::note_estimate(Kind kind, std::size_t boat, double stamp_s, const Estimate& estimate, double now_s) {
  constexpr double stamp_slack_s = 1;
  const auto ping = std::ranges::lower_bound(pings_, stamp_s - stamp_slack_s, {}, &Ping::time_s);
  if (ping == pings_.end() || ping->time_s > stamp_s + stamp_slack_s || now_s > ping->time_s + deadline_s) return;
  std::erase_if(recent_, [&](const auto& each) { return now_s > pings_[each.first.first].time_s + deadline_s; });
  Estimates& of_boats = recent_[{ping - pings_.begin(), kind}];
  of_boats[boat] = estimate;
  (kind == Kind::shown ? ping->shown : ping->aboard) = surest(of_boats);
}

// The one that an operator would go by. The truth has no say in the choice.
std::optional<FishScore::Estimate> FishScore::surest(const Estimates& estimates) {
  if (estimates.empty()) return std::nullopt;
  return std::ranges::min_element(estimates, {}, [](const auto& each) { return each.second.sigma_m; })->second;
}

Figures FishScore::figures(double end_s) const {
  Figures figures{{"pings_sent", pings_.size()}, {"pings_heard", std::ranges::count_if(pings_, &Ping::was_heard)}};
  if (!first_contact_s_) return figures;
  figures["first_contact_s"] = *first_contact_s_;
  add_solo_error(figures);
  add_errors(figures, *first_contact_s_ + after_s_, end_s - deadline_s);
  return figures;
}

void FishScore::add_solo_error(Figures& figures) const {
  constexpr int solo_pings = 20;
  int heard = 0;
  std::optional<Estimate> latest;
  for (const Ping& ping : pings_) {
    if (ping.aboard) latest = ping.aboard;
    if (!ping.was_heard || ++heard < solo_pings) continue;
    if (latest) figures["solo_error_m"] = (latest->place_m - ping.place_m).length();
    return;
  }
}

void FishScore::add_errors(Figures& figures, double from_s, double to_s) const {
  std::vector<double> errors_m;
  double sent = 0;
  double tracked = 0;
  double inside = 0;
  double tracked_at_s = from_s;
  double longest_gap_s = 0;
  for (const Ping& ping : pings_) {
    if (ping.time_s < from_s || ping.time_s > to_s) continue;
    ++sent;
    const auto& estimate = ping.shown;
    if (!estimate) continue;
    const double error_m = errors_m.emplace_back((estimate->place_m - ping.place_m).length());
    if (error_m <= 2 * estimate->sigma_m) ++inside;
    if (error_m > tracked_within_m_) continue;
    ++tracked;
    longest_gap_s = std::max(longest_gap_s, ping.time_s - tracked_at_s);
    tracked_at_s = ping.time_s;
  }
  if (sent == 0) return;
  figures["tracked_share"] = tracked / sent;
  figures["longest_track_gap_s"] = std::max(longest_gap_s, to_s - tracked_at_s);
  if (errors_m.empty()) return;
  std::ranges::sort(errors_m);
  figures["error_median_m"] = quantile(errors_m, 0.5);
  figures["error_p95_m"] = quantile(errors_m, 0.95);
  figures["inside_2_sigma_share"] = inside / static_cast<double>(errors_m.size());
}

std::vector<NorthEast> FishScore::estimates_m() const {
  std::vector<NorthEast> places_m;
  for (const Ping& ping : pings_) {
    if (ping.shown) places_m.push_back(ping.shown->place_m);
  }
  return places_m;
}

}  // namespace lutra::scenario
