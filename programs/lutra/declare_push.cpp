#include <iostream>

#include <unistd.h>

#include "fleet/checks.hpp"
#include "fleet/system_folder.hpp"
#include "fleet_commands.hpp"
#include "push/child.hpp"
#include "push/destination.hpp"
#include "push/pusher.hpp"
#include "push/receiver.hpp"
#include "storage/scratch_folder.hpp"

namespace lutra::cli {
namespace {

struct PushFlags {
  std::string folder;
  Names profiles;
  push::Options options;
  bool is_confirmed = false;
  bool only_probes = false;
};

void say_at_once(const std::string& line) {
  fmt::print("{}\n", line);
  std::fflush(stdout);
}

bool is_answered_yes(const std::string& question) {
  if (isatty(STDIN_FILENO) == 0 || push::is_interrupted()) return false;
  fmt::print("{} [y/N] ", question);
  std::fflush(stdout);
  std::string answer;
  std::getline(std::cin, answer);
  return contains(Names{"y", "yes"}, to_lower(trim(answer)));
}

push::Target target_of(const fleet::System& system) {
  push::Target target{.name = system.name, .where = "no address", .is_station = system.role == fleet::Role::station};
  target.has_given_id = !system.section.value("Id").empty();
  if (const auto destination = push::destination_of(system)) {
    target.where = destination->empty() ? "this computer" : *destination;
    target.computer = at_place(system.place, "SSH", [&] { return std::make_shared<push::SshComputer>(*destination); });
  }
  return target;
}

int push_fleet(const PushFlags& flags) {
  push::Options options = flags.options;
  options.profiles = join(flags.profiles, ",");
  options.time =
      format_iso_time(std::chrono::duration<double>{std::chrono::system_clock::now().time_since_epoch()}.count());
  // Going back is also the way out of a fleet.ini that does not pass its check.
  const fleet::Fleet fleet =
      options.goes_back ? fleet::read_fleet(flags.folder, search_path({})) : checked_fleet(flags.folder);
  for (const Finding& lack : fleet::lacks_for_sea(fleet))
    options.lacks_for_sea.push_back(lack.place.describe(lack.text));
  const fleet::Keyring keys = fleet::Keyring::read(fleet);
  for (const std::string& news : options.goes_back ? Names{} : keys.news()) say_at_once(news);

  // The scratch folder holds keys, and must be removed also after a Ctrl-C.
  push::catch_interruptions();
  const storage::ScratchFolder outgoing;
  std::vector<push::Target> targets;
  for (const fleet::System& system : fleet.systems) {
    push::Target& target = targets.emplace_back(target_of(system));
    if (!options.only.empty() && !contains(options.only, system.name)) continue;
    if (push::destination_of(system) == "") push::unlock_sudo();
    if (options.goes_back) continue;
    target.folder = outgoing / system.name;
    target.config = fleet::profile_name;
    fleet::write_system(fleet, system, keys, target.folder);
  }

  const auto agrees = [&](const std::string& question) {
    if (!flags.is_confirmed && !is_answered_yes(question)) return false;
    if (!options.goes_back) keys.save(fleet);
    return true;
  };
  return push::push_to(targets, options, {say_at_once, agrees}) ? exit_yes : exit_no;
}

int receive_push(const PushFlags& flags) {
  if (flags.only_probes) return exit_yes;
  if (isatty(STDIN_FILENO) != 0) throw InputError{"`lutra fleet push` runs this command; it is not for use by hand"};
  std::string line;
  std::getline(std::cin, line);
  fmt::print("{}", push::receive(line));
  return exit_yes;
}

}  // namespace

void declare_push_commands(const Command& group) {
  auto& flags = group.keep<PushFlags>();
  push::Options& options = flags.options;
  const Command command =
      group.add("push", "Brings each computer its set-up by SSH, and restarts it; shows the changes first",
                "lutra fleet push my-fleet -p Hardware", [&] { return push_fleet(flags); });
  add_fleet_folder(command, flags.folder);
  const Option dry_run = command.add_flag("-n,--dry-run", options.is_dry_run, "Only shows what would change");
  command.add_flag("-y,--yes", flags.is_confirmed, "Goes on without asking").excludes(dry_run);
  command.add_list("--only", options.only, "The systems to push to; by default all");
  const Option back =
      command.add_flag("--back", options.goes_back, "Goes back to the set-up and db/ from before the last push");
  command.add_list("-p,--profiles", flags.profiles, "The service's profiles; by default each computer keeps its own")
      .excludes(back);
  command.add_flag("--new-keys", options.replaces_keys, "Replaces keys that differ from this folder's").excludes(back);
  command.add_flag("--rename", options.renames, "Lets a computer take another name, with its plans and users")
      .excludes(back);
  command.add_flag("--accept-warnings", options.accepts_warnings, "Goes on although a computer's own check warns");
  command
      .add_number("--watch", options.watch_s, 0, 600, "How long a restarted service must keep running; by default 12")
      .shown_as("SECONDS");

  group
      .add("receive", "Is what `lutra fleet push` runs on each computer", "sudo lutra fleet receive --probe",
           [&] { return receive_push(flags); })
      .add_flag("--probe", flags.only_probes, "Does nothing, which shows that the command may be run");
}

}  // namespace lutra::cli
