#include "push/service.hpp"

#include <algorithm>

#include <pwd.h>

#include "platform/descriptor.hpp"
#include "setup/systemd_files.hpp"

namespace lutra::push {
namespace {

constexpr const char* unit_name = "lutra.service";

std::string systemctl(const std::string& verb, const Names& flags = {}) {
  Names words{"systemctl", verb, unit_name};
  words.insert(words.end(), flags.begin(), flags.end());
  const Ended ended = run({.words = words, .is_detached = true});
  if (ended.code != 0) throw Error{"`systemctl {} lutra` failed: {}", verb, ended.complaint()};
  return ended.output;
}

std::string conf_line(std::string_view key, const std::string& value) {
  const bool is_plain = value.find_first_of(" \t#;") == std::string::npos;
  return is_plain ? fmt::format("{}={}\n", key, value) : fmt::format("{}=\"{}\"\n", key, value);
}

}  // namespace

ServiceState service_state() {
  const std::string shown = systemctl("show", {"--property=LoadState,ActiveState,UnitFileState,MainPID,ExecStart"});
  const auto value = [&](std::string_view key) { return setup::last_value(shown, key).value_or(""); };
  if (value("LoadState") != "loaded") throw Error{"{} is {}", unit_name, value("LoadState")};
  // It reads "{ path=/usr/bin/lutra ; argv[]=…".
  const Names command = split(value("ExecStart"), "=;");
  if (command.size() < 2) throw Error{"{} has no ExecStart", unit_name};
  const std::string state = value("ActiveState");
  return {state == "active", state == "active" || state == "activating", value("UnitFileState") == "enabled",
          value("MainPID"), command[1]};
}

Account service_account() {
  const passwd* user = getpwnam("lutra");
  if (user == nullptr) throw Error{"it has no user lutra; install the package lutra there"};
  return {user->pw_uid, user->pw_gid};
}

void start_service() { systemctl("start"); }
void stop_service() { systemctl("stop"); }

Names service_journal(double since_s) {
  // With --since, journalctl's own --lines may give the first lines in place of the last.
  constexpr std::ptrdiff_t most_lines = 8;
  const Names words{"journalctl",   "--unit", unit_name, fmt::format("--since=@{:.6f}", since_s),
                    "--output=cat", "--quiet"};
  const Names lines = split(run({.words = words, .is_detached = true}).output, "\n");
  return {lines.end() - std::min(std::ssize(lines), most_lines), lines.end()};
}

std::string with_choice(const std::string& text, const std::string& config, const std::string& profiles) {
  const std::map<std::string, std::string> lines{{"CONFIG", conf_line("CONFIG", config)},
                                                 {"PROFILES", conf_line("PROFILES", profiles)}};
  std::string changed;
  for (std::size_t start = 0; start < text.size();) {
    const std::string line = text.substr(start, text.find('\n', start) - start);
    const auto found = lines.find(std::string{trim(std::string_view{line}.substr(0, line.find('=')))});
    changed += found != lines.end() ? found->second : line + '\n';
    start += line.size() + 1;
  }
  for (const auto& [key, line] : lines) {
    if (!setup::last_value(changed, key)) changed += line;
  }
  return changed;
}

ActingAs::ActingAs(const Account& account) : before_{geteuid(), getegid()} {
  if (setegid(account.group) != 0 || seteuid(account.user) != 0) platform::throw_errno("cannot act as the user lutra");
}

ActingAs::~ActingAs() {
  if (seteuid(before_.user) != 0 || setegid(before_.group) != 0) std::abort();
}

}  // namespace lutra::push
