#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "console/board.hpp"
#include "imc/message.hpp"

namespace lutra::console {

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

  /// As docs/api.md describes it.
  std::string json() const;
};

/// The last few hundred orders, as `order/N` on a board.
class OrderList {
public:
  static constexpr std::size_t capacity = 600;

  explicit OrderList(Board& board) : board_{board} {}

  /// Lists it as sent, and returns the number that it gets.
  std::uint64_t add(OrderEntry entry);
  void settle(std::uint64_t number, std::string_view state, const std::string& info);

  /// Null if it is not among the latest.
  const OrderEntry* find(std::uint64_t number) const;

private:
  Board& board_;
  std::uint64_t count_ = 0;
  std::map<std::uint64_t, OrderEntry> entries_;
};

}  // namespace lutra::console
