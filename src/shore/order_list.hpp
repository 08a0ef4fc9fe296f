#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "imc/message.hpp"
#include "shore/latest_values.hpp"

namespace lutra::shore {

/// An order, and what became of it.
struct OrderEntry {
  std::uint64_t number = 0;
  double time_s = 0;
  imc::SystemId system = imc::no_system;
  std::string to;  ///< The system's name.
  std::string text;
  std::string user;
  std::string state;  ///< "sent", or an Outcome's.
  std::string info;
  bool is_undelivered_abort = false;  ///< It is an Abort that is neither confirmed nor dismissed.

  /// As docs/reference/api.md describes it.
  Json json() const;
};

/// The last few hundred orders, shown to the pages as `order/N`. A system's last Abort also stands under `abort/ID`,
/// however many orders follow, until it is delivered or dismissed.
class OrderList {
public:
  static constexpr std::size_t capacity = 600;

  explicit OrderList(LatestValues& overview) : overview_{overview} {}

  /// Lists it as sent, and returns the number that it gets.
  std::uint64_t add(OrderEntry entry);
  void settle(std::uint64_t number, std::string_view state, const std::string& info);

  /// Null if it is not among the latest.
  const OrderEntry* find(std::uint64_t number) const;

  /// The system has answered an Abort, perhaps after the station gave up waiting.
  void hear_aborted(imc::SystemId system);

  /// False if that system has no Abort that is undelivered.
  bool dismiss_abort(imc::SystemId system);

  /// Loads the stored orders, oldest first, before any is added. Those that awaited an answer become "unanswered".
  void restore(std::vector<OrderEntry> entries);

  bool has_changes() const { return !changed_.empty(); }

  /// Those that have changed since the last call, or all. If there are any, every undelivered Abort is among them.
  std::vector<OrderEntry> take_changes(bool all);

private:
  void show(const OrderEntry& entry);

  LatestValues& overview_;
  std::uint64_t count_ = 0;
  std::map<std::uint64_t, OrderEntry> entries_;
  std::map<imc::SystemId, std::uint64_t> undelivered_;
  std::set<std::uint64_t> changed_;
};

}  // namespace lutra::shore
