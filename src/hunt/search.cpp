#include "hunt/search.hpp"

namespace lutra::hunt {

SteeringGoal Search::update(const HuntContext& scene, bool is_blocked) {
  if (listens_until_) {
    if (scene.now < *listens_until_) return {};
    listens_until_.reset();
    listened_at_ = scene.boat;
    map_.note_silence(scene, scene.boat);
    choose_stop(scene);
  } else if (!stop_) {
    choose_stop(scene);
  } else if (is_blocked || scene.now > give_up_at_) {
    map_.rule_out(*stop_);
    listens_until_ = scene.now + scene.brief.listening_time();
  }
  if (stop_ && !listens_until_ && ((*stop_ - scene.boat).length() < there_m || should_halt(scene)))
    listens_until_ = scene.now + scene.brief.listening_time();
  return listens_until_ ? SteeringGoal{} : SteeringGoal{.goal = stop_, .area = map_.area()};
}

void Search::interrupt() {
  stop_.reset();
  listens_until_.reset();
}

void Search::redraw(const HuntContext& scene, const chart::Shape& area) {
  map_ = map_.redrawn(scene, area);
  is_spent_ = false;
  if (!listens_until_) stop_.reset();
}

// A long sprint may pass water that nobody has listened to.
bool Search::should_halt(const HuntContext& scene) {
  constexpr double fresh_enough = 0.6;
  const double stride_m = scene.brief.hearing_range_m / 2;
  if ((scene.boat - considered_at_).length() < stride_m || (*stop_ - scene.boat).length() < stride_m) return false;
  considered_at_ = scene.boat;
  return scene.pilot.deep().outline().clearance_m(scene.boat) >= stopping_room_m(scene.pilot) &&
         map_.freshness(scene, scene.boat) > fresh_enough;
}

void Search::choose_stop(const HuntContext& scene) {
  // Time for a way round, a current, and a ferry to pass.
  constexpr double slowest_share = 0.3;
  constexpr double waiting_s = 150;
  stop_ = map_.best_stop(scene);
  is_spent_ = !stop_;
  considered_at_ = scene.boat;
  if (!stop_) return;
  const double sailing_s = map_.way_m(scene, *stop_).value() / (slowest_share * scene.brief.speed_mps);
  give_up_at_ = scene.now + from_seconds(sailing_s + waiting_s);
}

}  // namespace lutra::hunt
