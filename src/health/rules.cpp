#include "health/rules.hpp"

#include <algorithm>
#include <utility>

#include "config/value.hpp"
#include "health/reaction.hpp"

namespace lutra::health {
namespace {

using State = imc::RuleFiring::State;

constexpr std::string_view rule_prefix = "Health Rule ";
constexpr std::size_t max_rules = 200;
constexpr std::size_t max_reactions = 8;
constexpr std::size_t max_causes = 8;

double read_number(const Section& section, const char* key, double otherwise, double low, double high) {
  const Setting* setting = section.find(key);
  if (setting == nullptr || setting->value.empty()) return otherwise;
  return at_place(setting->place, key, [&] {
    const auto value = parse_value<double>(setting->value);
    if (value < low || value > high) throw InputError{"{} is not from {} to {}", value, low, high};
    return value;
  });
}

Names read_reactions(const Section& section, const Config& config) {
  const Names keys{"When", "Hold", "Cool-down", "Autonomy", "Do"};
  Names reactions;
  for (const Setting& setting : section.settings) {
    const bool is_reaction = setting.key == "Do" || setting.key.starts_with("Do ");
    if (!is_reaction && !contains(keys, setting.key))
      throw InputError{setting.place, "a rule has no key '{}'{}", setting.key, suggestion(setting.key, keys)};
    if (!is_reaction || setting.value.empty()) continue;
    at_place(setting.place, setting.key, [&] { check_reaction(parse_reaction(setting.value), config); });
    if (reactions.size() == max_reactions)
      throw InputError{setting.place, "a rule has at most {} reactions", max_reactions};
    reactions.push_back(setting.value);
  }
  return reactions;
}

imc::RuleFiring fire(const Rule& rule, const Ratings& ratings) {
  std::vector<std::pair<std::size_t, const Ratings::Verdict*>> verdicts;
  for (const std::size_t place : rule.condition.specifications()) {
    const auto& all = ratings.verdicts(place);
    const Rating worst = std::ranges::max(all, {}, &Ratings::Verdict::rating).rating;
    for (const Ratings::Verdict& verdict : all) {
      if (verdict.rating == worst &&
          (worst >= Rating::low || &verdict == &*std::ranges::find(all, worst, &Ratings::Verdict::rating)))
        verdicts.emplace_back(place, &verdict);
    }
  }
  std::ranges::stable_sort(verdicts, std::greater{}, [](const auto& each) { return each.second->rating; });
  verdicts.resize(std::min(verdicts.size(), max_causes));

  imc::RuleFiring firing{
      .rule = rule.name, .reactions = join(rule.reactions, "\n"), .autonomy = static_cast<std::uint8_t>(rule.autonomy)};
  std::string culprit;
  for (const auto& [place, verdict] : verdicts) {
    firing.causes.emplace_back(ratings.message(place, *verdict));
    if (culprit.empty() && verdict->rating != Rating::normal && verdict->series != nullptr)
      culprit = verdict->series->task;
  }
  for (std::size_t at = 0; !culprit.empty() && (at = firing.reactions.find(culprit_mark, at)) != std::string::npos;
       at += culprit.size())
    firing.reactions.replace(at, culprit_mark.size(), culprit);
  return firing;
}

imc::RuleFiring settle(std::optional<imc::RuleFiring>& request, State state) {
  request->state = state;
  return *std::exchange(request, std::nullopt);
}

}  // namespace

RuleBook read_rule_book(const Config& config) {
  RuleBook book{read_specifications(config)};
  for (const Section& section : config.sections()) {
    if (!section.name.starts_with(rule_prefix)) {
      const Names known{"Health Specifications", "Health Commands"};
      if (to_lower(section.name).starts_with("health ") && !contains(known, section.name))
        throw InputError{section.place, "[{}] is none of [Health Rule NAME], [{}]", section.name, join(known, "], [")};
      continue;
    }
    const Setting* when = section.find("When");
    // An empty condition is how a vessel's file switches a shared rule off.
    if (when != nullptr && when->value.empty()) continue;
    Names reactions = read_reactions(section, config);
    if (when == nullptr) throw InputError{section.place, "[{}] needs a condition: When = …", section.name};
    if (book.rules.size() == max_rules) throw InputError{section.place, "there are at most {} rules", max_rules};
    book.rules.push_back(
        {std::string{trim(section.name.substr(rule_prefix.size()))},
         at_place(when->place, "When", [&] { return RuleCondition{when->value, book.specifications}; }),
         read_number(section, "Hold", 0, 0, 86400), read_number(section, "Cool-down", 60, 1, 1e6),
         static_cast<int>(read_number(section, "Autonomy", 0, 0, 100)), std::move(reactions)});
  }
  return book;
}

std::vector<imc::RuleFiring> RuleEngine::set_rules(std::vector<Rule> rules) {
  std::vector<Entry> before = std::exchange(entries_, {});
  for (Rule& rule : rules) entries_.push_back({std::move(rule)});
  std::vector<imc::RuleFiring> withdrawn;
  for (Entry& old : before) {
    if (old.request) withdrawn.push_back(settle(old.request, State::withdrawn));
    for (Entry& entry : entries_) {
      if (entry.rule.name == old.rule.name) entry.cools_until = old.cools_until;
    }
  }
  return withdrawn;
}

std::vector<imc::RuleFiring> RuleEngine::update(const Ratings& ratings, int autonomy_level, Instant now) {
  // Samples come about a second apart. Without this allowance, a slightly early one would delay a rule by a second.
  constexpr Duration jitter = 100ms;
  std::vector<imc::RuleFiring> firings;
  for (Entry& entry : entries_) {
    if (!entry.rule.condition.holds(ratings)) {
      entry.holds_since.reset();
      if (entry.request) firings.push_back(settle(entry.request, State::withdrawn));
      continue;
    }
    if (!entry.holds_since) entry.holds_since = now;
    const bool has_held = to_seconds(now + jitter - *entry.holds_since) >= entry.rule.hold_s;
    if (entry.request || !has_held || now + jitter < entry.cools_until) continue;
    entry.cools_until = now + from_seconds(entry.rule.cool_down_s);
    imc::RuleFiring& firing = firings.emplace_back(fire(entry.rule, ratings));
    firing.id = next_id_++;
    if (entry.rule.autonomy <= autonomy_level) continue;
    firing.state = State::asked;
    entry.request = firing;
  }
  return firings;
}

imc::RuleFiring RuleEngine::answer(std::uint32_t id, bool approves, Instant now) {
  for (Entry& entry : entries_) {
    if (!entry.request || entry.request->id != id) continue;
    entry.cools_until = now + from_seconds(entry.rule.cool_down_s);
    return settle(entry.request, approves ? State::approved : State::declined);
  }
  throw InputError{"no request {} is waiting", id};
}

std::vector<imc::Any> RuleEngine::requests() const {
  std::vector<imc::Any> all;
  for (const Entry& entry : entries_) {
    if (entry.request) all.emplace_back(*entry.request);
  }
  return all;
}

std::string describe(const imc::RuleFiring& firing) {
  const std::string reactions = join(split(firing.reactions, "\n"));
  if (firing.state > State::asked) {
    return fmt::format("request {} of the rule '{}' is {}", firing.id, firing.rule,
                       firing.state == State::approved   ? "approved"
                       : firing.state == State::declined ? "declined"
                                                         : "withdrawn");
  }
  Names causes;
  for (const imc::Any& cause : firing.causes) {
    if (const auto* rating = cause.as<imc::HealthRating>()) causes.push_back(describe(*rating));
  }
  if (firing.state == State::fired) return fmt::format("the rule '{}' fires: {}", firing.rule, join(causes, "; "));
  return fmt::format("the rule '{}' asks to {} (request {}): {}", firing.rule, reactions, firing.id,
                     join(causes, "; "));
}

}  // namespace lutra::health
