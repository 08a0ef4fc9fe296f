#include "command_line.hpp"
#include "health_commands.hpp"

namespace lutra::cli {
namespace {

Command add_for_vessel(const Command& parent, HealthFlags& flags, const char* name, const char* about,
                       const std::string& example, const std::function<int(const HealthFlags&)>& action) {
  Command command = parent.add(name, about, example, [&flags, action] { return action(flags); });
  add_remote_flags(command, flags.remote);
  return command;
}

void add_watch_commands(const Command& program) {
  auto& flags = program.keep<HealthFlags>();
  Command command =
      add_for_vessel(program, flags, "top", "Shows a running vessel's computer, tasks and connections, live",
                     "lutra top --to ntnu-otter-01 --faulty", top);
  command.add_option("--filter", &flags.filter, "Only rows that hold this text").shown_as("TEXT");
  command.add_flag("--faulty", flags.only_faulty, "Only what is out of its range, or not running");
  command.add_flag("--connections", flags.shows_connections, "Shows those in place of the tasks");
  command.add_flag("--once", flags.is_once, "Prints it once, as it does where there is no terminal");

  command = add_for_vessel(program, flags, "flow", "Writes the table or drawing of which task sends what to which",
                           "lutra flow --format dot | dot -Tsvg -o flow.svg", flow);
  command.add_option("--format", &flags.format, "By default csv").one_of({"csv", "dot"});
  command.add_flag("--follow", flags.follows, "Writes the table again each second");

  command = add_for_vessel(program, flags, "preflight", "Goes through the checklist before launch",
                           "lutra preflight --confirm 'hatches closed' --test-thrusters", preflight);
  command.add_list("--confirm", flags.confirmed, "Gives your word on manual items");
  command.add_flag("--test-thrusters", flags.tests_thrusters, "Turns each propeller for 2 s: keep everyone clear");
  command.add_list("--override", flags.overridden, "Lets plans start in spite of these, or of `all`")
      .needs(command.add_option("--note", &flags.note, "Why, for the log book").shown_as("TEXT"));
  command.add_flag("--reset", flags.resets, "Forgets confirmations, overrides and the thruster test");

  const Command task =
      program.add_group("task", "Starts, stops or restarts a task of a running vessel", "lutra task restart GPS");
  for (const auto& [order, about] : {std::pair{"start", "Starts one that was stopped, or waits after a failure"},
                                     {"stop", "Stops one that is not critical"},
                                     {"restart", "Builds one anew, with its present parameters"}}) {
    add_for_vessel(task, flags, order, about, fmt::format("lutra task {} Hydrophone", order),
                   [word = order](const HealthFlags& given) { return control_task(given, word); })
        .add_option("TASK", &flags.name, "Its label or section")
        .required();
  }
}

void add_health_commands(const Command& program) {
  auto& flags = program.keep<HealthFlags>();
  const Command health =
      program.add_group("health", "Looks after a vessel's specifications, rules and failsafes", "lutra health status");
  add_for_vessel(health, flags, "status", "Shows every failsafe and rating, and what rules ask for",
                 "lutra health status", health_status);
  Command command = add_for_vessel(health, flags, "history", "Prints the kept statistics and firings, as JSON lines",
                                   "lutra health history --minutes 5", health_history);
  command.add_number("--minutes", flags.minutes, 0, 1e6, "Only the last so many").shown_as("N");
  add_for_vessel(health, flags, "reload", "Has the vessel read its specifications and rules again",
                 "lutra health reload", [](const HealthFlags& given) { return control_health(given, "reload"); });
  for (const char* order : {"approve", "decline"}) {
    add_for_vessel(health, flags, order, "Answers a rule that asks", fmt::format("lutra health {} 417002", order),
                   [order](const HealthFlags& given) { return control_health(given, order); })
        .add_option("REQUEST", &flags.request, "Its number")
        .required();
  }
  command =
      health.add("learn", "Drafts specifications from the log of a good run",
                 "lutra health learn log/ntnu-otter-01/20260601 > learned.ini", [&] { return health_learn(flags); });
  command.add_option("LOG", &flags.name, "A log's file or folder, or a folder of logs").required();
  command
      .add_number("--margin", flags.margin, 1.1, 100, "How many times the worst that was seen is normal; by default 2")
      .shown_as("X");
  command.add_list("--fields", flags.fields, "By default Voltage.value,Temperature.value");
}

}  // namespace

void declare_health_commands(const Command& program) {
  add_watch_commands(program);
  add_health_commands(program);
}

}  // namespace lutra::cli
