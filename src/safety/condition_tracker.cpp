#include "safety/condition_tracker.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "safety/lost_link_detector.hpp"

namespace lutra::safety {
namespace {

using RowState = imc::Failsafe::State;

constexpr double longest_clearing_s = 5;
constexpr std::size_t most_reported = 64;
constexpr std::size_t longest_text = 300;

}  // namespace

std::size_t ConditionTracker::place_of(const std::string& name, std::optional<imc::EntityId> owner) {
  for (std::size_t place = 0; place < rows_.size(); ++place) {
    if (records_[place].owner == owner && rows_[place].name == name) return place;
  }
  rows_.push_back({name});
  records_.push_back({owner});
  return rows_.size() - 1;
}

void ConditionTracker::judge(const Condition& row, double hold_s, const std::optional<Trouble>& trouble, Instant now) {
  judge(place_of(row.name, std::nullopt), row, hold_s, trouble, now);
}

void ConditionTracker::hear(const imc::FailsafeAlarm& alarm, imc::EntityId owner, Instant now) {
  const std::size_t place = place_of(alarm.name, owner);
  const Action action = std::min(static_cast<Action>(alarm.action), Action::stop);
  judge(place, {.action = action, .plan_id = alarm.plan_id, .hold_speed_mps = alarm.hold_speed}, 0,
        Trouble{alarm.reason}, now);
  // A task may make up names for ever, so cleared ones are kept only while there is room to show them.
  if (action != Action::off || rows_.size() <= most_reported) return;
  rows_.erase(rows_.begin() + static_cast<std::ptrdiff_t>(place));
  records_.erase(records_.begin() + static_cast<std::ptrdiff_t>(place));
}

void ConditionTracker::judge(std::size_t place, const Condition& wanted, double hold_s,
                             const std::optional<Trouble>& trouble, Instant now) {
  Condition& row = rows_[place];
  Record& record = records_[place];
  const bool has_new_action = std::exchange(row.action, wanted.action) != wanted.action;
  row.plan_id = wanted.plan_id;
  row.hold_speed_mps = wanted.hold_speed_mps;
  has_news_ = has_news_ || has_new_action;
  const bool has_trouble = trouble && wanted.action != Action::off;
  if (std::exchange(record.has_trouble, has_trouble) != has_trouble) record.changed_at = now;
  record.blocks_plans = has_trouble && trouble->blocks_plans;

  const double lasted_s = to_seconds(now - record.changed_at);
  if (has_trouble && lasted_s >= hold_s && (row.state == RowState::clear || has_new_action)) {
    row.reason = trouble->reason;
    enter(row, RowState::tripped);
  }
  if (!has_trouble && row.state != RowState::clear && lasted_s >= std::min(hold_s, longest_clearing_s))
    enter(row, RowState::clear);
}

void ConditionTracker::enter(Condition& row, RowState state) {
  row.state = state;
  has_news_ = true;
  if (state == RowState::tripped) {
    outlet_.warn(fmt::format("failsafe {} ({}): {}", row.name, name_of(row.action), row.reason));
  } else if (state == RowState::clear) {
    row.reason.clear();
    outlet_.info(fmt::format("failsafe {} has cleared", row.name));
  }
}

void ConditionTracker::override_tripped(const std::string& by_whom) {
  for (std::size_t place = 0; place < rows_.size(); ++place) {
    Condition& row = rows_[place];
    const bool steers = row.action > Action::warn && row.action < Action::stop;
    if (row.state != RowState::tripped || !steers || !records_[place].blocks_plans) continue;
    enter(row, RowState::overridden);
    outlet_.warn(fmt::format("failsafe {} is overridden by {} while this plan runs", row.name, by_whom));
  }
}

void ConditionTracker::restore() {
  for (std::size_t place = 0; place < rows_.size(); ++place) {
    if (rows_[place].state == RowState::overridden)
      enter(rows_[place], records_[place].has_trouble ? RowState::tripped : RowState::clear);
  }
}

void ConditionTracker::clear_remembered() {
  for (std::size_t place = 0; place < rows_.size(); ++place) {
    Record& record = records_[place];
    // An alarm stands until its task says otherwise.
    if (rows_[place].state != RowState::tripped || record.blocks_plans || record.owner ||
        rows_[place].name == lost_link)
      continue;
    record.has_trouble = false;
    enter(rows_[place], RowState::clear);
  }
}

bool ConditionTracker::is_tripped(std::string_view name) const {
  return std::ranges::any_of(rows_,
                             [&](const Condition& row) { return row.state == RowState::tripped && row.name == name; });
}

const Condition* ConditionTracker::blocker() const {
  const Condition* worst = nullptr;
  for (std::size_t place = 0; place < rows_.size(); ++place) {
    const Condition& row = rows_[place];
    const bool blocks = row.state == RowState::tripped && records_[place].blocks_plans;
    if (blocks && row.action > (worst == nullptr ? Action::warn : worst->action)) worst = &row;
  }
  return worst;
}

std::vector<imc::Any> ConditionTracker::report() const {
  std::vector<imc::Failsafe> all;
  all.reserve(rows_.size());
  for (const Condition& row : rows_)
    all.push_back({row.name.substr(0, longest_text), row.action, row.state, row.reason.substr(0, longest_text)});
  if (all.size() > most_reported) {
    std::ranges::stable_sort(all, std::greater{}, [](const imc::Failsafe& row) {
      return std::pair{row.state != RowState::clear, row.action};
    });
    const auto is_tripped = [](const imc::Failsafe& row) { return row.state != RowState::clear; };
    const auto left_out = std::ranges::count_if(std::span{all}.subspan(most_reported - 1), is_tripped);
    all.resize(most_reported);
    if (left_out > 1) {
      all.back().name = "More Alarms";
      all.back().reason = fmt::format("{} more have tripped; the log book names them", left_out);
    }
  }
  return {all.begin(), all.end()};
}

}  // namespace lutra::safety
