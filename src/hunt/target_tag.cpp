#include "hunt/target_tag.hpp"

namespace lutra::hunt {

PingForecast PingForecast::of(const imc::PingForecast& message, double unix_time_s, Instant now) {
  constexpr double farthest_s = 1e5;
  const auto is_near = [&](double time_s) { return std::abs(time_s - unix_time_s) < farthest_s; };
  if (!is_near(message.last_time) || !(message.doubt >= 0 && message.doubt < farthest_s)) return {};
  PingForecast forecast{now + from_seconds(message.last_time - unix_time_s), {}, from_seconds(message.doubt)};
  for (const double time_s : {message.first_time, message.second_time, message.third_time, message.fourth_time}) {
    if (is_near(time_s)) forecast.pings.push_back(now + from_seconds(time_s - unix_time_s));
  }
  return forecast;
}

bool HeardPing::is_heard_by(imc::SystemId vessel) const {
  return std::ranges::any_of(receptions, [&](const Reception& each) { return each.hearing.vessel == vessel; });
}

void TargetTag::hear(const TargetFix& first_guess, bool is_own, const Hearing& hearing) {
  constexpr std::size_t most_pings = 4;
  const Instant at = first_guess.at;
  if (!last_ping_ || (!is_held(at) && at > *last_ping_)) {
    fix_ = first_guess;
    is_confirmed_ = is_own_find_ = is_dismissed_ = false;
    pings_.clear();
  }
  last_ping_ = std::max(last_ping_.value_or(at), at);
  if (is_own) {
    ++own_pings_;
    last_own_ping_ = at;
    is_own_find_ = true;
  }

  if (pings_.empty() || at > pings_.back().at + same_ping) pings_.push_back({at});
  if (pings_.size() > most_pings) pings_.pop_front();
  HeardPing& ping = pings_.back();
  if (at + same_ping >= ping.at && !ping.is_heard_by(hearing.vessel))
    ping.receptions.push_back({first_guess.place, hearing});
}

// With pings far apart the estimator expects a fish to slow down, and the boats would trail one that does not.
NorthEast TargetTag::velocity_made_good_mps(const TargetFix& fix) const {
  constexpr double least_span_s = 80;
  constexpr double greatest_doubt_mps = 0.15;
  for (const TargetFix& earlier : sure_fixes_) {
    const double span_s = to_seconds(fix.at - earlier.at);
    if (span_s >= least_span_s && span_s < 5 * mean_interval_s() &&
        std::hypot(fix.sigma_m, earlier.sigma_m) < greatest_doubt_mps * span_s)
      return (fix.place - earlier.place) * (1 / span_s);
  }
  return fix.velocity_mps;
}

void TargetTag::note_fix(const TargetFix& fix) {
  constexpr std::size_t most_fixes = 6;
  // Older estimates are ignored. The slack is for the first guess, which is stamped on arrival, a little after the
  // ping.
  if (last_ping_ && fix.at < fix_.at - 1s) return;
  fix_ = fix;
  ++fixes_;
  last_ping_ = std::max(last_ping_.value_or(fix.at), fix.at);
  is_confirmed_ = true;
  is_dismissed_ = false;
  if (!sure_fixes_.empty() && fix.at < sure_fixes_.front().at + same_ping) sure_fixes_.pop_front();
  if (!is_sure() || !is_slow()) return;
  fix_.velocity_mps = velocity_made_good_mps(fix);
  sure_fixes_.push_front(fix);
  if (sure_fixes_.size() > most_fixes) sure_fixes_.pop_back();
}

bool TargetTag::is_held(Instant now) const {
  // A lone boat is deaf while it moves, and may need a few stops to get back in range.
  constexpr double vague_m = 100;
  const Duration moving_time = fix_.sigma_m > vague_m ? 500s : 150s;
  constexpr int pings_missed = 6;
  return last_ping_ && !is_dismissed_ && now - *last_ping_ < moving_time + pings_missed * listening_time();
}

// A slow tag's next ping is long in coming, and a wrong guess of its speed takes the boats far astray by then.
bool TargetTag::is_sure() const { return fix_.sigma_m <= (is_slow() ? 15 : 30); }

Point TargetTag::place_at(Instant when) const {
  // A fish holds its course for a minute or so, and a vague estimate's speed is mostly noise.
  const double steady_s = std::max(40.0, 1.5 * longest_interval_s());
  if (!is_sure()) return fix_.place;
  return fix_.place + fix_.velocity_mps * std::clamp(to_seconds(when - fix_.at), 0.0, steady_s);
}

// Boats that sprint through a silence which is believed too long never hear the ping that would correct it. So a slow
// tag is taken to ping as soon as a third of its longest interval, which is the widest spread that tags have.
double TargetTag::shortest_interval_s() const {
  constexpr double slow_s = 13;
  const double learnt_s = fix_.shortest_interval_s;
  if (given_shortest_s_ > 0) return given_shortest_s_;
  if (is_regular() || (learnt_s > 0 && learnt_s < slow_s)) return learnt_s;
  if (learnt_s <= 0) return interval_s_ / 3;
  return std::min(std::max(learnt_s, fix_.longest_interval_s / 3), interval_s_ / 3);
}

// An interval that is learnt from few pings may be far too long or too short, so the order's interval bounds it.
double TargetTag::longest_interval_s() const {
  if (fix_.longest_interval_s <= 0) return interval_s_;
  return std::min(is_slow() && !is_regular() ? 3 * shortest_interval_s() / 0.9 : fix_.longest_interval_s, interval_s_);
}

Duration TargetTag::listening_time() const { return from_seconds(longest_interval_s() + code_s_ + 1); }

// A ping that has come since the forecast must be one that it foretold.
bool TargetTag::is_foretold() const {
  const auto is_last = [&](Instant at) { return std::chrono::abs(at - *last_ping_) < same_ping + forecast_.doubt; };
  return !forecast_.pings.empty() && (is_last(forecast_.last_heard) || std::ranges::any_of(forecast_.pings, is_last));
}

// The first ping that is not yet over. If several in a row have gone unheard, the forecast may be wrong.
std::optional<Instant> TargetTag::foretold_ping(Instant now) const {
  constexpr int most_missed = 2;
  const Duration lasts = from_seconds(code_s_) + forecast_.doubt + 500ms;
  std::vector<Instant> pings;
  if (is_foretold()) {
    std::ranges::copy_if(forecast_.pings, std::back_inserter(pings),
                         [&](Instant at) { return at > *last_ping_ + same_ping + forecast_.doubt; });
  } else if (is_regular()) {
    for (int i = 1; i <= most_missed + 1; ++i)
      pings.push_back(*last_ping_ + from_seconds(i * fix_.shortest_interval_s));
  }
  const auto next = std::ranges::find_if(pings, [&](Instant at) { return now < at + lasts; });
  return next != pings.end() && next - pings.begin() <= most_missed ? std::optional{*next} : std::nullopt;
}

Instant TargetTag::silent_until(Instant now) const {
  // A ping that only others have heard so far may still be on its way to this boat.
  const Duration on_its_way = last_own_ping_ + same_ping > *last_ping_ ? 0ms : 500ms;
  if (now < *last_ping_ + from_seconds(code_s_) + on_its_way) return now;
  if (const auto ping = foretold_ping(now)) return std::max(now, *ping - (is_foretold() ? forecast_.doubt : 0s));
  return std::max(now, *last_ping_ + from_seconds(shortest_interval_s()));
}

Instant TargetTag::next_ping(Instant now) const {
  if (const auto ping = foretold_ping(now)) return std::max(now, *ping);
  if (is_overdue(now)) return now + from_seconds(mean_interval_s() / 2);
  const Instant earliest = std::max(now, *last_ping_ + from_seconds(shortest_interval_s()));
  return std::max(earliest, earliest + (*last_ping_ + from_seconds(longest_interval_s()) - earliest) / 2);
}

double TargetTag::share_of_silence() const {
  // To turn and to get up speed. Even the shortest burst gains a little.
  constexpr double starting_s = 6;
  const double silence_s = (is_foretold() ? mean_interval_s() : shortest_interval_s()) - code_s_;
  return std::max({silence_s - starting_s, silence_s / 2, 0.0}) / mean_interval_s();
}

TargetTag& TargetTags::find(const study::Tag& tag, const HuntTerms& terms) {
  constexpr std::size_t most_tags = 512;
  if (TargetTag* known = heard(tag)) return *known;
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

TargetTag* TargetTags::heard(const study::Tag& tag) {
  const auto found = std::ranges::find(heard_, tag, &TargetTag::tag);
  return found != heard_.end() ? &*found : nullptr;
}

std::vector<const TargetTag*> TargetTags::companions_of(const TargetTag& followed, const HuntTerms& terms,
                                                        Instant now) const {
  constexpr int pings_missed = 5;
  std::vector<const TargetTag*> companions;
  for (const study::Tag& wanted : terms.tags) {
    for (const TargetTag& target : heard_) {
      if (&target != &followed && wanted.means(target.tag()) && target.is_confirmed() &&
          now - target.last_ping() < pings_missed * target.listening_time())
        companions.push_back(&target);
    }
  }
  return companions;
}

// One detection may be noise. A fast tag soon shows whether it was, so only the boat that made it stays for it. A slow
// one may be gone by its next ping, so all boats go.
const TargetTag* TargetTags::best(const HuntTerms& terms, Instant now) const {
  const TargetTag* doubtful = nullptr;
  for (const study::Tag& wanted : terms.tags) {
    for (const TargetTag& target : heard_) {
      if (!wanted.means(target.tag()) || !target.is_held(now)) continue;
      if (target.is_confirmed()) return &target;
      if (doubtful == nullptr && (target.is_own_find() || target.is_slow())) doubtful = &target;
    }
  }
  return doubtful;
}

}  // namespace lutra::hunt
