#include "hunt/cloud_search.hpp"

namespace lutra::hunt {
namespace {

// What listening at a stop is worth, for one choice of stop.
class StopValue {
public:
  StopValue(const HuntContext& context, const TargetTag& target, const PositionCloud& cloud)
      : context_{context},
        particles_{cloud.sample(200)},
        is_heard_{context.now - target.last_ping() < 3 * target.listening_time()},
        free_s_{to_seconds(target.silent_until(context.now) - context.now)},
        listening_s_{target.mean_interval_s()},
        apart_m_{std::clamp(0.6 * cloud.spread_m(), 40.0, std::max(0.5 * cloud.range_m(), 40.0))} {
    // A fish that lies still can be found later, but one that is getting away soon cannot.
    if (context.now - target.last_ping() < 15min) {
      for (PositionCloud::Particle& particle : particles_) {
        const double leaving_mps =
            particle.velocity_mps(context.drift_mps).length() * (particle.is_migrating() ? 1 : 0.3);
        particle.weight *= 0.3 + 2 * leaving_mps;
      }
    }
    for (const Teammate& teammate : context.team.in_touch(context.now)) {
      if (!teammate.is_in_pursuit() || !teammate.goal) continue;
      // Of two that choose the same stop at once, the higher id gives way.
      if (teammate.id < context.team.own_id() || (*teammate.goal - teammate.place).length() < 2 * arrival_m)
        taken_.push_back(*teammate.goal);
      const double ahead_s = sailing_s(teammate.place, *teammate.goal) + listening_s_ / 2;
      for (PositionCloud::Particle& particle : particles_)
        particle.weight *= 1 - (is_heard_ ? 0.5 : 0.9) * chance(particle, *teammate.goal, ahead_s);
    }
  }

  bool is_heard() const { return is_heard_; }
  const std::vector<PositionCloud::Particle>& particles() const { return particles_; }

  bool is_taken(Point stop) const {
    return std::ranges::any_of(taken_, [&](Point other) { return (other - stop).length() < apart_m_; });
  }

  double sailing_s(Point from, Point to) const { return (to - from).length() / context_.terms.speed_mps; }

  double gain(Point stop, double way_s, bool heeds_shadows) const {
    const double room_m = heeds_shadows ? context_.planner.wet().outline().clearance_m(stop) : HUGE_VAL;
    double sum = 0;
    for (const PositionCloud::Particle& particle : particles_) {
      const double heard = chance(particle, stop, way_s + listening_s_ * 1.5);
      const bool may_be_hidden = heard > 0.01 && (particle.place - stop).length() > room_m + particle.room_m;
      if (!may_be_hidden || !is_in_shadow(context_.planner, stop, particle.place)) sum += particle.weight * heard;
    }
    return sum;
  }

  // A good stop serves for several pings, so more than one interval is counted for listening.
  double rate(double gain, double way_s) const {
    const double settling_s = is_heard_ ? 200 : 60;
    return gain / (std::max(way_s - free_s_, 0.0) + 1.5 * listening_s_ + settling_s);
  }

private:
  // With less than the whole range, since a tag at the edge of hearing is soon lost again.
  double chance(const PositionCloud::Particle& particle, Point stop, double ahead_s) const {
    const Point fish =
        particle.place + particle.velocity_mps(context_.drift_mps) * std::min(ahead_s, particle.steady_s);
    return particle.chance_at((fish - stop).length(), is_heard_ ? 0.6 : 0.9);
  }

  const HuntContext& context_;
  std::vector<PositionCloud::Particle> particles_;
  bool is_heard_;
  double free_s_;
  double listening_s_;
  double apart_m_;
  chart::Points taken_;
};

// Where some of the particles will be when the boat gets there, and a few rings round the boat.
chart::Points stops_to_try(const HuntContext& context, const StopValue& value, double range_m) {
  constexpr std::size_t every = 5;
  constexpr int bearings = 8;
  chart::Points stops{context.boat};
  for (std::size_t i = 0; i < value.particles().size(); i += every) {
    const PositionCloud::Particle& particle = value.particles()[i];
    const double ahead_s = std::min(value.sailing_s(context.boat, particle.place), particle.steady_s);
    stops.push_back(particle.place + particle.velocity_mps(context.drift_mps) * ahead_s);
  }
  for (const double radius_m : {22 * context.terms.speed_mps, 0.35 * range_m, 0.7 * range_m, 1.2 * range_m}) {
    for (int i = 0; i < bearings; ++i) stops.push_back(context.boat + Point::polar(radius_m, 2 * pi * i / bearings));
  }
  return stops;
}

}  // namespace

SteeringGoal CloudSearch::update(const HuntContext& context, const TargetTag& target, const TargetBelief& belief,
                                 bool is_blocked) {
  const std::vector<Teammate> others = context.team.in_touch(context.now);
  const bool is_alone = std::ranges::none_of(others, &Teammate::is_in_pursuit);
  if (listens_since_) {
    // Two pings in a row show a lone boat the tag's interval. A slow tag's are not worth the wait.
    const bool wants_two = is_alone && !target.is_slow() && target.own_pings() <= 5;
    const bool has_news = belief.last_ping() + 1s >= *listens_since_ &&
                          belief.last_ping() + same_ping >= target.last_ping() &&
                          (!wants_two || target.own_pings() >= pings_before_ + 2);
    if (!has_news && context.now < *listens_since_ + (wants_two ? 2 : 1) * target.listening_time()) {
      stop_ = context.boat;
      return {};
    }
    listens_since_.reset();
    listened_at_ = context.boat;
    // From one place a lone boat learns only a ring, however long it listens.
    must_move_ = is_alone;
    stop_.reset();
  }
  if (is_blocked && stop_) blocked_stop_ = std::exchange(stop_, std::nullopt);
  // The boats think again at different times, so that each knows the others' latest choice.
  const Duration period = 10s + 3s * context.team.share(context.now).first;
  if (!stop_ || context.now >= chosen_at_ + period) choose_stop(context, target, belief, must_move_);
  if (stop_ && (*stop_ - context.boat).length() >= arrival_m) return {stop_};
  listens_since_ = context.now;
  pings_before_ = target.own_pings();
  return {};
}

void CloudSearch::choose_stop(const HuntContext& context, const TargetTag& target, const TargetBelief& belief,
                              bool must_move) {
  constexpr double reluctance = 1.1;
  constexpr double fair_chance = 0.01;
  constexpr int most_tried = 8;
  const PositionCloud& cloud = *belief.cloud();
  const StopValue value{context, target, cloud};
  const double least_move_m = must_move && value.is_heard() ? 0.3 * cloud.range_m() : 0;
  chart::Points stops = stops_to_try(context, value, cloud.range_m());
  const std::optional<Point> before = std::exchange(stop_, std::nullopt);
  if (before) stops.push_back(*before);
  const auto liking = [&](Point stop) { return before && (stop - *before).length() < 1 ? reluctance : 1; };

  std::vector<std::pair<double, Point>> candidates;
  for (const Point wanted : stops) {
    const auto stop = safe_stop_near(context.planner, wanted, cloud.range_m());
    if (!stop || value.is_taken(*stop) || (*stop - listened_at_).length() < least_move_m ||
        (blocked_stop_ && (*stop - *blocked_stop_).length() < 50))
      continue;
    const double way_s = value.sailing_s(context.boat, *stop);
    candidates.emplace_back(liking(*stop) * value.rate(value.gain(*stop, way_s, false), way_s), *stop);
  }
  std::ranges::stable_sort(candidates, std::greater{}, &std::pair<double, Point>::first);

  // Shadows and detours are slow to compute, and seldom raise a stop's rate. So the stops are tried best first.
  double best_rate = 0;
  double best_gain = 0;
  int tried = 0;
  for (const auto& [best_case, stop] : candidates) {
    if (best_case <= best_rate || ++tried > (stop_ ? 1 : 3) * most_tried) break;
    chart::Points way = way_between(context.planner, context.boat, stop);
    if (way.empty()) continue;
    way.insert(way.begin(), context.boat);
    const double way_s = chart::length_m(way) / context.terms.speed_mps;
    const double gain = value.gain(stop, way_s, true);
    best_gain = std::max(best_gain, gain);
    if (liking(stop) * value.rate(gain, way_s) <= best_rate) continue;
    best_rate = liking(stop) * value.rate(gain, way_s);
    stop_ = stop;
  }
  // A far stop may be worth more than the nearer ones that were tried, and its turn will come.
  const auto is_fair = [&](const auto& candidate) { return value.gain(candidate.second, 0, true) >= fair_chance; };
  is_hopeless_ =
      !value.is_heard() && (!stop_ || (best_gain < fair_chance && std::ranges::none_of(candidates, is_fair)));
  chosen_at_ = context.now;
}

}  // namespace lutra::hunt
