#include "hunt/resumer.hpp"

#include "imc/msg/plan_maneuver.hpp"
#include "imc/positions.hpp"

namespace lutra::hunt {

void Resumer::hear(const imc::PlanSpecification& plan, std::optional<Position> boat, Instant now) {
  forget();
  const auto* step = plan.maneuvers.size() == 1 ? plan.maneuvers.front().as<imc::PlanManeuver>() : nullptr;
  const auto* order = step != nullptr ? step->data.as<imc::Hunt>() : nullptr;
  if (order == nullptr || !boat) return;
  plan_ = {plan, *order, now};
  if (imc::position_of(*order) != Position{}) return;
  plan_->order.lat = boat->lat_rad;
  plan_->order.lon = boat->lon_rad;
}

void Resumer::interrupt(Instant now) {
  if (plan_ && now - plan_->started_at < proving_time) forget();
  if (plan_) plan_->interrupted_at = now;
}

std::optional<imc::PlanControl> Resumer::request(Instant now) {
  if (!plan_ || !plan_->interrupted_at || now - *plan_->interrupted_at > patience) return std::nullopt;
  imc::Hunt rest = plan_->order;
  if (rest.duration > 0)
    rest.duration = static_cast<std::uint32_t>(std::max(1.0, rest.duration - to_seconds(now - plan_->started_at)));
  imc::PlanSpecification plan = plan_->specification;
  imc::PlanManeuver step = *plan.maneuvers.front().as<imc::PlanManeuver>();
  step.data = rest;
  plan.maneuvers.front() = step;
  return imc::PlanControl{.plan_id = plan.plan_id, .arg = plan};
}

}  // namespace lutra::hunt
