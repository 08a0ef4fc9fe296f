#include "hunt/team.hpp"

namespace lutra::hunt {

std::optional<Point> Team::hear(const Teammate& teammate) {
  if (teammates_.size() >= most_teammates && !teammates_.contains(teammate.id))
    teammates_.erase(std::ranges::min_element(teammates_, {}, [](const auto& each) { return each.second.heard_at; }));
  const std::optional<Point> before = std::exchange(teammates_[teammate.id], teammate).listened_at;
  const bool is_new = teammate.listened_at && (!before || (*before - *teammate.listened_at).length() > 0);
  return is_new ? teammate.listened_at : std::nullopt;
}

std::vector<Teammate> Team::in_touch(Instant now) const {
  std::vector<Teammate> heard;
  for (const auto& [id, teammate] : teammates_) {
    if (teammate.phase != Phase::away && now - teammate.heard_at < out_of_touch) heard.push_back(teammate);
  }
  return heard;
}

bool Team::misses_someone(Instant now) const {
  return std::ranges::any_of(teammates_, [&](const auto& each) {
    const Teammate& teammate = each.second;
    return teammate.phase != Phase::away && teammate.phase != Phase::end && now - teammate.heard_at >= out_of_touch;
  });
}

std::pair<std::size_t, std::size_t> Team::share(Instant now) const {
  std::size_t place = 0;
  std::size_t count = 1;
  for (const auto& [id, teammate] : teammates_) {
    if (teammate.phase == Phase::away || teammate.phase == Phase::end || now - teammate.heard_at >= given_up) continue;
    ++count;
    if (id < own_id_) ++place;
  }
  return {place, count};
}

}  // namespace lutra::hunt
