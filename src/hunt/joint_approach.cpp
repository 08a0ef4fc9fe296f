#include "hunt/joint_approach.hpp"

namespace lutra::hunt {

SteeringGoal JointApproach::update(const HuntContext& context, const TargetTag& target, const TargetBelief& belief,
                                   const std::vector<Teammate>& others) {
  constexpr Duration announcing_time = 6s;
  constexpr double least_chance = 0.12;
  const bool has_news = belief.last_ping() > planned_for_ping_ + same_ping;
  const bool awaits_ping = belief.last_ping() + same_ping < target.last_ping();
  if (move_.stops.empty() || has_news || (context.now >= listens_until_ && !awaits_ping)) {
    planned_for_ping_ = belief.last_ping();
    began_at_ = context.now;
    has_thought_again_ = others.front().id > context.team.own_id();
    plan(context, target, *belief.cloud(), others);
  } else if (context.now >= began_at_ + announcing_time && !std::exchange(has_thought_again_, true)) {
    plan(context, target, *belief.cloud(), others);
  }

  // A boat that is still too far off to hear does not stop with the others.
  const bool is_time_to_listen =
      context.now >= listens_from_ && move_.own_chance >= least_chance && can_stop_at(context.planner, context.boat);
  const Point corner = move_.corners.front();
  if (!is_time_to_listen && (corner - context.boat).length() >= arrival_m) return {corner};
  listens_from_ = std::min(listens_from_, context.now);
  return {};
}

void JointApproach::plan(const HuntContext& context, const TargetTag& target, const PositionCloud& cloud,
                         std::vector<Teammate> others) {
  for (Teammate& other : others) {
    if (other.id > context.team.own_id() || other.heard_at <= began_at_ + 1s) other.goal.reset();
  }
  move_ = best_joint_move(context, target, cloud, others);
  listens_from_ = context.now + from_seconds(move_.sprint_s);
  // Boats that are deaf only while the tag is silent know when its ping is overdue. The others seldom have to wait for
  // a whole interval.
  const Instant silent_until = target.silent_until(context.now);
  listens_until_ = silent_until > context.now && listens_from_ <= silent_until
                       ? target.last_ping() + target.listening_time() + 2s
                       : listens_from_ + target.listening_time() * 9 / 10;
}

}  // namespace lutra::hunt
