#pragma once

#include <optional>
#include <string>

#include "push/manifest.hpp"

/// @file What `lutra fleet push` and `lutra fleet receive` tell each other: one Request on the receiver's standard
/// input, and one Reply on its standard output. So no name or path of the user's is ever part of a remote command.

namespace lutra::push {

/// Rises when an earlier release could no longer do what a request means.
inline constexpr int protocol_version = 1;

/// Where a computer keeps its set-ups, and where rsync puts the files of the next.
/// @{
inline const std::filesystem::path setups_folder = "/var/lib/lutra-setups";
inline const std::filesystem::path incoming_folder = setups_folder / "incoming";
/// @}

/// What a computer's service runs.
struct SetUp {
  int number = 0;  ///< It is 0 for one that was not pushed, which has no `system` or `files`.
  std::string system;
  std::string config;  ///< As `-c` takes it; in a request, the path among `files`.
  std::string profiles;
  Manifest files;
  std::string pushed_at;  ///< The same UTC time on all computers that one push changed. Empty if it was not pushed.
};

/// One step, which the receiver carries out whole or not at all.
struct Request {
  enum class Step {
    look,      ///< Changes nothing.
    open,      ///< Makes the incoming folder for rsync.
    discard,   ///< Removes it.
    check,     ///< Makes a new set-up of what came, and checks it.
    activate,  ///< Switches to the checked set-up.
    go_back,
  };

  Step step = Step::look;
  SetUp wanted;
  std::string seen_config;  ///< What the service ran when the user was shown the changes.
  bool accepts_warnings = false;
  double watch_s = 0;  ///< For how long the restarted service must keep running.
  Names locked_out;    ///< For `activate`: the digests of keys that the computer must never take again.
};

/// A computer as it is now.
struct Survey {
  std::string computer;  ///< The same for two destinations that lead to one computer.
  std::string release;
  bool is_running = false;
  SetUp current;
  std::optional<SetUp> previous;
  Names db_changes;      ///< The files in `db/` that going back would change.
  std::string obstacle;  ///< Why the service may not be restarted now, if it may not.
  std::string shortage;  ///< Not empty if the disk has no room for the wanted set-up.
  Names locked_out;      ///< The digests of the keys that it has been told never to take again.
  Names armed_peers;     ///< Those that the change would cut off, and that say over the link that they are armed.
  Names notes;
};

/// The answer to any step.
struct Reply {
  std::string refusal;  ///< Empty if the step was carried out. It may have several lines.
  Survey survey;        ///< For `look`.
  int number = 0;       ///< For `check`: the new set-up's.
  Names notes;
};

/// Each is one line of JSON. Reading throws InputError.
/// @{
std::string to_line(const Request& request);
std::string to_line(const Reply& reply);
Request read_request(std::string_view line);
Reply read_reply(std::string_view line);
/// @}

}  // namespace lutra::push
