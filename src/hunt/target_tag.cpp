#include "hunt/target_tag.hpp"

namespace lutra::hunt {

void TargetTag::hear(const TargetFix& first_guess, bool is_own) {
  if (!last_ping_ || (!is_held(first_guess.at) && first_guess.at > *last_ping_)) {
    fix_ = first_guess;
    is_confirmed_ = is_own_find_ = false;
  }
  last_ping_ = std::max(last_ping_.value_or(first_guess.at), first_guess.at);
  if (is_own) ++own_pings_;
  is_own_find_ = is_own_find_ || is_own;
}

void TargetTag::note_fix(const TargetFix& fix) {
  // Older estimates are ignored. The slack is for the first guess, which is stamped on arrival, a little after the
  // ping.
  if (last_ping_ && fix.at < fix_.at - 1s) return;
  fix_ = fix;
  last_ping_ = std::max(last_ping_.value_or(fix.at), fix.at);
  is_confirmed_ = true;
}

bool TargetTag::is_held(Instant now) const {
  // A lone boat is deaf while it moves, and may need a few stops to get back in range.
  const Duration moving_time = is_vague() ? 500s : 150s;
  constexpr int pings_missed = 6;
  return last_ping_ && now - *last_ping_ < moving_time + pings_missed * listening_time();
}

Point TargetTag::place_at(Instant when) const {
  // A fish holds its course for a minute or so, and a vague estimate's speed is mostly noise.
  constexpr double steady_s = 40;
  constexpr double sure_m = 30;
  if (fix_.sigma_m > sure_m) return fix_.place;
  return fix_.place + fix_.velocity_mps * std::clamp(to_seconds(when - fix_.at), 0.0, steady_s);
}

// An interval that is learnt from few pings may be far too long, so the order's interval caps it.
double TargetTag::longest_interval_s() const {
  return fix_.longest_interval_s > 0 ? std::min(fix_.longest_interval_s, interval_s_) : interval_s_;
}

bool TargetTag::is_vague() const {
  constexpr double vague_m = 100;
  return fix_.sigma_m > vague_m;
}

int TargetTag::pings_within(Duration span) const {
  return static_cast<int>(std::max(to_seconds(span) - code_s_, 0.0) / longest_interval_s());
}

Duration TargetTag::listening_time() const { return from_seconds(longest_interval_s() + code_s_ + 1); }

bool TargetTag::is_silent_for(Instant now, Duration span) const {
  constexpr double most_periods_missed = 3;
  const double shortest_s = fix_.shortest_interval_s;
  if (!last_ping_ || shortest_s <= 0) return false;
  double since_s = to_seconds(now - *last_ping_);
  if (shortest_s == fix_.longest_interval_s && since_s < most_periods_missed * shortest_s)
    since_s = std::fmod(since_s, shortest_s);
  return since_s >= code_s_ && since_s + to_seconds(span) <= shortest_s;
}

TargetTag& TargetTags::find(const study::Tag& tag, const HuntTerms& terms) {
  constexpr std::size_t most_tags = 512;
  const auto found = std::ranges::find(heard_, tag, &TargetTag::tag);
  if (found != heard_.end()) return *found;
  if (heard_.size() == most_tags) {
    heard_.erase(std::ranges::min_element(
        heard_, {}, [&](const TargetTag& target) { return std::pair{terms.wants(target.tag()), target.last_ping()}; }));
  }
  return heard_.emplace_back(tag, terms);
}

const TargetTag* TargetTags::change_terms(const HuntTerms& before, const HuntTerms& terms) {
  const TargetTag* latest = nullptr;
  for (TargetTag& target : heard_) {
    target.set_interval(terms.interval_s);
    const bool is_new = terms.wants(target.tag()) && !before.wants(target.tag());
    if (is_new && target.is_confirmed() && (latest == nullptr || target.last_ping() > latest->last_ping()))
      latest = &target;
  }
  return latest;
}

// One detection may be noise, so only the boat that made it stays for it.
const TargetTag* TargetTags::best(const HuntTerms& terms, Instant now) const {
  const TargetTag* doubtful = nullptr;
  for (const study::Tag& wanted : terms.tags) {
    for (const TargetTag& target : heard_) {
      if (!wanted.means(target.tag()) || !target.is_held(now)) continue;
      if (target.is_confirmed()) return &target;
      if (doubtful == nullptr && target.is_own_find()) doubtful = &target;
    }
  }
  return doubtful;
}

}  // namespace lutra::hunt
