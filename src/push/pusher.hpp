#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "push/computer.hpp"

namespace lutra::push {

/// One system of the fleet.
struct Target {
  std::string name;
  std::string where;  ///< For people: its SSH destination, or "this computer".
  bool is_station = false;
  std::filesystem::path folder;        ///< All that it is to have. Going back needs none.
  std::string config;                  ///< Its configuration within that.
  std::shared_ptr<Computer> computer;  ///< Null if it is not known how to reach it.
  bool has_given_id = false;           ///< fleet.ini names its id, so a change of that is meant.
};

/// What the user asked for.
struct Options {
  Names only;            ///< The systems to push to; all if it is empty.
  std::string profiles;  ///< If it is empty, each computer keeps its own.
  Names lacks_for_sea;   ///< What is wrong with the fleet for a computer that is not in Simulation.
  std::string time;      ///< Now, in ISO 8601.
  bool goes_back = false;
  bool is_dry_run = false;
  bool accepts_warnings = false;
  bool replaces_keys = false;  ///< Without it, a computer that would get another key for a peer is refused.
  bool renames = false;        ///< Without it, nothing is pushed if a computer would get another name.
  double watch_s = 12;         ///< A critical task that hangs from the start has ended the service by then.
};

/// How a push talks to its user.
struct Dialogue {
  std::function<void(const std::string& line)> say;
  std::function<bool(const std::string& question)> agrees;
};

/// Looks at all computers, shows what would change, and asks. Then it copies to all and checks on all, before it
/// switches the boats and at last the station. A computer that fails or refuses holds up no other, unless the two would
/// be left unable to talk to each other.
/// @returns whether all are as wanted, or for a dry run whether all could be. @throws InputError for bad options.
bool push_to(const std::vector<Target>& fleet, const Options& options, const Dialogue& dialogue);

}  // namespace lutra::push
