#include "logs/summary.hpp"

#include <nlohmann/json.hpp>

#include "imc/json.hpp"

namespace lutra::logs {

std::string Summary::to_json() const {
  return imc::to_line({{"messages", messages}, {"types", types}, {"damaged_bytes", damaged_bytes}});
}

Summary summarise(LogReader& reader) {
  Summary summary;
  std::map<std::uint16_t, std::uint64_t*> counters;
  std::size_t log_number = 0;
  while (const auto frame = reader.next()) {
    // The next log may have other names for the same ids.
    if (std::exchange(log_number, reader.log_number()) != reader.log_number()) counters.clear();
    std::uint64_t*& counter = counters[frame->id];
    if (counter == nullptr) counter = &summary.types[reader.schema().name_of(frame->id)];
    ++*counter;
    ++summary.messages;
    if (!summary.first_time_s) summary.first_time_s = frame->header.time_s;
    summary.last_time_s = frame->header.time_s;
  }
  summary.damaged_bytes = reader.damaged_bytes();
  return summary;
}

}  // namespace lutra::logs
