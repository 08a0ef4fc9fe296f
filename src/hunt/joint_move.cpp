#include "hunt/joint_move.hpp"

#include <array>
#include <numeric>

#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {
namespace {

// To turn and to get up speed.
constexpr double sprint_start_s = 5;

// The bearing of each boat's corner in a ring that keeps their present order and shape as well as it can.
std::vector<double> corner_bearings_rad(const chart::Points& boats, Point middle) {
  std::vector<std::size_t> order(boats.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return (boats[i] - middle).bearing_rad(); });
  std::vector<double> bearings_rad(boats.size());
  NorthEast fit;
  for (std::size_t i = 0; i < order.size(); ++i) {
    bearings_rad[order[i]] = 2 * pi * static_cast<double>(i) / static_cast<double>(order.size());
    fit = fit + (boats[order[i]] - middle).rotated(-bearings_rad[order[i]]);
  }
  for (double& bearing_rad : bearings_rad) bearing_rad += fit.bearing_rad();
  return bearings_rad;
}

// From 0 for boats that stand in a triangle, to 1 for boats in a line, which cannot tell its two sides apart.
double flatness(const chart::Points& stops) {
  constexpr double enough_m = 25;
  double width_m = 0;
  for (std::size_t i = 2; i < stops.size(); ++i) {
    const NorthEast one = stops[i] - stops[0];
    const NorthEast other = stops[i - 1] - stops[0];
    const double longest_m = std::max({one.length(), other.length(), (one - other).length(), 1.0});
    width_m = std::max(width_m, std::abs(cross(one, other)) / longest_m);
  }
  return std::max(1 - width_m / enough_m, 0.0);
}

// The doubt of the fish's place that a ping leaves, if none, one or two boats hear it. More leave none.
std::array<double, 3> doubts_left_m(double doubt_m, double nearest_m, double range_m) {
  // A silence costs more than it tells, and the more so for a fish that has got out of hearing.
  const double unheard_m = 1.4 * doubt_m + 0.5 * std::max(nearest_m - range_m, 0.0);
  const double ring_m = std::min(0.85 * doubt_m, nearest_m + 30);
  return {unheard_m, ring_m, 0.4 * ring_m};
}

class MoveCost {
public:
  MoveCost(const HuntContext& context, const TargetTag& target, const PositionCloud& cloud,
           const std::vector<Teammate>& others)
      : context_{context},
        others_{others},
        boats_{context.boat},
        particles_{cloud.sample(80)},
        spread_m_{cloud.spread_m()},
        age_s_{to_seconds(context.now - cloud.time())},
        free_s_{to_seconds(target.silent_until(context.now) - context.now)},
        wait_s_{target.mean_interval_s() / 2} {
    for (const Teammate& other : others) boats_.push_back(other.place_at(context.now));
  }

  const chart::Points& boats() const { return boats_; }
  const std::vector<PositionCloud::Particle>& particles() const { return particles_; }

  // For how long the boats can sprint without missing a ping.
  double free_s() const { return free_s_; }

  // Where the particle is at the first ping after such a sprint.
  Point place_after(const PositionCloud::Particle& particle, double sprint_s) const {
    const double ahead_s = std::min(age_s_ + heard_in_s(sprint_s), particle.steady_s);
    return particle.place + particle.velocity_mps(context_.drift_mps) * ahead_s;
  }

  double sprint_s(Point from, Point to) const { return sprint_start_s + (to - from).length() / ground_mps(to - from); }

  // Empty if two boats would stop too near each other.
  std::optional<JointMove> towards(const chart::Points& corners, double sprint_s) const {
    JointMove move{corners, {}, sprint_s};
    for (std::size_t i = 0; i < boats_.size(); ++i) {
      const NorthEast way_m = corners[i] - boats_[i];
      const double sailed_m = std::max(sprint_s - sprint_start_s, 0.0) * ground_mps(way_m);
      const Point stop = boats_[i] + way_m * std::min(sailed_m / std::max(way_m.length(), 1.0), 1.0);
      if (std::ranges::any_of(move.stops, [&](Point other) { return (other - stop).length() < least_radius_m; }))
        return std::nullopt;
      move.stops.push_back(stop);
    }
    move.cost_s = cost_s(move, false);
    return move;
  }

  double cost_s(const JointMove& move, bool heeds_shadows) const {
    constexpr double disagreeing_s_per_m = 0.5;
    const double flat = flatness(move.stops);
    double cost_s = heard_in_s(move.sprint_s);
    for (const PositionCloud::Particle& particle : particles_)
      cost_s += particle.weight * time_left_s(move, particle, flat, heeds_shadows);
    for (std::size_t i = 0; i < others_.size(); ++i) {
      const Point stop = move.stops[i + 1];
      cost_s += disagreeing_s_per_m * (stop - others_[i].goal.value_or(stop)).length();
    }
    return cost_s;
  }

  double own_chance(const JointMove& move) const {
    double chance = 0;
    for (const PositionCloud::Particle& particle : particles_)
      chance += particle.weight * particle.chance_at((place_after(particle, move.sprint_s) - move.stops[0]).length());
    return chance;
  }

private:
  double heard_in_s(double sprint_s) const { return std::max(sprint_s, free_s_) + wait_s_; }

  // A boat has little thrust to spare against a current.
  double ground_mps(NorthEast way_m) const {
    const double along_mps = dot(context_.drift_mps, way_m) / std::max(way_m.length(), 1.0);
    return context_.terms.speed_mps + std::clamp(along_mps, -context_.terms.speed_mps / 2, 0.0);
  }

  // The time from the next ping until the fish is surrounded, if it is that particle.
  double time_left_s(const JointMove& move, const PositionCloud::Particle& particle, double flat,
                     bool heeds_shadows) const {
    constexpr double clearing_s_per_m = 1.5;  // Of doubt.
    constexpr double straying_mps = 0.45;     // How fast the doubt grows.
    constexpr double with_halts = 1.6;        // Boats that catch up must also stop to listen.
    constexpr double least_closing_mps = 0.35;
    constexpr double best_chance = 0.95;
    const Point fish = place_after(particle, move.sprint_s);
    const NorthEast fleeing_mps = particle.velocity_mps(context_.drift_mps) * (particle.is_migrating() ? 1 : 0.4);
    std::array<double, 4> heard_by{1};  // The chance of none, one, two, and more.
    double nearest_m = HUGE_VAL;
    double latest_s = 0;
    double mean_s = 0;
    for (const Point stop : move.stops) {
      const NorthEast way_m = fish - stop;
      const double distance_m = std::sqrt(dot(way_m, way_m)) + 1;
      double chance = best_chance * particle.chance_at(distance_m);
      if (heeds_shadows && chance > 0.02 && is_in_shadow(context_.planner, stop, fish)) chance = 0;
      heard_by = {heard_by[0] * (1 - chance), heard_by[1] * (1 - chance) + heard_by[0] * chance,
                  heard_by[2] * (1 - chance) + heard_by[1] * chance, heard_by[3] + heard_by[2] * chance};
      const double closing_mps = std::max(ground_mps(way_m) - dot(fleeing_mps, way_m) / distance_m, least_closing_mps);
      const double catching_s = std::max(distance_m - context_.terms.formation_radius_m(), 0.0) / closing_mps;
      nearest_m = std::min(nearest_m, distance_m);
      latest_s = std::max(latest_s, catching_s);
      mean_s += catching_s / static_cast<double>(move.stops.size());
    }
    const auto [none_m, one_m, two_m] =
        doubts_left_m(std::hypot(spread_m_, straying_mps * heard_in_s(move.sprint_s)), nearest_m, particle.range_m);
    const double left_m = heard_by[0] * none_m + heard_by[1] * one_m + (heard_by[2] + flat * heard_by[3]) * two_m;
    return with_halts * (latest_s + mean_s) / 2 + clearing_s_per_m * left_m;
  }

  const HuntContext& context_;
  const std::vector<Teammate>& others_;
  chart::Points boats_;
  std::vector<PositionCloud::Particle> particles_;
  double spread_m_;
  double age_s_;
  double free_s_;
  double wait_s_;
};

// Rings of several sizes round the boats, round the cloud, and round some of its particles; and a few times for each.
std::vector<JointMove> moves_to_try(const HuntContext& context, const PositionCloud& cloud, const MoveCost& cost) {
  constexpr std::size_t every = 5;
  constexpr std::array<std::pair<double, double>, 6> range_shares_and_turns_rad{
      {{0, 0}, {0.3, 0}, {0.6, -0.5}, {0.6, 0.5}, {1, -0.5}, {1, 0.5}}};
  const chart::Points& boats = cost.boats();
  Point middle;
  for (const Point boat : boats) middle = middle + boat * (1 / static_cast<double>(boats.size()));
  const std::vector<double> bearings_rad = corner_bearings_rad(boats, middle);
  const auto met_at = [&](const PositionCloud::Particle& particle) {
    return cost.place_after(particle, cost.sprint_s(middle, particle.place));
  };
  chart::Points centres{middle,
                        met_at({.place = cloud.middle(), .swim_mps = cloud.velocity_mps(), .steady_s = HUGE_VAL})};
  for (std::size_t i = 0; i < cost.particles().size(); i += every) centres.push_back(met_at(cost.particles()[i]));

  std::vector<JointMove> moves;
  for (const Point centre : centres) {
    for (const auto& [share, turn_rad] : range_shares_and_turns_rad) {
      const double radius_m = std::max(share * cloud.range_m(), context.terms.formation_radius_m());
      chart::Points corners;
      double longest_s = 0;
      for (std::size_t i = 0; i < boats.size(); ++i) {
        const Point wanted = centre + Point::polar(radius_m, bearings_rad[i] + turn_rad);
        corners.push_back(safe_stop_near(context.planner, wanted, cloud.range_m()).value_or(boats[i]));
        longest_s = std::max(longest_s, cost.sprint_s(boats[i], corners.back()));
      }
      for (const double more_s : {-1.0, 35.0, 85.0, 155.0, 275.0}) {
        const double sprint_s = std::max(cost.free_s() + more_s, 0.0);
        if (auto move = cost.towards(corners, std::min(sprint_s, longest_s))) moves.push_back(std::move(*move));
        if (sprint_s >= longest_s) break;
      }
    }
  }
  return moves;
}

}  // namespace

JointMove best_joint_move(const HuntContext& context, const TargetTag& target, const PositionCloud& cloud,
                          const std::vector<Teammate>& others) {
  constexpr std::size_t most_tried = 8;
  const MoveCost cost{context, target, cloud, others};
  std::vector<JointMove> moves = moves_to_try(context, cloud, cost);
  std::ranges::stable_sort(moves, {}, &JointMove::cost_s);

  // Shadows and detours are slow to compute, and only add to a cost. So the moves are tried best first.
  JointMove best{cost.boats(), cost.boats(), 0, HUGE_VAL};
  for (std::size_t i = 0; i < std::min(moves.size(), most_tried) && moves[i].cost_s < best.cost_s; ++i) {
    JointMove& move = moves[i];
    chart::Points way = way_between(context.planner, context.boat, move.corners.front());
    if (way.empty()) continue;
    way.insert(way.begin(), context.boat);
    const double detour_m = chart::length_m(way) - (way.back() - way.front()).length();
    move.cost_s = cost.cost_s(move, true) + detour_m / context.terms.speed_mps;
    if (move.cost_s < best.cost_s) best = move;
  }
  best.own_chance = cost.own_chance(best);
  return best;
}

}  // namespace lutra::hunt
