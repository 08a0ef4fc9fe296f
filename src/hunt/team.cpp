#include "hunt/team.hpp"

namespace lutra::hunt {

double Teammate::rpm(NorthEast drift_mps) const {
  const double speed_mps = (velocity_mps - drift_mps).length();
  if (speed_mps > 1.5 * creep_mps) return sprint_rpm;
  return speed_mps > 0.55 * creep_mps ? creep_rpm : 0;
}

std::optional<Point> Team::hear(const Teammate& teammate) {
  if (teammates_.size() >= most_teammates && !teammates_.contains(teammate.id))
    teammates_.erase(std::ranges::min_element(teammates_, {}, [](const auto& each) { return each.second.heard_at; }));
  Teammate& known = teammates_[teammate.id];
  const Teammate last = std::exchange(known, teammate);
  // A HuntState gives the place to a metre, so reports in quick succession show no speed.
  const Duration span = teammate.heard_at - last.heard_at;
  if (last.phase != Phase::away && span < out_of_touch)
    known.velocity_mps = span < 2s ? last.velocity_mps : (teammate.place - last.place) * (1 / to_seconds(span));
  const std::optional<Point> before = last.listened_at;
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
