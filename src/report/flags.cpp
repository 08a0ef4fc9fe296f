#include "report/flags.hpp"

#include <map>

#include "report/thinning.hpp"

namespace lutra::report {
namespace {

using FixPointers = std::span<const tracking::Fix* const>;

NorthEast median_place_m(FixPointers fixes) {
  std::vector<double> norths_m;
  std::vector<double> easts_m;
  for (const tracking::Fix* fix : fixes) {
    norths_m.push_back(fix->place_m.north);
    easts_m.push_back(fix->place_m.east);
  }
  return {quantile(std::move(norths_m), 0.5), quantile(std::move(easts_m), 0.5)};
}

// The last fixes, back to where the tag was elsewhere. One or two stray fixes are echoes, not a move.
FixPointers tail_near(FixPointers fixes, NorthEast place_m) {
  constexpr int strays_of_a_move = 3;
  std::size_t first = fixes.size();
  int strays = 0;
  for (std::size_t i = fixes.size(); i-- > 0 && strays < strays_of_a_move;) {
    const bool is_near = (fixes[i]->place_m - place_m).length() <= still_radius_m + still_sigmas * fixes[i]->sigma_m;
    strays = is_near ? 0 : strays + 1;
    if (is_near) first = i;
  }
  return strays < strays_of_a_move ? fixes : fixes.subspan(first);
}

}  // namespace

double short_interval_s(const TagFacts& tag) {
  return tag.mean_interval_s ? short_interval_pings * *tag.mean_interval_s : usual_short_interval_s;
}

std::vector<bool> find_isolated(std::span<const Heard> detections, double short_interval_s) {
  std::vector<bool> is_isolated(detections.size(), true);
  std::map<std::uint32_t, std::size_t> last_of_receiver;
  for (std::size_t i = 0; i < detections.size(); ++i) {
    const auto [last, is_first] = last_of_receiver.try_emplace(detections[i].receiver, i);
    if (!is_first && detections[i].time_s - detections[last->second].time_s <= short_interval_s)
      is_isolated[i] = is_isolated[last->second] = false;
    last->second = i;
  }
  return is_isolated;
}

std::vector<bool> find_doubtful(std::span<const Heard> detections, const std::vector<bool>& is_isolated) {
  std::vector<bool> is_doubtful = is_isolated;
  for (const bool goes_back : {false, true}) {
    double passed_s = HUGE_VAL;
    for (std::size_t step = 0; step < detections.size(); ++step) {
      const std::size_t i = goes_back ? detections.size() - 1 - step : step;
      if (!is_isolated[i]) passed_s = detections[i].time_s;
      if (std::abs(detections[i].time_s - passed_s) <= ping_spread_s) is_doubtful[i] = false;
    }
  }
  return is_doubtful;
}

std::optional<Stillness> find_stillness(std::span<const tracking::Fix> fixes) {
  std::vector<const tracking::Fix*> sharp;
  for (const tracking::Fix& fix : fixes) {
    if (fix.sigma_m <= still_most_sigma_m) sharp.push_back(&fix);
  }
  if (sharp.size() < still_least_fixes) return std::nullopt;
  const FixPointers tail = tail_near(sharp, median_place_m(FixPointers{sharp}.last(still_least_fixes)));
  if (tail.size() < still_least_fixes) return std::nullopt;

  Stillness still{tail.size() == sharp.size(), tail.front()->time_s, tail.back()->time_s, median_place_m(tail)};
  // Vague fixes cannot show that a tag is still, but they can show that it was far away.
  std::vector<const tracking::Fix*> all;
  for (const tracking::Fix& fix : fixes) all.push_back(&fix);
  const FixPointers whole_tail = tail_near(all, still.place_m);
  if (whole_tail.empty()) return std::nullopt;
  still.is_from_start = still.is_from_start && whole_tail.size() == all.size();
  still.since_s = std::max(still.since_s, whole_tail.front()->time_s);
  if (still.until_s - still.since_s < (still.is_from_start ? never_moved_least_s : stopped_least_s))
    return std::nullopt;

  std::vector<double> distances_m;
  for (const tracking::Fix* fix : tail) distances_m.push_back((fix->place_m - still.place_m).length());
  still.radius_m = quantile(std::move(distances_m), 0.95);
  return still;
}

}  // namespace lutra::report
