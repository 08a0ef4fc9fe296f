#pragma once

#include "command_line.hpp"

namespace lutra::cli {

/// Which computer `lutra setup` and `lutra probe host` look at, and for which vessel.
struct HostFlags {
  VesselFlags vessel;
  std::string root = "/";
  int can_bit_rate = 0;
  int pps_pin = -1;
  bool is_confirmed = false;
};

/// Adds the flags that both commands have.
void add_host_flags(const Command& command, HostFlags& flags);

/// Carries out `lutra probe`.
int probe_device_or_host(const ProbeFlags& device, const HostFlags& host);

void declare_setup_command(const Command& program);

}  // namespace lutra::cli
