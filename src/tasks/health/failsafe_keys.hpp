#pragma once

#include "health/failsafe_table.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// The keys of one row of the table of failsafes.
class RowKeys {
public:
  struct Defaults {
    std::string action;
    double time_s = 0;
    std::string_view trouble;
    bool latches = false;
    bool cripples = false;
  };

  RowKeys(Task* task, const std::string& row_name, const Defaults& defaults)
      : name{row_name},
        action_{task,
                name + " - Action",
                {.initial = defaults.action,
                 .about = defaults.trouble,
                 .choices = "off, warn, hold, return, stop",
                 .for_operators = true}},
        time_s_{task,
                name + " - Time",
                {.initial = defaults.time_s, .unit = "s", .about = "How long that must last", .min = 0, .max = 3600}},
        latches_{defaults.latches},
        cripples_{defaults.cripples} {}

  health::FailsafeTable::Policy policy() const {
    return {health::parse_action(*action_), time_s_, latches_, cripples_};
  }

  const std::string name;

private:
  Parameter<std::string> action_;
  Parameter<double> time_s_;
  bool latches_;
  bool cripples_;
};

/// Reads "PATTERN:VALUE". @throws InputError
inline std::pair<std::string, std::string> split_at_colon(const std::string& item) {
  const std::size_t colon = item.rfind(':');
  if (colon == std::string::npos) throw InputError{"'{}' lacks its colon", item};
  return {std::string{trim(item.substr(0, colon))}, std::string{trim(item.substr(colon + 1))}};
}

inline void check_limits(const Names& items) {
  for (const std::string& item : items) parse_value<double>(split_at_colon(item).second);
}

inline void check_actions(const Names& items) {
  for (const std::string& item : items) health::parse_action(split_at_colon(item).second);
}

}  // namespace lutra
