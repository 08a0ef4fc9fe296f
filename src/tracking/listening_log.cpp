#include "tracking/listening_log.hpp"

#include <algorithm>

namespace lutra::tracking {

void ListeningLog::add(const Moment& moment) {
  constexpr std::size_t max_moments = 1800;
  while (!moments_.empty() && moments_.back().time_s >= moment.time_s) moments_.pop_back();
  if (moments_.size() == max_moments) moments_.pop_front();
  moments_.push_back(moment);
}

std::optional<ListeningLog::Moment> ListeningLog::noisiest(double from_s, double to_s) const {
  constexpr double code_s = 3;
  constexpr double longest_hole_s = 1.6;
  auto moment = std::ranges::upper_bound(moments_, from_s, {}, &Moment::time_s);
  if (moment == moments_.begin()) return std::nullopt;
  Moment noisiest = *--moment;
  double known_until_s = moment->time_s;
  for (++moment; moment != moments_.end() && known_until_s < to_s + code_s; ++moment) {
    if (moment->time_s - known_until_s > longest_hole_s) return std::nullopt;
    known_until_s = moment->time_s;
    if (moment->rpm > noisiest.rpm) noisiest = *moment;
  }
  return known_until_s + longest_hole_s >= to_s + code_s ? std::optional{noisiest} : std::nullopt;
}

}  // namespace lutra::tracking
