#include "hunt/target_belief.hpp"

namespace lutra::hunt {
namespace {

std::vector<Listener> listeners_of(const HuntContext& context, double own_rpm) {
  std::vector<Listener> listeners{{context.team.own_id(), context.boat, own_rpm}};
  for (const Teammate& teammate : context.team.in_touch(context.now))
    listeners.push_back({teammate.id, teammate.place, teammate.rpm(context.drift_mps)});
  return listeners;
}

}  // namespace

void TargetBelief::wake(const HuntContext& context) {
  if (!cloud_) cloud_.emplace(context.team.own_id());
  if (std::exchange(is_fix_enough_, false)) cloud_->start_from(context, sure_fix_, true);
}

void TargetBelief::update(const HuntContext& context, const TargetTag& target, double own_rpm,
                          const PositionCloud::Prior& prior) {
  // The other boats' detections of a ping, and its estimate, come within this time of the code's end.
  const Duration gathering = from_seconds(context.terms.code_s + 2);
  constexpr Duration stale = 30s;
  constexpr Duration step = 10s;
  if (std::exchange(rpm_noted_for_, target.last_ping()) + same_ping < target.last_ping()) rpm_at_ping_ = own_rpm;
  const auto is_new = [&](Instant at) { return !last_ping_ || at > *last_ping_ + same_ping; };

  const bool has_new_fix = fixes_ != target.fixes();
  if (has_new_fix && target.is_sure()) {
    fixes_ = target.fixes();
    sure_fix_ = target.fix();
    is_fix_enough_ = true;
    last_ping_ = sure_fix_.at;
    chance_of_silence_ = 1;
  }
  for (const HeardPing& ping : target.pings()) {
    if (!is_new(ping.at) || context.now < ping.at + gathering) continue;
    wake(context);
    // Who was listening is known only for the present.
    const bool is_fresh = context.now < ping.at + stale;
    cloud_->note_ping(context, ping, is_fresh ? listeners_of(context, rpm_at_ping_) : std::vector<Listener>{}, prior);
    last_ping_ = ping.at;
    chance_of_silence_ = 1;
  }
  const bool awaits_ping = !target.pings().empty() && is_new(target.pings().back().at);
  if (fixes_ != target.fixes() && !awaits_ping) {
    fixes_ = target.fixes();
    wake(context);
    // The estimator knows more where it can use the tag's timing, or the exact delays between three boats.
    if (cloud_->is_empty() || 4 * target.sigma_m() < cloud_->spread_m()) {
      cloud_->start_from(context, target.fix(), false);
    } else if (target.fix().receivers >= 3) {
      cloud_->note_fix(context, target.fix());
    }
    last_ping_ = target.last_ping();
  }

  if (!is_ready() || (is_fix_enough_ && !target.is_overdue(context.now))) return;
  wake(context);
  if (context.now < cloud_->time() + step) return;
  // Until the mean interval has passed, the likeliest cause of a silence is that nothing was sent.
  const Instant silent_since =
      std::max({cloud_->time(), context.now - 2 * step, target.last_ping() + from_seconds(target.mean_interval_s())});
  cloud_->advance(context, context.now);
  if (context.now <= silent_since) return;
  chance_of_silence_ *= cloud_->note_silence(context, listeners_of(context, own_rpm),
                                             to_seconds(context.now - silent_since) / target.mean_interval_s());
}

Point TargetBelief::place_at(const TargetTag& target, Instant when) const {
  if (cloud() == nullptr) return target.place_at(when);
  return cloud_->middle() + cloud_->velocity_mps() * to_seconds(when - cloud_->time());
}

NorthEast TargetBelief::velocity_mps(const TargetTag& target) const {
  return cloud() != nullptr ? cloud_->velocity_mps() : target.fix().velocity_mps;
}

double TargetBelief::spread_m(const TargetTag& target) const {
  return cloud() != nullptr ? cloud_->spread_m() : std::numbers::sqrt2 * target.sigma_m();
}

double TargetBelief::range_m(const HuntTerms& terms) const {
  const double learnt_m = terms.hearing().cautious(0.5).quiet_range_m;
  return cloud() != nullptr ? std::min(cloud_->range_m(), learnt_m) : learnt_m;
}

}  // namespace lutra::hunt
