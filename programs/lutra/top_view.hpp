#pragma once

#include <string>
#include <utility>

#include "base/text.hpp"
#include "imc/msg/health_report.hpp"

namespace lutra::cli {

/// What `lutra top` shows of a HealthReport, and what its keys have chosen.
struct TopView {
  std::string filter;  ///< Only rows that hold it, in any letter case.
  bool only_faulty = false;
  bool shows_connections = false;
  bool is_typing = false;
  std::size_t scrolled = 0;

  /// Handles typed keys. False if one of them asks to quit.
  bool press(std::string_view keys);

  Names lines(const imc::HealthReport& report) const;

  /// As many of those as fit, over a line of help.
  Names screen(const imc::HealthReport& report, bool is_heard, std::size_t rows);
};

/// The failsafes, requests and ratings as lines, and whether none of them tells of trouble.
std::pair<Names, bool> health_overview(const imc::HealthReport& status, const imc::HealthReport& ratings);

}  // namespace lutra::cli
