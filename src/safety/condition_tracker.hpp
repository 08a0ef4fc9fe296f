#pragma once

#include <utility>
#include <vector>

#include "base/time.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "imc/sending.hpp"
#include "safety/failsafe_table.hpp"
#include "safety/trouble.hpp"

namespace lutra::safety {

/// Turns what the detectors say into the table's rows, and writes each change to the log book.
class ConditionTracker {
public:
  explicit ConditionTracker(imc::Outlet outlet) : outlet_{std::move(outlet)} {}

  /// Call it regularly for each of the boat's own rows.
  /// @param row its name and what it asks for.
  /// @param hold_s how long the trouble must last to trip the row; and be gone, up to 5 s, to clear it.
  void judge(const Condition& row, double hold_s, const std::optional<Trouble>& trouble, Instant now);

  /// A task's own row. Two tasks may use the same name.
  void hear(const imc::FailsafeAlarm& alarm, imc::EntityId owner, Instant now);

  /// Overrides the tripped rows that would hold or return. They then only warn, until they clear or restore() is
  /// called.
  void override_tripped(const std::string& by_whom);
  void restore();

  /// Clears the boat's own rows whose trouble does not block plans, so that an operator's plan gets its chance.
  void clear_remembered();

  std::span<const Condition> rows() const { return rows_; }
  bool is_tripped(std::string_view name) const;

  /// The most severe row that keeps plans from starting, or null.
  const Condition* blocker() const;

  /// For FailsafeState. Where there are too many for one message, a last row stands for the least severe.
  std::vector<imc::Any> report() const;

  /// Whether any row has changed since the last call.
  bool take_news() { return std::exchange(has_news_, false); }

private:
  struct Record {
    std::optional<imc::EntityId> owner;
    bool has_trouble = false;
    bool blocks_plans = false;
    Instant changed_at;
  };

  std::size_t place_of(const std::string& name, std::optional<imc::EntityId> owner);
  void judge(std::size_t place, const Condition& wanted, double hold_s, const std::optional<Trouble>& trouble,
             Instant now);
  void enter(Condition& row, imc::Failsafe::State state);

  imc::Outlet outlet_;
  std::vector<Condition> rows_;
  std::vector<Record> records_;  // One for each row.
  bool has_news_ = false;
};

}  // namespace lutra::safety
