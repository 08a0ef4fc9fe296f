#include "hunt/search.hpp"

namespace lutra::hunt {

SteeringGoal Search::update(const HuntContext& context, bool is_blocked) {
  if (listens_until_) {
    if (context.now < *listens_until_) return {};
    listens_until_.reset();
    listened_at_ = context.boat;
    map_.note_silence(context, context.boat);
    choose_stop(context);
  } else if (!stop_) {
    choose_stop(context);
  } else if (is_blocked || context.now > give_up_at_) {
    map_.rule_out(*stop_);
    listens_until_ = context.now + context.terms.listening_time();
  }
  if (stop_ && !listens_until_ && ((*stop_ - context.boat).length() < arrival_m || should_halt(context)))
    listens_until_ = context.now + context.terms.listening_time();
  return listens_until_ ? SteeringGoal{} : SteeringGoal{.goal = stop_, .area = map_.area()};
}

void Search::interrupt() {
  stop_.reset();
  listens_until_.reset();
}

void Search::redraw(const HuntContext& context, const chart::Shape& area) {
  map_ = map_.redrawn(context, area);
  is_exhausted_ = false;
  if (!listens_until_) stop_.reset();
}

// Whether to stop on the way, because a long sprint is passing water where nobody has listened.
bool Search::should_halt(const HuntContext& context) {
  constexpr double fresh_enough = 0.6;
  const double stride_m = context.terms.hearing_range_m / 2;
  if ((context.boat - considered_at_).length() < stride_m || (*stop_ - context.boat).length() < stride_m) return false;
  considered_at_ = context.boat;
  return can_stop_at(context.planner, context.boat) && map_.freshness(context, context.boat) > fresh_enough;
}

void Search::choose_stop(const HuntContext& context) {
  // The time limit allows for a detour, a current, and waiting for a ferry.
  constexpr double slowest_share = 0.3;
  constexpr double waiting_s = 150;
  stop_ = map_.best_stop(context);
  is_exhausted_ = !stop_;
  considered_at_ = context.boat;
  if (!stop_) return;
  const double sailing_s = map_.way_m(context, *stop_).value() / (slowest_share * context.terms.speed_mps);
  give_up_at_ = context.now + from_seconds(sailing_s + waiting_s);
}

}  // namespace lutra::hunt
