#include "base/output_name.hpp"
#include "command_line.hpp"
#include "host_commands.hpp"
#include "shore_commands.hpp"

namespace lutra::cli {
namespace {

void add_overrides(const Command& command, Names& overrides) {
  command.add_repeated("--set", overrides, "Overrides a key; may be repeated").shown_as("'[Section] Key = value'");
}

void add_tag_sheet(const Command& command, std::string& file) {
  command.add_option("--tag-sheet", &file, "The study's tags; overrides [General] Tag Sheet").shown_as("FILE");
}

void add_check_command(const Command& program) {
  auto& vessel = program.keep<VesselFlags>();
  auto& prints = program.keep<bool>();
  const Command command =
      program.add("check", "Checks a configuration without running it", "lutra check -c ntnu-otter-01 -p Simulation",
                  [&] { return check(vessel, prints); });
  add_vessel_flags(command, vessel).required();
  command.add_option("--data", &vessel.data, "Where db/ holds saved parameters").shown_as("DIR");
  command.add_flag("--print", prints, "Only shows it merged");
}

void add_task_commands(const Command& program) {
  auto& name = program.keep<std::string>();
  auto& as_reference = program.keep<bool>();
  const Command command = program.add("tasks", "Lists the tasks, or shows one's keys", "lutra tasks Control.Path.ILOS",
                                      [&] { return tasks(name, as_reference); });
  command.add_option("NAME", &name, "A task");
  command.add_flag("--reference", as_reference, "Writes the whole reference as Markdown");
  program
      .add("new-task", "Starts a task and its test in user/", "lutra new-task User.DepthAlarm",
           [&] { return new_task(name); })
      .add_option("NAME", &name, "The name that configurations will use")
      .required();
}

void add_simulation_commands(const Command& program) {
  auto& sim = program.keep<SimFlags>();
  auto& tag_sheet = program.keep<std::string>();
  auto& again = program.keep<ReplayFlags>();
  Command command = program.add("sim", "Runs a scenario in virtual time", "lutra sim harbour --seed 7", [&] {
    require_folder_name(sim.out);
    if (!tag_sheet.empty()) sim.overrides.push_back(tag_sheet_override(tag_sheet));
    if (sim.has_random_faults) return search_faults(sim);
    return sim.seeds.empty() ? simulate(sim) : simulate_seeds(sim);
  });
  command.add_option("SCENARIO", &sim.scenario, "A name or a path").required();
  const Option seed =
      command.add_option("--seed", &sim.seed, "The same seed gives the same bytes").not_negative().shown_as("N");
  const Option speed =
      command.add_option("--speed", &sim.speed, "Simulated seconds for each real one").shown_as("X|max");
  const Option seeds =
      command.add_option("--seeds", &sim.seeds, "Runs each of these on all cores, and tabulates the figures")
          .excludes(seed)
          .excludes(speed)
          .shown_as("A..B");
  command.add_option("-j,--jobs", &sim.jobs, "How many seeds run at once").positive().needs(seeds).shown_as("N");
  const Option faults =
      command
          .add_flag("--random-faults", sim.has_random_faults, "Adds drawn faults and weather, and judges the promises")
          .excludes(speed);
  command.add_flag("--stop-at-first", sim.stops_at_first, "Ends at the first broken promise").needs(faults);
  command.add_flag("--no-shrink", sim.skips_shrinking, "Writes a failing case as it was drawn").needs(faults);
  command.add_option("--out", &sim.out, "By default sim-out/SCENARIO").shown_as("DIR");
  command.add_option("-d,--config-dir", &sim.folder, "Where to look for names first").shown_as("DIR");
  command.add_flag("-v,--verbose", sim.is_verbose, "Shows all of the log book, not only its warnings")
      .excludes(seeds)
      .excludes(faults);
  command.add_flag("--serve", sim.is_served, "Shows it live in the shore's page, on loopback; by default at speed 1")
      .excludes(seeds)
      .excludes(faults);
  add_overrides(command, sim.overrides);
  add_tag_sheet(command, tag_sheet);

  command =
      program.add("replay", "Feeds a log to some tasks, and gives what they publish",
                  "lutra replay log/ntnu-otter-01 -c ntnu-otter-01 --tasks Navigation.General.GPSNavigation \\\n    "
                  "--types GpsFix,EulerAngles,AngularVelocity",
                  [&] { return replay(again); });
  command.add_option("LOG", &again.log, "A log's file or folder, or a folder of logs").required();
  add_vessel_flags(command, again.vessel).required();
  command.add_list("--tasks", again.tasks, "The sections to run; by default the enabled ones that only compute");
  command.add_list("--types", again.types, "The types to feed; by default all");
  command.add_option("--speed", &again.speed, "Logged seconds for each real one").shown_as("X|max");
  command.add_option("--out", &again.out, "Writes a new log there, in place of JSON lines").shown_as("DIR");
}

void add_user_commands(const Command& program) {
  auto& flags = program.keep<UserFlags>();
  const Command user = program.add_group("user", "Keeps the users of the shore station's page and API",
                                         "lutra user add kari --role operator");
  const auto add_one = [&](const char* name, const char* about, const char* example, int (*action)(const UserFlags&)) {
    Command command = user.add(name, about, example, [&flags, action] { return action(flags); });
    add_vessel_flags(command, flags.station).about("The station's configuration; by default lutra-shore");
    command.add_option("--data", &flags.station.data, "Where its db/ is; by default here, or a pushed service's")
        .shown_as("DIR");
    if (action != user_list) command.add_option("NAME", &flags.name).required();
    return command;
  };
  for (const Command& command :
       {add_one("add", "Adds a user or sets a new password, which it asks for or reads from standard input",
                "lutra user add kari --role operator", user_add),
        add_one("token", "Prints a new token for scripts, in place of that name's last",
                "lutra user token plotter --role viewer", user_token)}) {
    command.add_option("--role", &flags.role, "A viewer only looks; a new user is by default an operator")
        .one_of({"operator", "viewer"});
  }
  add_one("remove", "Takes a user away, with its token and open pages", "lutra user remove kari", user_remove);
  add_one("list", "Shows names and roles", "lutra user list", user_list);
}

void add_probe_command(const Command& program) {
  auto& flags = program.keep<ProbeFlags>();
  auto& host = program.keep<HostFlags>();
  const auto run = [&] { return probe_device_or_host(flags, host); };
  const Command command =
      program.add("probe", "Shows what a device is saying, or what this host lacks; changes nothing",
                  "lutra probe gnss /dev/ttyUSB0 --baud 115200\n  sudo lutra probe host", run);
  command.add_option("DEVICE-KIND", &flags.kind)
      .required()
      .one_of({"gnss", "hydrophone", "ais", "range", "torqeedo", "pps", "host"});
  command.add_option("PATH", &flags.path,
                     "A serial port, tcp://HOST:PORT or a recorded file; a CAN interface; a PPS device");
  command.add_option("--baud", &flags.baud, "By default that kind's usual one; a compass's is searched for")
      .positive()
      .shown_as("N");
  command.add_option("--seconds", &flags.seconds, "Stops after so long").positive().shown_as("SECONDS");
  command.add_flag("--json", flags.as_json, "Readings as JSON lines, in IMC's units");
  command.add_flag("--ask", flags.asks, "Sends a hydrophone questions, for its frequencies and protocols");
  add_host_flags(command, host);
}

}  // namespace

Option add_vessel_flags(const Command& command, VesselFlags& flags) {
  const Option config =
      command.add_option("-c,--config-file", &flags.config, "A configuration's name or path").shown_as("CONFIG");
  command.add_list("-p,--profiles", flags.profiles, "The profiles to select");
  command.add_option("-d,--config-dir", &flags.folder, "Where to look for names first").shown_as("DIR");
  command.add_option("-V,--vehicle", &flags.name, "Overrides [General] Vehicle").shown_as("NAME");
  add_overrides(command, flags.overrides);
  add_tag_sheet(command, flags.tag_sheet);
  return config;
}

Command::Action declare_vessel_commands(const Command& program) {
  struct Flags {
    VesselFlags vessel;
    std::string export_folder;
    std::string task;
    std::string www_folder;
    bool locks_memory = false;
    bool lists_tasks = false;
  };
  auto& flags = program.keep<Flags>();
  add_vessel_flags(program, flags.vessel);
  program.add_option("--data", &flags.vessel.data, "Where log/ and db/ go; by default here").shown_as("DIR");
  program.add_option("-X,--dump-params-xml", &flags.export_folder, "Writes Neptus's parameter file there, and exits")
      .shown_as("DIR");
  program.add_flag("-m,--lock-memory", flags.locks_memory, "Keeps the program from being swapped out");
  const Option task = program.add_option("-y", &flags.task, "As `lutra tasks TASK`").shown_as("TASK");
  program.add_flag("-Y", flags.lists_tasks, "As `lutra tasks --reference`");
  program.add_option("-w,--www-dir", &flags.www_folder, "Has no effect: the web page is built in").shown_as("DIR");

  add_check_command(program);
  add_task_commands(program);
  add_simulation_commands(program);
  add_user_commands(program);
  add_probe_command(program);
  declare_setup_command(program);
  return [&flags, program, task] {
    if (task.was_given() || flags.lists_tasks) return tasks(flags.task, flags.task.empty());
    if (flags.vessel.config.empty()) {
      fmt::print(stderr, "{}", program.help());
      return exit_bad_input;
    }
    return flags.export_folder.empty() ? run_vessel(flags.vessel, flags.locks_memory)
                                       : export_parameters(flags.vessel, flags.export_folder);
  };
}

}  // namespace lutra::cli
