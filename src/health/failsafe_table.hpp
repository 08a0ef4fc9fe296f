#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/time.hpp"
#include "imc/msg/failsafe.hpp"
#include "imc/sending.hpp"

namespace lutra::health {

using Action = imc::Failsafe::Action;

/// Reads "off", "warn", "hold", "plan", "return" or "stop". @throws InputError
Action parse_action(std::string_view word);

/// The one table of failsafes: which have tripped, and which of them wins.
class FailsafeTable {
public:
  /// What a row does about its trouble.
  struct Policy {
    Action action = Action::warn;
    double hold_s = 0;         ///< The trouble must last so long; and be gone as long, up to 5 s, to clear.
    bool latches = false;      ///< Acting hides the trouble, so the row waits for an operator.
    bool cripples = false;     ///< The boat cannot steer: while this row holds, it drifts.
    bool blocks_plans = true;  ///< While the trouble lasts, and it does more than warn.
  };

  struct Row {
    imc::Failsafe told;
    Policy policy;
    bool has_trouble = false;
    Instant changed_at;
  };

  explicit FailsafeTable(imc::Outlet outlet) : outlet_{std::move(outlet)} {}

  /// Call it regularly for each row. A new name adds one, up to 32.
  void judge(const std::string& name, const Policy& policy, const std::optional<std::string>& trouble, Instant now);

  /// An operator has given an order, or disarmed the boat: latched rows whose trouble has passed are cleared.
  void acknowledge();

  /// Rows that now hold or return only warn, until they clear or restore() is called.
  void override_tripped(const std::string& by_whom);
  void restore();

  /// The most severe of the tripped rows; between equals, the first. Null if there is none.
  const Row* winner() const;
  bool is_crippled() const;
  bool is_tripped(std::string_view name) const;

  /// The most severe row that keeps plans from starting, or null.
  const Row* blocker() const;

  const std::vector<Row>& rows() const { return rows_; }

  /// Whether any row has changed since the last call.
  bool take_news() { return std::exchange(has_news_, false); }

private:
  void enter(Row& row, imc::Failsafe::State state);

  imc::Outlet outlet_;
  std::vector<Row> rows_;
  bool has_news_ = false;
};

}  // namespace lutra::health
