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

}  // namespace lutra
