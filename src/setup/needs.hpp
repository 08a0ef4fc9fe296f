#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "config/resource.hpp"

namespace lutra::setup {

/// What a vessel needs of its computer.
struct Needs {
  std::vector<ResourceClaim> claims;
  int can_bit_rate = 0;        ///< In bit/s; 0 if nobody has said.
  std::optional<int> pps_pin;  ///< The GPIO line that the pulse per second is wired to, if somebody has said.
  std::string command = "sudo lutra setup";  ///< How the user runs the set-up for this vessel and this disk.

  /// The claims of that kind which a task opens itself.
  std::vector<ResourceClaim> opened(Resource::Kind kind) const {
    std::vector<ResourceClaim> found = claims;
    std::erase_if(found, [&](const ResourceClaim& each) {
      return each.resource.kind != kind || !each.resource.wired_as.empty();
    });
    return found;
  }
};

/// Something that the computer lacks.
struct Shortfall {
  std::string subject;  ///< The Resource::text() of what it concerns.
  std::string what;
  std::string mend;        ///< A command line, or what to write in a file.
  bool is_staged = false;  ///< Whether the changes that are noted on the StagedDisk mend it.
};

/// A program that sets the clock from the network.
struct TimeService {
  const char* unit;
  const char* process;  ///< As /proc names it, in at most 15 letters.
};

/// The best one first.
inline const std::vector<TimeService> time_services{{"chrony.service", "chronyd"},
                                                    {"ntpsec.service", "ntpd"},
                                                    {"ntp.service", "ntpd"},
                                                    {"openntpd.service", "ntpd"},
                                                    {"systemd-timesyncd.service", "systemd-timesyn"}};

/// The words of the kernel's command line that put a console on a serial port. See is_kernel_word().
Names console_words(const std::string& port);

}  // namespace lutra::setup
