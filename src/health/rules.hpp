#pragma once

#include <optional>
#include <string>
#include <vector>

#include "health/rule_condition.hpp"
#include "imc/msg/rule_firing.hpp"

namespace lutra::health {

/// One `[Health Rule NAME]`.
struct Rule {
  std::string name;
  RuleCondition condition;
  double hold_s = 0;
  double cool_down_s = 60;
  int autonomy = 0;
  Names reactions;
};

/// All of a configuration's specifications and rules.
struct RuleBook {
  std::vector<Specification> specifications;
  std::vector<Rule> rules;
};

/// @throws InputError naming the file, line and cause.
RuleBook read_rule_book(const Config& config);

/// Decides when rules fire, and keeps those that wait for an operator.
class RuleEngine {
public:
  /// @param first_id the id of the first firing. Make it differ at each start, so that an answer to a request from
  /// before a restart cannot match a new request.
  explicit RuleEngine(std::uint32_t first_id) : next_id_{first_id} {}

  /// A rule that keeps its name keeps its cool-down. Returns the requests that are withdrawn.
  std::vector<imc::RuleFiring> set_rules(std::vector<Rule> rules);

  /// Call it after each rating. Rules above `autonomy_level` only ask.
  std::vector<imc::RuleFiring> update(const Ratings& ratings, int autonomy_level, Instant now);

  /// @throws InputError if no request with that id waits.
  imc::RuleFiring answer(std::uint32_t id, bool approves, Instant now);

  std::vector<imc::Any> requests() const;
  std::size_t size() const { return entries_.size(); }

private:
  struct Entry {
    Rule rule;
    std::optional<Instant> holds_since;
    Instant cools_until;
    std::optional<imc::RuleFiring> request;
  };

  std::vector<Entry> entries_;
  std::uint32_t next_id_;
};

/// A line for the log book, with the firing's state and the values that caused it.
std::string describe(const imc::RuleFiring& firing);

}  // namespace lutra::health
