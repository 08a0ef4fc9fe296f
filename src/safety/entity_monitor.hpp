#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/text.hpp"
#include "base/time.hpp"
#include "imc/msg/entity_monitoring_state.hpp"
#include "imc/msg/entity_state.hpp"
#include "imc/msg/monitor_entity_state.hpp"

namespace lutra::safety {

/// Judges which of the watched entities cannot be relied on: those that are booting, in error, failed or silent.
class EntityMonitor {
public:
  struct Settings {
    Names watched;
    double report_timeout_s = 5;
    double transition_gap_s = 4;
    int max_transitions =
        3;  ///< After more than these, each within the gap, an entity stays in error until it settles.
  };

  void hear(const Settings& settings, const std::string& label, const imc::EntityState& state, Instant now);
  void obey(const imc::MonitorEntityState& order);

  imc::EntityMonitoringState judge(const Settings& settings, Instant now, double wall_time_s);

private:
  struct Record {
    imc::EntityState state;
    Instant heard_at;
    Instant changed_at;
    int transitions = 0;
  };

  Names watched(const Settings& settings) const;
  std::optional<std::string> trouble_of(const Settings& settings, const std::string& label, Instant now) const;

  std::map<std::string, Record> records_;
  std::map<std::string, bool> ordered_;  // Watched or not, by MonitorEntityState.
  bool is_exclusive_ = false;
  Names in_trouble_;
  std::string last_error_;
  double last_error_time_s_ = -1;
};

}  // namespace lutra::safety
