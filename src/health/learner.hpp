#pragma once

#include <map>
#include <string>

#include "health/statistics.hpp"

namespace lutra::health {

/// Drafts specifications from the statistics and readings of a good run.
class Learner {
public:
  /// Takes Statistics and ConnectionStatistics, and ignores the rest.
  void hear(const imc::Any& body);

  /// @param path such as "field/Computer/Temperature.value".
  void hear_field(const std::string& path, double value, double time_s);

  bool is_empty() const { return seen_.empty(); }

  /// Returns the text of an .ini file. @param margin above 1: up to this many times the worst value seen is normal.
  std::string draft(double margin) const;

private:
  struct Seen {
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    double peak = -HUGE_VAL;
    double window_s = 0;
    double longest_gap_s = 0;
    double last_time_s = 0;
  };

  double flows_watched_s() const;
  std::string range_of(const std::string& path, const Seen& seen, double margin) const;

  std::map<std::string, Seen> seen_;
  std::map<std::string, Seen> fields_;
};

}  // namespace lutra::health
