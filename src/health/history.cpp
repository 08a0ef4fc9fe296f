#include "health/history.hpp"

#include <algorithm>

#include "imc/codec.hpp"
#include "imc/packet_size.hpp"

namespace lutra::health {
namespace {

constexpr std::size_t page_bytes = 16000;
constexpr std::size_t max_systems = 256;

}  // namespace

imc::HealthReport page_of(const std::vector<imc::Any>& rows, const imc::HealthQuery& query) {
  imc::HealthReport report{static_cast<std::uint8_t>(query.topic), query.page};
  std::size_t place = query.page;
  for (std::size_t bytes = 0; place < rows.size() && bytes < page_bytes; ++place)
    bytes += imc::packet_size(report.rows.emplace_back(rows[place]));
  report.next = place < rows.size() ? static_cast<std::uint32_t>(place) : 0;
  return report;
}

void History::add(const std::string& system, imc::Any row, double time_s) {
  const std::size_t bytes = imc::packet_size(row);
  if (bytes > page_bytes || (open_.size() == max_systems && !open_.contains(system))) return;
  auto& [report, open_bytes] = open_[system];
  report.system = system;
  report.time = time_s;
  report.rows.push_back(std::move(row));
  open_bytes += bytes;
  if (open_bytes < page_bytes) return;
  pack(report);
  open_.erase(system);
}

void History::pack(const imc::HealthReport& report) {
  Page& page = pages_.emplace_back(Page{++last_number_, report.time, imc::encode_payload(report)});
  page.packed.shrink_to_fit();
  for (bytes_ += page.packed.size(); bytes_ > max_bytes_; pages_.pop_front()) bytes_ -= pages_.front().packed.size();
}

void History::seal() {
  for (const auto& [system, open] : open_) pack(open.first);
  open_.clear();
}

imc::HealthReport History::page(const imc::HealthQuery& query) const {
  const auto found = std::ranges::find_if(
      pages_, [&](const Page& page) { return page.number >= query.page && page.time_s >= query.since; });
  imc::HealthReport report;
  if (found != pages_.end()) {
    report = *imc::decode_payload(imc::HealthReport::message_type, found->packed).as<imc::HealthReport>();
    report.next = found->number < last_number_ ? found->number + 1 : 0;
  }
  report.topic = static_cast<std::uint8_t>(query.topic);
  report.page = query.page;
  return report;
}

}  // namespace lutra::health
