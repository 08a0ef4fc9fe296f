#pragma once

#include <map>
#include <string>

#include "config/config.hpp"

namespace lutra::health {

/// A placeholder in a reaction for the task whose value triggered the rule.
inline constexpr std::string_view culprit_mark = "{task}";

/// What a rule does.
struct Reaction {
  enum class Verb { log, restart, stop, start, set, plan, abort, reboot, power_off, run };

  std::string vessel;  ///< Empty means the vessel that has the rule.
  std::string text;    ///< The reaction as written, without the vessel.
  Verb verb = Verb::log;
  std::string object;  ///< The line, task, plan or command.
  std::string key;     ///< For `set`.
  std::string value;
};

/// Reads such as "restart GPS" or "on ntnu-otter-02 set Logger: Flush Interval = 1". @throws InputError
Reaction parse_reaction(std::string_view text);

/// Reads `[Health Commands]`: each name with its program and arguments. @throws InputError
std::map<std::string, Names> read_commands(const Config& config);

/// @throws InputError if it names a vessel, task or command that the configuration lacks.
void check_reaction(const Reaction& reaction, const Config& config);

}  // namespace lutra::health
