#include "logs/log_book.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "base/time.hpp"
#include "imc/reflection.hpp"

namespace lutra::logs {

using Level = imc::LogBookEntry::Type;

std::string format_entry(const imc::LogBookEntry& entry) {
  const std::string level = entry.type == Level::info ? "" : imc::value_name(entry, "type") + ": ";
  return one_line(
      fmt::format("{} [{}] {}{}", format_utc(entry.htime, "%Y-%m-%d %H:%M:%S"), entry.context, level, entry.text));
}

void LogBook::add(const imc::LogBookEntry& entry) {
  all_.push_front(entry);
  if (entry.type != Level::info && entry.type != Level::debug) trouble_.push_front(entry);
  if (all_.size() > capacity_) all_.pop_back();
  if (trouble_.size() > trouble_capacity_) trouble_.pop_back();
}

void LogBook::clear() {
  all_.clear();
  trouble_.clear();
}

std::vector<imc::Any> LogBook::since(double time_s, bool only_trouble) const {
  constexpr std::size_t max_bytes = 60000;
  constexpr std::size_t fixed_bytes = 15;
  std::vector<imc::Any> entries;
  std::size_t bytes = 0;
  for (const imc::LogBookEntry& entry : only_trouble ? trouble_ : all_) {
    if (entry.htime < time_s) continue;
    bytes += fixed_bytes + entry.context.size() + entry.text.size();
    if (bytes > max_bytes) break;
    entries.emplace_back(entry);
  }
  return entries;
}

}  // namespace lutra::logs
