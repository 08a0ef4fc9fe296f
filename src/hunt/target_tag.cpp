#include "hunt/target_tag.hpp"

namespace lutra::hunt {

void TargetTag::hear(const Sighting& first_guess, bool is_own) {
  if (!last_ping_ || (!is_held(first_guess.at) && first_guess.at > *last_ping_)) {
    sighting_ = first_guess;
    is_confirmed_ = is_own_find_ = false;
  }
  last_ping_ = std::max(last_ping_.value_or(first_guess.at), first_guess.at);
  if (is_own) ++own_pings_;
  is_own_find_ = is_own_find_ || is_own;
}

void TargetTag::see(const Sighting& sighting) {
  // The first guess is stamped when the sound arrived, a little after the ping.
  if (last_ping_ && sighting.at < sighting_.at - 1s) return;
  sighting_ = sighting;
  last_ping_ = std::max(last_ping_.value_or(sighting.at), sighting.at);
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
  if (sighting_.sigma_m > sure_m) return sighting_.place;
  return sighting_.place + sighting_.velocity_mps * std::clamp(to_seconds(when - sighting_.at), 0.0, steady_s);
}

// What is learnt from sparse pings may be far too long.
double TargetTag::longest_interval_s() const {
  return sighting_.longest_interval_s > 0 ? std::min(sighting_.longest_interval_s, interval_s_) : interval_s_;
}

bool TargetTag::is_vague() const {
  constexpr double vague_m = 100;
  return sighting_.sigma_m > vague_m;
}

int TargetTag::pings_within(Duration span) const {
  return static_cast<int>(std::max(to_seconds(span) - code_s_, 0.0) / longest_interval_s());
}

Duration TargetTag::listening_time() const { return from_seconds(longest_interval_s() + code_s_ + 1); }

bool TargetTag::is_silent_for(Instant now, Duration span) const {
  constexpr double most_beats_missed = 3;
  const double shortest_s = sighting_.shortest_interval_s;
  if (!last_ping_ || shortest_s <= 0) return false;
  double since_s = to_seconds(now - *last_ping_);
  if (shortest_s == sighting_.longest_interval_s && since_s < most_beats_missed * shortest_s)
    since_s = std::fmod(since_s, shortest_s);
  return since_s >= code_s_ && since_s + to_seconds(span) <= shortest_s;
}

TargetTag& TargetTags::find(const study::Tag& tag, const HuntTerms& brief) {
  constexpr std::size_t most_tags = 512;
  const auto found = std::ranges::find(heard_, tag, &TargetTag::tag);
  if (found != heard_.end()) return *found;
  if (heard_.size() == most_tags) {
    heard_.erase(std::ranges::min_element(
        heard_, {}, [&](const TargetTag& quarry) { return std::pair{brief.wants(quarry.tag()), quarry.last_ping()}; }));
  }
  return heard_.emplace_back(tag, brief);
}

const TargetTag* TargetTags::rebrief(const HuntTerms& before, const HuntTerms& brief) {
  const TargetTag* latest = nullptr;
  for (TargetTag& quarry : heard_) {
    quarry.set_interval(brief.interval_s);
    const bool is_new = brief.wants(quarry.tag()) && !before.wants(quarry.tag());
    if (is_new && quarry.is_confirmed() && (latest == nullptr || quarry.last_ping() > latest->last_ping()))
      latest = &quarry;
  }
  return latest;
}

// One detection may be noise, so only the boat that made it stays for it.
const TargetTag* TargetTags::best(const HuntTerms& brief, Instant now) const {
  const TargetTag* doubtful = nullptr;
  for (const study::Tag& wanted : brief.tags) {
    for (const TargetTag& quarry : heard_) {
      if (!wanted.means(quarry.tag()) || !quarry.is_held(now)) continue;
      if (quarry.is_confirmed()) return &quarry;
      if (doubtful == nullptr && quarry.is_own_find()) doubtful = &quarry;
    }
  }
  return doubtful;
}

}  // namespace lutra::hunt
