#include "health/failsafe_table.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra::health {
namespace {

using State = imc::Failsafe::State;

constexpr std::size_t max_rows = 32;
constexpr double longest_clearing_s = 5;

const Names& action_names() {
  static const Names names{"off", "warn", "hold", "plan", "return", "stop"};
  return names;
}

}  // namespace

Action parse_action(std::string_view word) {
  const auto found = std::ranges::find(action_names(), to_lower(trim(word)));
  if (found == action_names().end()) throw InputError{"'{}' is none of {}", word, join(action_names())};
  return static_cast<Action>(found - action_names().begin());
}

void FailsafeTable::judge(const std::string& name, const Policy& policy, const std::optional<std::string>& trouble,
                          Instant now) {
  auto row = std::ranges::find_if(rows_, [&](const Row& each) { return each.told.name == name; });
  if (row == rows_.end() && rows_.size() == max_rows) return;
  if (row == rows_.end()) row = rows_.insert(row, {.told = {name}});
  row->policy = policy;
  const bool has_new_action = std::exchange(row->told.action, policy.action) != policy.action;
  has_news_ = has_news_ || has_new_action;
  const bool has_trouble = trouble && policy.action != Action::off;
  if (std::exchange(row->has_trouble, has_trouble) != has_trouble) row->changed_at = now;

  const double lasted_s = to_seconds(now - row->changed_at);
  const State state = row->told.state;
  if (has_trouble && lasted_s >= policy.hold_s && (state == State::clear || has_new_action)) {
    row->told.reason = *trouble;
    enter(*row, State::tripped);
  }
  const bool is_latched = policy.latches && state == State::tripped && policy.action > Action::warn;
  if (!has_trouble && state != State::clear && !is_latched && lasted_s >= std::min(policy.hold_s, longest_clearing_s))
    enter(*row, State::clear);
}

void FailsafeTable::enter(Row& row, State state) {
  row.told.state = state;
  has_news_ = true;
  if (state == State::tripped) {
    outlet_.warn(fmt::format("failsafe {} ({}): {}", row.told.name,
                             action_names().at(static_cast<std::size_t>(row.told.action)), row.told.reason));
  } else if (state == State::clear) {
    row.told.reason.clear();
    outlet_.info(fmt::format("failsafe {} has cleared", row.told.name));
  }
}

void FailsafeTable::acknowledge() {
  for (Row& row : rows_) {
    if (row.policy.latches && !row.has_trouble && row.told.state != State::clear) enter(row, State::clear);
  }
}

void FailsafeTable::override_tripped(const std::string& by_whom) {
  for (Row& row : rows_) {
    const bool steers = row.told.action > Action::warn && row.told.action < Action::stop;
    if (row.told.state != State::tripped || !steers || !row.policy.blocks_plans) continue;
    enter(row, State::overridden);
    outlet_.warn(fmt::format("failsafe {} is overridden by {} while this plan runs", row.told.name, by_whom));
  }
}

void FailsafeTable::restore() {
  for (Row& row : rows_) {
    if (row.told.state == State::overridden) enter(row, row.has_trouble ? State::tripped : State::clear);
  }
}

const FailsafeTable::Row* FailsafeTable::winner() const {
  const Row* best = nullptr;
  for (const Row& row : rows_) {
    if (row.told.state == State::tripped && (best == nullptr || row.told.action > best->told.action)) best = &row;
  }
  return best;
}

const FailsafeTable::Row* FailsafeTable::blocker() const {
  const Row* best = nullptr;
  for (const Row& row : rows_) {
    const bool blocks = row.told.state == State::tripped && row.has_trouble && row.policy.blocks_plans;
    if (blocks && row.told.action > (best == nullptr ? Action::warn : best->told.action)) best = &row;
  }
  return best;
}

bool FailsafeTable::is_crippled() const {
  return std::ranges::any_of(rows_, [](const Row& row) {
    return row.told.state == State::tripped && row.policy.cripples && row.told.action == Action::hold;
  });
}

bool FailsafeTable::is_tripped(std::string_view name) const {
  return std::ranges::any_of(rows_,
                             [&](const Row& row) { return row.told.name == name && row.told.state == State::tripped; });
}

}  // namespace lutra::health
