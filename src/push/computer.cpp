#include "push/computer.hpp"

#include <algorithm>
#include <cstdlib>

#include <unistd.h>

#include "fleet/ssh_destination.hpp"
#include "push/child.hpp"

namespace lutra::push {
namespace {

// All else, such as users, ports, keys and jump hosts, is up to the user's own configuration.
constexpr const char* ssh_command =
    "ssh -T -o BatchMode=yes -o ConnectTimeout=15 -o ServerAliveInterval=10 -o ServerAliveCountMax=3 "
    "-o ClearAllForwardings=yes -o RemoteCommand=none";

// The only command that is run there, beside rsync's. It has no single quote, and is on one line.
constexpr const char* receiving_script =
    "command -v lutra >/dev/null || exit 96; "
    "lutra fleet receive --probe >/dev/null 2>&1 || exit 97; "
    "command -v rsync >/dev/null || exit 98; "
    "if [ \"$(id -u)\" = 0 ]; then exec lutra fleet receive; else exec sudo -n lutra fleet receive; fi";
constexpr int lacks_lutra = 96;
constexpr int lacks_receive = 97;
constexpr int lacks_rsync = 98;
constexpr int ssh_failed = 255;

[[noreturn]] void explain(const Ended& ended, const std::string& destination) {
  if (is_interrupted()) throw NoReply{"the push was interrupted"};
  if (ended.code == lacks_lutra && destination.empty())
    throw Error{"the package lutra is not installed; to run without its service, use `lutra fleet export`"};
  if (ended.code == lacks_lutra) throw Error{"the package lutra is not installed there"};
  if (ended.code == lacks_receive)
    throw Error{"its release of Lutra has no `lutra fleet`; upgrade the package there, and restart its service"};
  if (ended.code == lacks_rsync) throw Error{"it lacks rsync: sudo apt install rsync"};
  const std::string complaint = ended.complaint();
  if (ended.code != ssh_failed && complaint.find("sudo") != std::string::npos)
    throw Error{"its user may not run `sudo lutra fleet receive` without a password: {}", complaint};
  if (ended.code == Ended::not_found && ended.errors.empty()) throw Error{"this computer lacks ssh"};
  if (ended.code != ssh_failed) throw NoReply{"`lutra fleet receive` gave no answer: {}", complaint};
  throw NoReply{"no contact: {}\n`ssh {}` must log in without asking anything.", complaint, destination};
}

// For rsync, a colon ends the host, so an IPv6 address goes in brackets.
std::string rsync_host(const std::string& destination) {
  const std::size_t host = destination.rfind('@') + 1;
  if (destination.find(':', host) == std::string::npos) return destination;
  return fmt::format("{}[{}]", destination.substr(0, host), destination.substr(host));
}

}  // namespace

SshComputer::SshComputer(std::string destination) : destination_{fleet::checked_ssh(std::move(destination))} {}

Names shell_words(const std::string& destination, const std::string& script) {
  if (destination.empty()) return {"sh", "-c", script};
  Names words = split(ssh_command, " ");
  words.insert(words.end(), {"--", destination, fmt::format("sh -c '{}'", script)});
  return words;
}

Reply SshComputer::ask(const Request& request) {
  if (is_interrupted()) throw Error{"the push was interrupted"};
  const Ended ended = run({.words = shell_words(destination_, receiving_script),
                           .input = to_line(request),
                           .patience = 10min + from_seconds(request.watch_s)});
  // A login script may have printed something first.
  const Names lines = split(ended.output, "\n");
  if (ended.code != 0 || lines.empty()) explain(ended, destination_);
  Reply reply = read_reply(lines.back());
  if (!reply.refusal.empty()) throw Error{"{}", reply.refusal};
  return reply;
}

void SshComputer::send(const std::filesystem::path& folder, const Names& paths) {
  if (paths.empty()) return;
  // The list goes by standard input, and the checksums find what is left of an interrupted file.
  Names words{"rsync",          "--files-from=-", "--from0",           "--copy-links",
              "--ignore-times", "--partial",      "--chmod=D700,F600", "--timeout=120"};
  if (!destination_.empty()) words.insert(words.end(), {"--compress", fmt::format("--rsh={}", ssh_command)});
  const std::string host = destination_.empty() ? "" : rsync_host(destination_) + ':';
  words.insert(words.end(), {"--", absolute(folder).string() + '/', host + incoming_folder.string() + '/'});
  const Ended ended = run({.words = words, .input = join(paths, {"\0", 1}), .patience = 24h});
  if (ended.code == 0) return;
  if (is_interrupted()) throw NoReply{"the push was interrupted"};
  if (ended.code == Ended::not_found && ended.errors.empty()) throw Error{"this computer lacks rsync"};
  // rsync's codes for a broken stream, a signal, a time-out and ssh's failure.
  constexpr std::array cut_off{10, 12, 20, 30, 35, ssh_failed};
  const bool is_full = ended.errors.find("No space left") != std::string::npos;
  if (!is_full && std::ranges::count(cut_off, ended.code) > 0)
    throw NoReply{"the copying was cut off, and the next push goes on with it: {}", ended.complaint()};
  // rsync may end before the other side's message has come.
  constexpr int file_error = 11;
  if (!is_full && ended.code == file_error)
    throw Error{"its disk is full, or cannot be written: {}", ended.complaint()};
  throw Error{"{}: {}", is_full ? "its disk is full" : "rsync failed", ended.complaint()};
}

void unlock_sudo() {
  // A failure shows at the first step, with its cause.
  if (geteuid() != 0 && isatty(STDIN_FILENO) != 0)
    run({.words = {"sudo", "lutra", "fleet", "receive", "--probe"}, .patience = 10min});
}

}  // namespace lutra::push
