#include "safety/trail.hpp"

#include <algorithm>

namespace lutra::safety {
namespace {

// Two places on the boat's track that are at most this far apart are assumed to have safe water between them.
constexpr double meeting_m = 6;
constexpr double straight_m = 1.5;
constexpr std::size_t most_smoothed = 64;

constexpr double corner_m = 4;
constexpr double lookahead_m = 12;

// A returning boat may give way so far to the side without having to come back to where it left the line.
constexpr double leash_m = 40;

NorthEast nearest_on(NorthEast from_m, NorthEast to_m, NorthEast place_m) {
  const NorthEast leg_m = to_m - from_m;
  return from_m + leg_m * std::clamp(dot(place_m - from_m, leg_m) / std::max(dot(leg_m, leg_m), 1e-9), 0.0, 1.0);
}

double off_m(NorthEast from_m, NorthEast to_m, NorthEast place_m) {
  return (nearest_on(from_m, to_m, place_m) - place_m).length();
}

}  // namespace

Trail::Trail(std::span<const Position> corners) : home_{corners.front()} {
  for (const Position corner : corners) corners_m_.push_back(offset_between(home_, corner));
}

Trail::Foot Trail::foot_on(std::size_t leg, NorthEast place_m) const {
  return {leg, nearest_on(corners_m_[leg], corners_m_[std::min(leg + 1, corners_m_.size() - 1)], place_m)};
}

void Trail::cut_at(const Foot& foot) {
  if (foot.leg + 2 < corners_m_.size()) smoothed_m_.assign(most_smoothed, foot.at_m);
  corners_m_.resize(foot.leg + 1);
  if ((foot.at_m - corners_m_.back()).length() > 0.1) corners_m_.push_back(foot.at_m);
}

void Trail::follow(Position boat, bool is_returning) {
  const NorthEast boat_m = offset_between(home_, boat);
  for (std::size_t leg = 0; leg + 1 < corners_m_.size(); ++leg) {
    const Foot foot = foot_on(leg, boat_m);
    if ((foot.at_m - boat_m).length() > meeting_m) continue;
    cut_at(foot);
    break;
  }
  if (is_returning) use_up(boat_m);
  if ((boat_m - corners_m_.back()).length() > (is_returning ? leash_m : meeting_m)) extend(boat_m);
}

void Trail::use_up(NorthEast boat_m) {
  while (corners_m_.size() > 1) {
    const Foot foot = foot_on(corners_m_.size() - 2, boat_m);
    if ((foot.at_m - boat_m).length() > leash_m) return;
    if ((foot.at_m - corners_m_[foot.leg]).length() > corner_m) return cut_at(foot);
    corners_m_.pop_back();
    smoothed_m_.assign(most_smoothed, corners_m_.back());
  }
}

void Trail::extend(NorthEast boat_m) {
  smoothed_m_.push_back(corners_m_.back());
  const auto is_on_line = [&](NorthEast place_m) {
    return off_m(corners_m_[corners_m_.size() - 2], boat_m, place_m) < straight_m;
  };
  if (corners_m_.size() > 1 && smoothed_m_.size() <= most_smoothed && std::ranges::all_of(smoothed_m_, is_on_line)) {
    corners_m_.back() = boat_m;
    return;
  }
  smoothed_m_.clear();
  corners_m_.push_back(boat_m);
  if (corners_m_.size() > most_corners) drop_flattest_corner();
}

void Trail::drop_flattest_corner() {
  const auto bend_m = [&](std::size_t at) { return off_m(corners_m_[at - 1], corners_m_[at + 1], corners_m_[at]); };
  std::size_t flattest = 1;
  for (std::size_t at = 2; at + 2 < corners_m_.size(); ++at) {
    if (bend_m(at) < bend_m(flattest)) flattest = at;
  }
  corners_m_.erase(corners_m_.begin() + static_cast<std::ptrdiff_t>(flattest));
}

Trail Trail::from(Position home) const {
  const NorthEast home_m = offset_between(home_, home);
  Foot nearest = foot_on(0, home_m);
  for (std::size_t leg = 1; leg + 1 < corners_m_.size(); ++leg) {
    const Foot foot = foot_on(leg, home_m);
    if ((foot.at_m - home_m).length() < (nearest.at_m - home_m).length()) nearest = foot;
  }
  std::vector corners{home, displaced(home_, nearest.at_m)};
  for (const NorthEast place_m : std::span{corners_m_}.subspan(nearest.leg + 1))
    corners.push_back(displaced(home_, place_m));
  return Trail{corners};
}

std::vector<Position> Trail::corners() const {
  std::vector<Position> corners;
  corners.reserve(corners_m_.size());
  for (const NorthEast place_m : corners_m_) corners.push_back(displaced(home_, place_m));
  return corners;
}

std::vector<NorthEast> Trail::legs_m(Position boat) const {
  std::vector<NorthEast> legs_m;
  NorthEast from_m = offset_between(home_, boat);
  for (auto corner = corners_m_.rbegin(); corner != corners_m_.rend(); from_m = *corner++)
    legs_m.push_back(*corner - from_m);
  return legs_m;
}

Position Trail::next_corner() const {
  return corners_m_.size() < 2 ? home_ : displaced(home_, corners_m_[corners_m_.size() - 2]);
}

Position Trail::aim() const {
  if (corners_m_.size() < 2) return home_;
  const NorthEast leg_m = corners_m_[corners_m_.size() - 2] - corners_m_.back();
  return displaced(home_, corners_m_.back() + leg_m * std::min(1.0, lookahead_m / std::max(leg_m.length(), 1e-9)));
}

}  // namespace lutra::safety
