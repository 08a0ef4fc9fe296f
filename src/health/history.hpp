#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "imc/msg/health_query.hpp"
#include "imc/msg/health_report.hpp"

namespace lutra::health {

/// The page of `rows` that the query asks for.
imc::HealthReport page_of(const std::vector<imc::Any>& rows, const imc::HealthQuery& query);

/// Keeps past messages, encoded, for a viewer that connects later. The oldest are dropped when it is full.
class History {
public:
  explicit History(std::size_t max_bytes) : max_bytes_{max_bytes} {}

  void add(const std::string& system, imc::Any row, double time_s);

  /// Ends the open pages, so that they can be fetched.
  void seal();

  /// The oldest page that is not before the query's page or time.
  imc::HealthReport page(const imc::HealthQuery& query) const;

private:
  struct Page {
    std::uint32_t number;
    double time_s;
    Bytes packed;
  };

  void pack(const imc::HealthReport& report);

  std::size_t max_bytes_;
  std::map<std::string, std::pair<imc::HealthReport, std::size_t>> open_;  // By system, with their sizes.
  std::deque<Page> pages_;
  std::size_t bytes_ = 0;
  std::uint32_t last_number_ = 0;
};

}  // namespace lutra::health
