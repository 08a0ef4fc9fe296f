#include "hunt/team.hpp"

namespace lutra::hunt {

std::optional<Point> Team::hear(const Teammate& mate) {
  if (mates_.size() >= most_mates && !mates_.contains(mate.id))
    mates_.erase(std::ranges::min_element(mates_, {}, [](const auto& each) { return each.second.heard_at; }));
  const std::optional<Point> before = std::exchange(mates_[mate.id], mate).listened_at;
  const bool is_new = mate.listened_at && (!before || (*before - *mate.listened_at).length() > 0);
  return is_new ? mate.listened_at : std::nullopt;
}

std::vector<Teammate> Team::in_touch(Instant now) const {
  std::vector<Teammate> heard;
  for (const auto& [id, mate] : mates_) {
    if (mate.phase != Phase::away && now - mate.heard_at < out_of_touch) heard.push_back(mate);
  }
  return heard;
}

bool Team::misses_someone(Instant now) const {
  return std::ranges::any_of(mates_, [&](const auto& each) {
    const Teammate& mate = each.second;
    return mate.phase != Phase::away && mate.phase != Phase::end && now - mate.heard_at >= out_of_touch;
  });
}

std::pair<std::size_t, std::size_t> Team::share(Instant now) const {
  std::size_t place = 0;
  std::size_t count = 1;
  for (const auto& [id, mate] : mates_) {
    if (mate.phase == Phase::away || mate.phase == Phase::end || now - mate.heard_at >= given_up) continue;
    ++count;
    if (id < own_id_) ++place;
  }
  return {place, count};
}

}  // namespace lutra::hunt
