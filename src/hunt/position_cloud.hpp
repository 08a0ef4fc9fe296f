#pragma once

#include "base/random.hpp"
#include "hunt/target_tag.hpp"
#include "hunt/team.hpp"

namespace lutra::hunt {

/// A boat's hydrophone at one moment.
struct Listener {
  imc::SystemId vessel = imc::no_system;
  Point place;
  double rpm = 0;
};

/// Where a tag may be by now: a particle filter (Gordon, Salmond and Smith 1993) for deciding where to listen.
///
/// The estimator is a poor guide to that. It speaks only when a ping is heard, and gives the middle of what may be a
/// ring or two mirror solutions. This filter also counts the silence at every boat, and goes on between pings.
///
/// Each particle is one guess of the fish's place and swimming, of whether the current carries it, of how long it holds
/// a course, and of the hearing range. So a silence may mean that the fish has gone, or that the range is shorter than
/// believed, and the boats try both.
class PositionCloud {
public:
  struct Particle {
    Point place;
    NorthEast swim_mps;
    bool is_carried = false;  ///< By the current.
    double steady_s = 0;      ///< The mean time for which it holds a course.
    double range_m = 0;       ///< Where a quiet boat hears half of its pings.
    double level_db = 0;      ///< The mean of its signal-to-noise ratio at one metre.
    double room_m = 0;        ///< No land is nearer than this.
    double weight = 0;

    NorthEast velocity_mps(NorthEast drift_mps) const { return is_carried ? swim_mps + drift_mps : swim_mps; }

    /// Whether it holds its course for long enough to get away.
    bool is_migrating() const { return steady_s > 500; }

    /// The chance that a boat hears one ping, if no land is between them.
    double chance_at(double distance_m, double range_share = 1) const;
  };

  /// How likely the tag was at a place before it was heard.
  using Prior = std::function<double(Point)>;

  explicit PositionCloud(std::uint64_t seed) : random_{seed} {}

  bool is_empty() const { return particles_.empty(); }

  /// Starts afresh from the estimator's fix.
  void start_from(const HuntContext& context, const TargetFix& fix, bool trusts_speed);

  /// Weighs by a vague fix.
  void note_fix(const HuntContext& context, const TargetFix& fix);

  /// Lets the particles swim and drift until then.
  void advance(const HuntContext& context, Instant until);

  /// Weighs by who heard a ping, when and how strongly, and by those `listeners` that did not hear it.
  void note_ping(const HuntContext& context, const HeardPing& ping, const std::vector<Listener>& listeners,
                 const Prior& prior);

  /// Weighs by a silence in which the tag would have sent that many pings on average.
  /// @return the chance of that silence.
  double note_silence(const HuntContext& context, const std::vector<Listener>& listeners, double pings);

  Instant time() const { return time_; }
  Point middle() const { return middle_; }
  NorthEast velocity_mps() const { return velocity_mps_; }

  /// The root mean square of the distance from the middle.
  double spread_m() const { return spread_m_; }

  /// The harmonic mean of the particles' hearing ranges.
  double range_m() const { return range_m_; }

  /// That many particles of equal weight, drawn by the present weights.
  std::vector<Particle> sample(std::size_t count) const;

private:
  Particle draw(const HuntContext& context, Point place);
  void draw_hearing(const HuntContext& context, Particle& particle);
  NorthEast draw_swim_mps(double bearing_rad);
  void swim(const HuntContext& context, Particle& particle, double step_s);
  void scatter_round(const HuntContext& context, Point receiver, double weight, const Prior& prior);
  void weigh_strength(const Reception& reception, double rpm);
  void weigh_delay(const Reception& first, const Reception& other);
  double normalise(const HuntContext& context);
  void resample(const HuntContext& context);

  Random random_;
  std::vector<Particle> particles_;
  Instant time_;
  double level_variance_db2_ = 0;
  Point middle_;
  NorthEast velocity_mps_;
  double spread_m_ = 0;
  double range_m_ = 0;
};

}  // namespace lutra::hunt
