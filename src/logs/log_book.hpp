#pragma once

#include <deque>
#include <string>
#include <vector>

#include "imc/msg/log_book_entry.hpp"

namespace lutra::logs {

/// One line for a terminal or Output.txt, without the line end.
std::string format_entry(const imc::LogBookEntry& entry);

/// The recent log book lines. Warnings and errors are also kept apart, so that chatter cannot push them out.
class LogBook {
public:
  explicit LogBook(std::size_t capacity = 128, std::size_t trouble_capacity = 32)
      : capacity_{capacity}, trouble_capacity_{trouble_capacity} {}

  void add(const imc::LogBookEntry& entry);
  void clear();

  /// Newest first, and no more than fit one packet.
  std::vector<imc::Any> since(double time_s, bool only_trouble) const;

  /// Newest first.
  const std::deque<imc::LogBookEntry>& entries() const { return all_; }

private:
  std::size_t capacity_;
  std::size_t trouble_capacity_;
  std::deque<imc::LogBookEntry> all_;
  std::deque<imc::LogBookEntry> trouble_;
};

}  // namespace lutra::logs
