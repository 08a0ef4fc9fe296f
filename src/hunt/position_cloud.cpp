#include "hunt/position_cloud.hpp"

#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {
namespace {

constexpr std::size_t particle_count = 1200;

// The signal-to-noise ratio at which half of the pings are decoded, and the doubt of the level that follows from it.
constexpr double threshold_db = 10;
constexpr double first_level_variance_db2 = 4 * 4;

// Spherical spreading and absorption.
double spreading_loss_db(double distance_m) { return 20 * std::log10(distance_m) + 0.012 * distance_m; }

// Colliding codes, bubbles and a hydrophone at fault hide pings at any range.
constexpr double trust_in_silence = 0.85;

// A boat as the particles see it. The room round the two spares most of the slow tests for land between them.
class Ear {
public:
  Ear(const HuntContext& context, const Listener& listener)
      : planner_{context.planner},
        place_{listener.place},
        range_share_{context.terms.hearing().range_m(listener.rpm) / context.terms.hearing_range_m},
        room_m_{planner_.wet().outline().clearance_m(place_)} {}

  double chance(const PositionCloud::Particle& particle) const {
    constexpr double negligible = 0.01;
    const double distance_m = (particle.place - place_).length();
    const double in_sight = particle.chance_at(distance_m, range_share_);
    const bool may_be_hidden = in_sight > negligible && distance_m > room_m_ + particle.room_m;
    return may_be_hidden && is_in_shadow(planner_, place_, particle.place) ? 0 : in_sight;
  }

private:
  const routing::RoutePlanner& planner_;
  Point place_;
  double range_share_;
  double room_m_;
};

}  // namespace

double PositionCloud::Particle::chance_at(double distance_m, double range_share) const {
  const double half_m = range_m * range_share;
  return distance_m < 2.5 * half_m ? tracking::HearingModel{half_m}.chance(distance_m) : 0;
}

// The range is more often far shorter than believed than far longer, and that is also the costlier mistake.
// A short range comes with weak pings if noise causes it, and with strong ones if something else does.
void PositionCloud::draw_hearing(const HuntContext& context, Particle& particle) {
  const double doubt = context.terms.hearing_doubt;
  const double believed_m = context.terms.hearing_range_m;
  const bool is_short = random_.uniform() < 0.05 + doubt / 4;
  particle.range_m = believed_m * (is_short ? random_.uniform(0.25, 0.7) : std::exp(random_.normal(0.1 + doubt / 4)));
  const double usual_m = std::max(particle.range_m, tracking::hearing_range_m(0));
  particle.level_db = threshold_db + spreading_loss_db(random_.uniform() < 0.7 ? usual_m : particle.range_m);
}

NorthEast PositionCloud::draw_swim_mps(double bearing_rad) {
  constexpr double resting_share = 0.12;
  constexpr double bolting_share = 0.08;
  const double kind = random_.uniform();
  if (kind < resting_share) return {};
  return NorthEast::polar(kind > 1 - bolting_share ? random_.uniform(1.0, 1.5) : random_.uniform(0.15, 1.0),
                          bearing_rad);
}

// Most fish migrate, and the others wander.
PositionCloud::Particle PositionCloud::draw(const HuntContext& context, Point place) {
  Particle particle{.place = place,
                    .swim_mps = draw_swim_mps(random_.uniform(-pi, pi)),
                    .is_carried = random_.uniform() < 0.5,
                    .steady_s = random_.uniform() < 0.6 ? 1500.0 : 200.0,
                    .weight = 1};
  draw_hearing(context, particle);
  return particle;
}

void PositionCloud::start_from(const HuntContext& context, const TargetFix& fix, bool trusts_speed) {
  constexpr double speed_sigma_mps = 0.12;
  constexpr double changed_share = 0.2;
  const double room_m = context.planner.wet().outline().clearance_m(fix.place);
  const std::vector<Particle> before = sample(particle_count);
  particles_.clear();
  for (std::size_t i = 0; i < particle_count; ++i) {
    const NorthEast off_m{random_.normal(fix.sigma_m), random_.normal(fix.sigma_m)};
    Particle& particle = particles_.emplace_back(draw(context, fix.place + off_m));
    particle.room_m = room_m - off_m.length();
    if (i % 4 != 0 && !before.empty()) {
      particle.range_m = before[i].range_m;
      particle.level_db = before[i].level_db;
    }
    if (!trusts_speed || random_.uniform() < changed_share) continue;
    particle.swim_mps = fix.velocity_mps + NorthEast{random_.normal(speed_sigma_mps), random_.normal(speed_sigma_mps)} -
                        (particle.is_carried ? context.drift_mps : NorthEast{});
  }
  time_ = fix.at;
  level_variance_db2_ = first_level_variance_db2;
  normalise(context);
}

void PositionCloud::swim(const HuntContext& context, Particle& particle, double step_s) {
  constexpr double turn_rad = 1.2;
  constexpr double veer_rad_per_root_s = 0.035;
  constexpr double range_lasts_s = 2000;
  if (random_.uniform() < step_s / particle.steady_s) {
    const bool rests = particle.swim_mps.length() == 0;
    particle.swim_mps =
        draw_swim_mps(rests ? random_.uniform(-pi, pi) : particle.swim_mps.bearing_rad() + random_.normal(turn_rad));
  }
  // A uniform draw and a small-angle turn, since this is the filter's innermost loop.
  const double veer_rad = random_.uniform(-1, 1) * veer_rad_per_root_s * std::sqrt(3 * step_s);
  const NorthEast aside_mps{-particle.swim_mps.east, particle.swim_mps.north};
  particle.swim_mps = (particle.swim_mps + aside_mps * veer_rad) * (1 / std::sqrt(1 + veer_rad * veer_rad));
  if (random_.uniform() < step_s / range_lasts_s) draw_hearing(context, particle);

  const NorthEast way_m = particle.velocity_mps(context.drift_mps) * step_s;
  double room_m = particle.room_m - way_m.length();
  if (room_m < 0) room_m = context.planner.wet().outline().clearance_m(particle.place + way_m);
  if (room_m < 0) {
    particle.swim_mps = particle.swim_mps.rotated(random_.uniform(-pi / 2, pi / 2));
    return;
  }
  particle.place = particle.place + way_m;
  particle.room_m = room_m;
}

void PositionCloud::advance(const HuntContext& context, Instant until) {
  constexpr double longest_step_s = 30;
  constexpr double longest_span_s = 7200;
  if (until <= time_) return;
  const double span_s = std::min(to_seconds(until - std::exchange(time_, until)), longest_span_s);
  const int steps = static_cast<int>(std::ceil(span_s / longest_step_s));
  for (Particle& particle : particles_) {
    for (int step = 0; step < steps; ++step) swim(context, particle, span_s / steps);
  }
  normalise(context);
}

void PositionCloud::scatter_round(const HuntContext& context, Point receiver, double weight, const Prior& prior) {
  constexpr double farthest_ranges = 1.8;
  const chart::Outline& water = context.planner.wet().outline();
  const double room_m = water.clearance_m(receiver);
  const std::size_t count = (particles_.empty() ? 4 : 1) * particle_count;
  for (std::size_t i = 0; i < count; ++i) {
    Particle particle = draw(context, receiver);
    // Drawn evenly by distance and weighted by area, so that a strong ping still finds particles near the boat.
    const double share = random_.uniform();
    const double distance_m = share * farthest_ranges * particle.range_m;
    particle.place = receiver + Point::polar(distance_m, random_.uniform(-pi, pi));
    particle.room_m = distance_m < room_m ? room_m - distance_m : water.clearance_m(particle.place);
    particle.weight = weight * 2 * share * prior(particle.place) / static_cast<double>(count);
    if (particle.room_m >= 0) particles_.push_back(particle);
  }
}

// With heavy tails for fades. Each particle has a Kalman filter of the tag's level.
void PositionCloud::weigh_strength(const Reception& reception, double rpm) {
  constexpr double noise_db2 = 4 * 4;
  constexpr double least_variance_db2 = 2 * 2;
  constexpr double freedom = 5;
  const double masked_db =
      20 * std::log10(tracking::hearing_range_m(0) / tracking::hearing_range_m(std::min(rpm, tracking::deaf_rpm)));
  const double variance_db2 = level_variance_db2_ + noise_db2 + masked_db * masked_db;
  for (Particle& particle : particles_) {
    const double distance_m = std::hypot((particle.place - reception.place).length(), 5);
    const double misfit_db = *reception.hearing.snr_db + masked_db + spreading_loss_db(distance_m) - particle.level_db;
    particle.weight *= std::pow(1 + misfit_db * misfit_db / (freedom * variance_db2), -(freedom + 1) / 2);
    particle.level_db += misfit_db * level_variance_db2_ / variance_db2;
  }
  level_variance_db2_ = std::max(level_variance_db2_ * (1 - level_variance_db2_ / variance_db2), least_variance_db2);
}

// The hyperbola is drawn wide, so that enough particles lie on it. The floor allows for an echo or a wrong clock.
void PositionCloud::weigh_delay(const Reception& first, const Reception& other) {
  constexpr double sound_speed_mps = 1480;
  constexpr double floor = 0.005;
  const double sigma_m = 3 + 0.03 * (first.place - other.place).length();
  const double further_m = (*other.hearing.stamp_s - *first.hearing.stamp_s) * sound_speed_mps;
  for (Particle& particle : particles_) {
    const double misfit =
        ((particle.place - other.place).length() - (particle.place - first.place).length() - further_m) / sigma_m;
    particle.weight *= floor + std::exp(-misfit * misfit / 2);
  }
}

void PositionCloud::note_ping(const HuntContext& context, const HeardPing& ping, const std::vector<Listener>& listeners,
                              const Prior& prior) {
  // The particles may all be wrong, so a few new ones come with each ping.
  constexpr double fresh_start_chance = 0.02;
  constexpr double least_chance = 1e-4;
  const Reception& first = ping.receptions.front();
  if (particles_.empty()) level_variance_db2_ = first_level_variance_db2;
  advance(context, ping.at);
  scatter_round(context, first.place, fresh_start_chance, prior);
  for (const Reception& reception : ping.receptions) {
    const Ear ear{context, {reception.hearing.vessel, reception.place}};
    for (Particle& particle : particles_) particle.weight *= least_chance + ear.chance(particle);
    const auto listener = std::ranges::find(listeners, reception.hearing.vessel, &Listener::vessel);
    if (reception.hearing.snr_db) weigh_strength(reception, listener != listeners.end() ? listener->rpm : 0);
    if (&reception != &first && first.hearing.stamp_s && reception.hearing.stamp_s) weigh_delay(first, reception);
  }
  for (const Listener& listener : listeners) {
    if (listener.rpm > tracking::deaf_rpm || ping.is_heard_by(listener.vessel)) continue;
    const Ear ear{context, listener};
    for (Particle& particle : particles_) particle.weight *= 1 - trust_in_silence * ear.chance(particle);
  }
  if (normalise(context) > 0) return resample(context);
  // The receiver is on land, by the chart.
  start_from(context, {ping.at, first.place, {}, context.terms.hearing_range_m}, false);
}

void PositionCloud::note_fix(const HuntContext& context, const TargetFix& fix) {
  constexpr double floor = 0.05;
  const double sigma_m = 2 * fix.sigma_m;
  for (Particle& particle : particles_) {
    const NorthEast off_m = particle.place - fix.place;
    particle.weight *= floor + std::exp(-dot(off_m, off_m) / (2 * sigma_m * sigma_m));
  }
  normalise(context);
}

double PositionCloud::note_silence(const HuntContext& context, const std::vector<Listener>& listeners, double pings) {
  std::vector<Ear> ears;
  for (const Listener& listener : listeners) {
    if (listener.rpm <= tracking::deaf_rpm) ears.emplace_back(context, listener);
  }
  if (ears.empty()) return 1;
  for (Particle& particle : particles_) {
    double missed = 1;
    for (const Ear& ear : ears) missed *= 1 - ear.chance(particle);
    if (missed < 1) particle.weight *= std::pow(1 - trust_in_silence * (1 - missed), pings);
  }
  const double chance = normalise(context);
  double squares = 0;
  for (const Particle& particle : particles_) squares += particle.weight * particle.weight;
  if (squares * particle_count > 2) resample(context);
  return chance;
}

double PositionCloud::normalise(const HuntContext& context) {
  double sum = 0;
  for (const Particle& particle : particles_) sum += particle.weight;
  if (!(sum > 0)) return 0;
  middle_ = velocity_mps_ = {};
  range_m_ = 0;
  for (Particle& particle : particles_) {
    particle.weight /= sum;
    middle_ = middle_ + particle.place * particle.weight;
    velocity_mps_ = velocity_mps_ + particle.velocity_mps(context.drift_mps) * particle.weight;
    range_m_ += particle.weight / particle.range_m;
  }
  range_m_ = 1 / range_m_;
  double variance_m2 = 0;
  for (const Particle& particle : particles_)
    variance_m2 += particle.weight * dot(particle.place - middle_, particle.place - middle_);
  spread_m_ = std::sqrt(variance_m2);
  return sum;
}

std::vector<PositionCloud::Particle> PositionCloud::sample(std::size_t count) const {
  std::vector<Particle> drawn;
  drawn.reserve(count);
  double due = 0.5;
  for (const Particle& particle : particles_) {
    for (due += particle.weight * static_cast<double>(count); due >= 1; due -= 1) {
      drawn.push_back(particle);
      drawn.back().weight = 1 / static_cast<double>(count);
    }
  }
  if (!drawn.empty()) drawn.resize(count, drawn.back());
  return drawn;
}

// Copies of a particle are shaken apart, or the cloud would soon be a few points.
void PositionCloud::resample(const HuntContext& context) {
  const double shake_m = 3 + 0.08 * spread_m_;
  particles_ = sample(particle_count);
  for (Particle& particle : particles_) {
    const NorthEast off_m{random_.uniform(-shake_m, shake_m), random_.uniform(-shake_m, shake_m)};
    if (off_m.length() < particle.room_m) {
      particle.place = particle.place + off_m;
      particle.room_m -= off_m.length();
    }
    // Two draws in one expression would come in an order that depends on the compiler.
    const double pace = random_.uniform(0.9, 1.1);
    particle.swim_mps = particle.swim_mps.rotated(random_.uniform(-0.2, 0.2)) * pace;
    particle.range_m *= random_.uniform(0.95, 1.05);
  }
  normalise(context);
}

}  // namespace lutra::hunt
