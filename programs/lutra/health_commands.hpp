#pragma once

#include "commands.hpp"

/// @file The subcommands by which an operator sees and steers a vessel's health.

namespace lutra::cli {

struct HealthFlags {
  RemoteFlags remote;
  std::string filter;
  bool only_faulty = false;
  bool shows_connections = false;
  bool is_once = false;
  bool follows = false;
  std::string format = "csv";
  std::string name;  ///< A task, or a log.
  std::uint32_t request = 0;
  double minutes = 0;
  double margin = 2;
  Names fields{"Voltage.value", "Temperature.value"};
  Names confirmed;
  Names overridden;
  std::string note;
  bool tests_thrusters = false;
  bool resets = false;
};

int top(const HealthFlags& flags);
int flow(const HealthFlags& flags);
int preflight(const HealthFlags& flags);

/// @param order "start", "stop" or "restart".
int control_task(const HealthFlags& flags, std::string_view order);

/// @param order "approve", "decline" or "reload".
int control_health(const HealthFlags& flags, std::string_view order);
int health_status(const HealthFlags& flags);
int health_history(const HealthFlags& flags);
int health_learn(const HealthFlags& flags);

}  // namespace lutra::cli
