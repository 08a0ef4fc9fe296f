#include <CLI/CLI.hpp>

#include "base/version.hpp"
#include "commands.hpp"
#include "health_commands.hpp"
#include "shore_commands.hpp"

namespace lutra::cli {
namespace {

class CommandLine {
public:
  CommandLine() {
    app_.set_version_flag("--version", fmt::format("lutra {}", version()));
    app_.footer("Example:\n  lutra -c ntnu-otter-01 -p Simulation\n\nExit codes: 0 yes, 1 no, 2 bad input.");
    app_.require_subcommand(0, 1);
    add_vessel_commands();
    add_task_commands();
    add_simulation_commands();
    add_log_commands();
    add_track_command();
    add_chart_commands();
    add_remote_commands();
    add_link_commands();
    add_mesh_commands();
    add_watch_commands();
    add_health_commands();
    add_user_commands();
    add_probe_command();
  }

  int run(int argc, char** argv) {
    const Names words{argv + 1, argv + argc};
    if (words.size() >= 2 && words[0] == "chart" && words[1] == "import")
      return chart_import({words.begin() + 2, words.end()});
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ExtrasError&) {
      throw_for_extras();
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? exit_yes : exit_bad_input;
    }
    if (action_) return action_();
    if (app_.count("-y") + app_.count("-Y") > 0) return tasks(name_, name_.empty());
    if (vessel_.config.empty()) {
      fmt::print(stderr, "{}", app_.help());
      return exit_bad_input;
    }
    return export_folder_.empty() ? run_vessel(vessel_, flag_) : export_parameters(vessel_, export_folder_);
  }

private:
  [[noreturn]] void throw_for_extras() {
    CLI::App* command = &app_;
    while (!command->get_subcommands().empty()) command = command->get_subcommands().front();
    Names known;
    for (const CLI::App* sub : command->get_subcommands({})) known.push_back(sub->get_name());
    for (const CLI::Option* option : command->get_options()) known.push_back(option->get_name());
    const std::string word = app_.remaining(true).front();
    throw InputError{"'{}' is not expected here{}", word, suggestion(word, known)};
  }

  CLI::App* add(CLI::App& parent, const char* name, const char* about, const char* example,
                std::function<int()> action) {
    return parent.add_subcommand(name, about)
        ->footer(fmt::format("Example:\n  {}", example))
        ->callback([this, action = std::move(action)] { action_ = action; });
  }

  static CLI::Option* add_list(CLI::App& command, const char* name, Names& values, const char* about) {
    return command.add_option(name, values, about)->delimiter(',')->allow_extra_args(false)->type_name("A,B");
  }

  static void add_overrides(CLI::App& command, Names& overrides) {
    command
        .add_option_function<std::string>(
            "--set", [&overrides](const std::string& text) { overrides.push_back(text); },
            "Overrides a key; may be repeated")
        ->trigger_on_parse()
        ->type_name("'[Section] Key = value'");
  }

  static CLI::Option* add_vessel_flags(CLI::App& command, VesselFlags& flags) {
    CLI::Option* config =
        command.add_option("-c,--config-file", flags.config, "A configuration's name or path")->type_name("CONFIG");
    add_list(command, "-p,--profiles", flags.profiles, "The profiles to select");
    command.add_option("-d,--config-dir", flags.folder, "Where to look for names first")->type_name("DIR");
    command.add_option("-V,--vehicle", flags.name, "Overrides [General] Vehicle")->type_name("NAME");
    add_overrides(command, flags.overrides);
    return config;
  }

  void add_vessel_commands() {
    add_vessel_flags(app_, vessel_);
    app_.add_option("--data", vessel_.data, "Where log/ and db/ go; by default here")->type_name("DIR");
    app_.add_option("-X,--dump-params-xml", export_folder_, "Writes Neptus's parameter file there, and exits")
        ->type_name("DIR");
    app_.add_flag("-m,--lock-memory", flag_, "Keeps the program from being swapped out");
    app_.add_option("-y", name_, "As `lutra tasks TASK`")->type_name("TASK");
    app_.add_flag("-Y")->description("As `lutra tasks --reference`");
    app_.add_option("-w,--www-dir")->description("Has no effect: the web page is built in")->type_name("DIR");

    CLI::App* command = add(app_, "check", "Checks a configuration without running it",
                            "lutra check -c ntnu-otter-01 -p Simulation", [this] { return check(vessel_, flag_); });
    add_vessel_flags(*command, vessel_)->required();
    command->add_option("--data", vessel_.data, "Where db/ holds saved parameters")->type_name("DIR");
    command->add_flag("--print", flag_, "Only shows it merged");
  }

  void add_task_commands() {
    CLI::App* command = add(app_, "tasks", "Lists the tasks, or shows one's keys", "lutra tasks Control.Path.ILOS",
                            [this] { return tasks(name_, flag_); });
    command->add_option("NAME", name_, "A task");
    command->add_flag("--reference", flag_, "Writes the whole reference as Markdown");
    add(app_, "new-task", "Starts a task and its test in user/", "lutra new-task User.DepthAlarm",
        [this] { return new_task(name_); })
        ->add_option("NAME", name_, "The name that configurations will use")
        ->required();
  }

  void add_simulation_commands() {
    CLI::App* command = add(app_, "sim", "Runs a scenario in virtual time", "lutra sim harbour --seed 7",
                            [this] { return sim_.seeds.empty() ? simulate(sim_) : simulate_seeds(sim_); });
    command->add_option("SCENARIO", sim_.scenario, "A name or a path")->required();
    command->add_option("--seed", sim_.seed, "The same seed gives the same bytes")
        ->check(CLI::NonNegativeNumber.description(""))
        ->type_name("N");
    command->add_option("--speed", sim_.speed, "Simulated seconds for each real one")->type_name("X|max");
    CLI::Option* seeds =
        command->add_option("--seeds", sim_.seeds, "Runs each of these on all cores, and tabulates the figures")
            ->excludes("--seed", "--speed")
            ->type_name("A..B");
    command->add_option("-j,--jobs", sim_.jobs, "How many seeds run at once")
        ->check(CLI::PositiveNumber.description(""))
        ->needs(seeds)
        ->type_name("N");
    command->add_option("--out", sim_.out, "By default sim-out/SCENARIO")->type_name("DIR");
    command->add_option("-d,--config-dir", sim_.folder, "Where to look for names first")->type_name("DIR");
    command->add_flag("-v,--verbose", sim_.is_verbose, "Shows all of the log book, not only its warnings")
        ->excludes(seeds);
    command
        ->add_flag("--serve", sim_.is_served, "Shows it live in the shore's page, on loopback; by default at speed 1")
        ->excludes(seeds);
    add_overrides(*command, sim_.overrides);

    command = add(app_, "replay", "Feeds a log to some tasks, and gives what they publish",
                  "lutra replay log/ntnu-otter-01 -c ntnu-otter-01 --tasks Navigation.General.GPSNavigation \\\n    "
                  "--types GpsFix,EulerAngles,AngularVelocity",
                  [this] { return replay(replay_); });
    command->add_option("LOG", replay_.log, "A log's file or folder, or a folder of logs")->required();
    add_vessel_flags(*command, replay_.vessel)->required();
    add_list(*command, "--tasks", replay_.tasks, "The sections to run; by default the enabled ones that only compute");
    add_list(*command, "--types", replay_.types, "The types to feed; by default all");
    command->add_option("--speed", replay_.speed, "Logged seconds for each real one")->type_name("X|max");
    command->add_option("--out", replay_.out, "Writes a new log there, in place of JSON lines")->type_name("DIR");
  }

  void add_log_commands() {
    CLI::App* log = app_.add_subcommand("log", "Reads logs")
                        ->require_subcommand(1)
                        ->footer("Example:\n  lutra log info log/ntnu-otter-01");
    const auto add_reader = [&](const char* name, const char* about, const char* example,
                                int (*action)(const LogFlags&)) {
      CLI::App* command = add(*log, name, about, example, [this, action] { return action(log_); });
      command->add_option("PATH", log_.path, "A log's file or folder, or a folder of logs")->required();
      return command;
    };
    CLI::App* info = add_reader("info", "Counts the messages, and the damage",
                                "lutra log info log/ntnu-otter-01/20260601/100000", log_info);
    info->add_flag("--json", log_.as_json, "As JSON");

    CLI::App* command = add_reader("export", "Writes the messages as JSON lines or CSV tables",
                                   "lutra log export LOG --format csv --out tables", log_export);
    command->add_option("--format", log_.format)->required()->check(CLI::IsMember({"jsonl", "csv"}));
    add_list(*command, "--types", log_.types, "Only these");
    command
        ->add_option("-o,--out", log_.out,
                     "The file of JSON lines, or the folder of tables.\nWithout it, lines and a single type's table go "
                     "to standard output, and tables to csv/")
        ->type_name("PATH");
    CLI::App* upload = add(
        *log, "upload", "Stores the messages in InfluxDB; those that are there already are not doubled",
        "lutra log upload log/ntnu-otter-01 --url http://127.0.0.1:8086", [this] { return log_upload(log_, upload_); });
    upload->add_option("PATH", log_.path, "A log's file or folder, or a folder of logs")->required();
    upload->add_option("--url", upload_.url, "By default http://127.0.0.1:8086")->type_name("URL");
    upload->add_option("--database,--bucket", upload_.database, "By default imc")->type_name("NAME");
    upload->add_option("--org", upload_.organisation, "With one, the API of version 2 is used")->type_name("NAME");
    upload->add_option("--token-file", upload_.token_file, "Holds a token, or USER:PASSWORD")->type_name("FILE");
    add_list(*upload, "--types", log_.types, "By default those of Transports.InfluxDB");
    for (CLI::App* reader : {info, command, upload})
      reader->add_option("--imc", log_.definitions, "An IMC.xml to read by, in place of the log's own")
          ->type_name("FILE");

    command = add_reader("track", "Writes each vessel's track for a map", "lutra log track LOG --format gpx -o day.gpx",
                         log_track);
    command->add_option("--format", log_.format, "By default as the file is named, or geojson")
        ->check(CLI::IsMember({"geojson", "gpx"}));
    command->add_option("--interval", log_.interval_s, "Least time between points; by default 1")
        ->check(CLI::NonNegativeNumber.description(""))
        ->type_name("SECONDS");
    command->add_option("-o,--out", log_.out, "By default standard output")->type_name("FILE");
  }

  static CLI::Option* add_number(CLI::App& command, const char* name, double& value, double low, double high,
                                 const char* about) {
    const auto read = [&value, name, low, high](const std::string& text) {
      value = to_number(text).value_or(HUGE_VAL);
      if (value < low || value > high)
        throw InputError{"{}: '{}' is not a number from {} to {}", name, text, low, high};
    };
    return command.add_option_function<std::string>(name, read, about)->type_name("M");
  }

  void add_track_command() {
    CLI::App* command = add(app_, "track", "Finds where tags were, from recorded arrivals",
                            "lutra track arrivals.csv --receivers receivers.csv --sound-speed 1485\n  "
                            "lutra track log/ --smooth -o fish.geojson --detections heard.csv",
                            [this] { return track(track_); });
    command->add_option("ARRIVALS", track_.inputs, "CSV with receiver,toa_s; or logs, or folders of them")->required();
    command
        ->add_option("--receivers", track_.receivers, "CSV with receiver and x,y or lat,lon, unless arrivals have them")
        ->type_name("FILE");
    add_number(*command, "--sound-speed", track_.sound_speed_mps, 1300, 1700, "For logs, by default what they say")
        ->type_name("M/S");
    command->add_flag("--smooth", track_.smooths, "Lets each fix use the pings after it");
    add_list(*command, "--tags", track_.tags, "Only these");
    add_list(*command, "--columns", track_.columns, "Reads other columns, such as x=easting,y=northing");
    add_number(*command, "--tag-speed", track_.tag_speed_mps, 0.01, 20, "How fast tags usually move; by default 0.5")
        ->type_name("M/S");
    add_number(*command, "--depth", track_.depth_m, 0, 2000, "Of tags that send none");
    add_number(*command, "--depth-factor", track_.depth_factor_m, 0, 100,
               "For logs: the depth of one count of a tag's data; by default 0.392, and 0 if it is no depth");
    add_number(*command, "--max-sigma", track_.max_sigma_m, 0, 1e6, "Leaves out vaguer fixes");
    command->add_option("--format", track_.format, "By default as each file is named, or csv")
        ->check(CLI::IsMember({"csv", "geojson"}));
    command->add_option("-o,--out", track_.out, "For the tracks; by default standard output")->type_name("FILE");
    command->add_option("--detections", track_.detections, "Also writes each detection, once")->type_name("FILE");
  }

  void add_chart_commands() {
    CLI::App* chart = app_.add_subcommand("chart", "Makes and reads charts, and finds routes")
                          ->require_subcommand(1)
                          ->footer("Example:\n  lutra chart info fjord");
    chart->add_subcommand("import", "Makes a chart from S-57 cells, GIS layers and soundings");
    const auto add_reader = [&](const char* name, const char* about, const char* example,
                                int (*action)(const ChartFlags&)) {
      CLI::App* command = add(*chart, name, about, example, [this, action] { return action(chart_); });
      command->add_option("CHART", chart_.chart, "A chart file, or `fjord` for the built-in one")->required();
      return command;
    };
    const auto add_place = [](CLI::App* command, const char* name, std::string& value, const char* about) {
      return command->add_option(name, value, about)->type_name("LAT,LON");
    };
    add_reader("info", "Tells what a chart covers and holds", "lutra chart info fjord", chart_info)
        ->add_flag("--json", chart_.as_json, "As JSON");

    CLI::App* depth = add_reader("depth", "Gives the depth at a place, or along a line as CSV",
                                 "lutra chart depth fjord 65,5", chart_depth);
    add_place(depth, "PLACE,--at,--from", chart_.at, "The place, or the line's start")->required();
    add_place(depth, "--to", chart_.to, "The line's end");
    add_number(*depth, "--step", chart_.step_m, 0.1, 1e6, "Between the line's depths; by default 10");
    depth->add_flag("--json", chart_.as_json, "A place as JSON");

    CLI::App* features =
        add_reader("features", "Lists what is near a place or a line, as GeoJSON",
                   "lutra chart features fjord 64.997,5.007 --radius 200 --kinds rock,buoy", chart_features);
    add_place(features, "PLACE,--at,--from", chart_.at, "The middle, or the corridor's start")->required();
    add_number(*features, "--radius", chart_.radius_m, 0.1, 1e6, "Within a circle");
    add_number(*features, "--square", chart_.square_m, 0.1, 1e6, "Within a square with this side");
    add_number(*features, "--width", chart_.width_m, 0.1, 1e6, "Within a corridor this wide")
        ->needs(add_place(features, "--to", chart_.to, "The corridor's end"));
    add_list(*features, "--kinds", chart_.kinds, "Only these, as `chart info` names them");

    CLI::App* plan = add_reader("plan", "Finds the shortest safe route, as GeoJSON",
                                "lutra chart plan fjord --from 65,4.96 --to 64.996,5.04", chart_plan);
    add_place(plan, "--from", chart_.from, "The start")->required();
    add_place(plan, "--to", chart_.to, "The goal")->required();
    add_number(*plan, "--speed", chart_.speed_mps, 0.1, 10, "For the time and energy; by default 1.5")
        ->type_name("M/S");

    CLI::App* checker = add_reader("check", "Says where and why a route or plan is unsafe",
                                   "lutra chart check fjord route.geojson", chart_check);
    CLI::App* render = add_reader("render", "Draws a chart, with routes and plans, as SVG",
                                  "lutra chart render fjord route.geojson -o fjord.svg", chart_render);
    for (CLI::App* command : {checker, render}) {
      command
          ->add_option("ROUTE,--route", chart_.routes,
                       "GeoJSON, a Plan.db, a PlanSpecification in JSON, or places one after another")
          ->required(command == checker);
      command->add_option("--plan", chart_.plan_id, "One plan of a Plan.db; by default all")->type_name("ID");
    }
    add_place(checker, "--from", chart_.from, "Where the boat is, for the leg to a plan's first step");
    add_place(render, "--at", chart_.at, "The middle; by default that of the routes, or of the chart");
    add_number(*render, "--radius", chart_.radius_m, 1, 1e6, "How far to show round it");
    render->add_option("-o,--out", chart_.out, "By default standard output")->type_name("FILE");
    for (CLI::App* command : {plan, checker, render}) {
      add_number(*command, "--min-depth", chart_.least_depth_m, 0, 11000, "The least depth; by default 5");
      add_number(*command, "--margin", chart_.margin_m, 0, 10000, "To keep from unsafe water; by default 10");
    }
    for (CLI::App* command : {depth, plan, checker, render})
      add_number(*command, "--water-level", chart_.water_level_m, -1000, 1000, "Above chart datum; by default 0");
  }

  void add_remote_commands() {
    CLI::App* sender = add(app_, "send", "Sends one message to a running vessel, and prints its answers",
                           "lutra send PlanControl op=start plan_id=survey", [this] { return send(remote_); });
    sender->add_option("MESSAGE", remote_.words, "TYPE field=value ..., or one JSON line as `log export` writes it")
        ->required();
    sender->add_option("--wait", remote_.seconds, "How long to wait for answers; by default 1, or 3 over a link")
        ->check(CLI::PositiveNumber.description(""))
        ->type_name("SECONDS");

    CLI::App* listener = add(app_, "listen", "Prints what a running vessel sends, as JSON lines",
                             "lutra listen --types EstimatedState --count 5", [this] { return listen(remote_); });
    add_list(*listener, "--types", remote_.types, "Only these");
    listener->add_option("--count", remote_.count, "Stops after so many")
        ->check(CLI::PositiveNumber.description(""))
        ->type_name("N");
    listener->add_option("--seconds", remote_.seconds, "Stops after so long")
        ->check(CLI::PositiveNumber.description(""))
        ->type_name("SECONDS");
    for (CLI::App* command : {sender, listener}) add_remote_flags(*command);
  }

  void add_remote_flags(CLI::App& command) {
    command.add_option("--vessel", remote_.vessel, "By default 127.0.0.1:6002")->type_name("ADDRESS[:PORT]");
    command.add_option("--to", remote_.to, "Goes on from there, over the link to this peer")->type_name("NAME");
  }

  void add_link_commands() {
    CLI::App* command =
        add(app_, "keygen", "Makes or rotates the key file of a link",
            "lutra keygen db/lutra-shore/keys/ntnu-otter-01.key", [this] { return keygen(name_, flag_, other_flag_); });
    command->add_option("FILE", name_)->required();
    command->add_flag("--rotate", flag_, "Puts a new key before those in the file")
        ->excludes(command->add_flag("--retire", other_flag_, "Takes all but the newest key away"));

    CLI::App* link = app_.add_subcommand("link", "Looks at and steers the link of a running vessel")
                         ->require_subcommand(1)
                         ->footer("Example:\n  lutra link status");
    CLI::App* status =
        add(*link, "status", "Shows rate, delay, loss, queues and drops", "lutra link status --to ntnu-otter-01",
            [this] { return link_status(remote_, name_, flag_); });
    status->add_flag("--json", flag_, "As JSON");
    CLI::App* rule = add(*link, "rule", "Overrides how a type is sent, until the next start",
                         "lutra link rule --to ntnu-otter-01 CompressedImage priority 70, rate 1",
                         [this] { return link_rule(remote_, name_); });
    rule->add_option("TYPE-AND-RULE", remote_.words, "A type alone takes its override away")->required();
    for (CLI::App* each : {status, rule})
      each->add_option("--peer", name_, "Only the link to this one")->type_name("NAME");
    CLI::App* fetch =
        add(*link, "fetch", "Has a boat's logs copied to the station in the background",
            "lutra link fetch ntnu-otter-01 20260601", [this] { return link_fetch(remote_, flag_, other_flag_); });
    fetch->add_option("BOAT-AND-FOLDER", remote_.words, "By default all its logs")->required()->expected(1, 2);
    fetch->add_flag("--stop", flag_, "Ends it; a later fetch resumes")
        ->excludes(fetch->add_flag("--progress", other_flag_, "Only tells how far it has come"));
    for (CLI::App* each : {status, rule, fetch}) add_remote_flags(*each);
  }

  void add_mesh_commands() {
    CLI::App* mesh = app_.add_subcommand("mesh", "Looks at the mesh from a running vessel or shore station")
                         ->require_subcommand(1)
                         ->footer("Example:\n  lutra mesh status");
    CLI::App* status = add(*mesh, "status", "Shows each node's gateway, hops, neighbours, table and counts",
                           "lutra mesh status", [this] { return mesh_status(remote_, flag_); });
    status->add_flag("--json", flag_, "One JSON line for each node");
    add_remote_flags(*status);
  }

  CLI::App* add_for_vessel(CLI::App& parent, const char* name, const char* about, const char* example,
                           const std::function<int(const HealthFlags&)>& action) {
    CLI::App* command = add(parent, name, about, example, [this, action] {
      health_.remote = remote_;
      return action(health_);
    });
    add_remote_flags(*command);
    return command;
  }

  void add_watch_commands() {
    CLI::App* command = add_for_vessel(app_, "top", "Shows a running vessel's computer, tasks and connections, live",
                                       "lutra top --to ntnu-otter-01 --faulty", top);
    command->add_option("--filter", health_.filter, "Only rows that hold this text")->type_name("TEXT");
    command->add_flag("--faulty", health_.only_faulty, "Only what is out of its range, or not running");
    command->add_flag("--connections", health_.shows_connections, "Shows those in place of the tasks");
    command->add_flag("--once", health_.is_once, "Prints it once, as it does where there is no terminal");

    command = add_for_vessel(app_, "flow", "Writes the table or drawing of which task sends what to which",
                             "lutra flow --format dot | dot -Tsvg -o flow.svg", flow);
    command->add_option("--format", health_.format, "By default csv")->check(CLI::IsMember({"csv", "dot"}));
    command->add_flag("--follow", health_.follows, "Writes the table again each second");

    command = add_for_vessel(app_, "preflight", "Goes through the checklist before launch",
                             "lutra preflight --confirm 'hatches closed' --test-thrusters", preflight);
    add_list(*command, "--confirm", health_.confirmed, "Gives your word on manual items");
    command->add_flag("--test-thrusters", health_.tests_thrusters, "Turns each propeller for 2 s: keep everyone clear");
    add_list(*command, "--override", health_.overridden, "Lets plans start in spite of these, or of `all`")
        ->needs(command->add_option("--note", health_.note, "Why, for the log book")->type_name("TEXT"));
    command->add_flag("--reset", health_.resets, "Forgets confirmations, overrides and the thruster test");

    CLI::App* task = app_.add_subcommand("task", "Starts, stops or restarts a task of a running vessel")
                         ->require_subcommand(1)
                         ->footer("Example:\n  lutra task restart GPS");
    for (const auto& [order, about] : {std::pair{"start", "Starts one that was stopped, or waits after a failure"},
                                       {"stop", "Stops one that is not critical"},
                                       {"restart", "Builds one anew, with its present parameters"}}) {
      add_for_vessel(*task, order, about, fmt::format("lutra task {} Hydrophone", order).c_str(),
                     [word = order](const HealthFlags& flags) { return control_task(flags, word); })
          ->add_option("TASK", health_.name, "Its label or section")
          ->required();
    }
  }

  void add_health_commands() {
    CLI::App* health = app_.add_subcommand("health", "Looks after a vessel's specifications, rules and failsafes")
                           ->require_subcommand(1)
                           ->footer("Example:\n  lutra health status");
    add_for_vessel(*health, "status", "Shows every failsafe and rating, and what rules ask for", "lutra health status",
                   health_status);
    CLI::App* command = add_for_vessel(*health, "history", "Prints the kept statistics and firings, as JSON lines",
                                       "lutra health history --minutes 5", health_history);
    add_number(*command, "--minutes", health_.minutes, 0, 1e6, "Only the last so many")->type_name("N");
    add_for_vessel(*health, "reload", "Has the vessel read its specifications and rules again", "lutra health reload",
                   [](const HealthFlags& flags) { return control_health(flags, "reload"); });
    for (const char* order : {"approve", "decline"}) {
      add_for_vessel(*health, order, "Answers a rule that asks", fmt::format("lutra health {} 417002", order).c_str(),
                     [order](const HealthFlags& flags) { return control_health(flags, order); })
          ->add_option("REQUEST", health_.request, "Its number")
          ->required();
    }
    command =
        add(*health, "learn", "Drafts specifications from the log of a good run",
            "lutra health learn log/ntnu-otter-01/20260601 > learned.ini", [this] { return health_learn(health_); });
    command->add_option("LOG", health_.name, "A log's file or folder, or a folder of logs")->required();
    add_number(*command, "--margin", health_.margin, 1.1, 100,
               "How many times the worst that was seen is normal; by default 2")
        ->type_name("X");
    add_list(*command, "--fields", health_.fields, "By default Voltage.value,Temperature.value");
  }

  void add_user_commands() {
    CLI::App* user = app_.add_subcommand("user", "Keeps the users of the shore station's page and API")
                         ->require_subcommand(1)
                         ->footer("Example:\n  lutra user add kari --role operator");
    const auto add_one = [&](const char* name, const char* about, const char* example,
                             int (*action)(const UserFlags&)) {
      CLI::App* command = add(*user, name, about, example, [this, action] { return action(user_); });
      add_vessel_flags(*command, user_.station)->description("The station's configuration; by default lutra-shore");
      command->add_option("--data", user_.station.data, "Where its db/ is; by default here")->type_name("DIR");
      if (action != user_list) command->add_option("NAME", user_.name)->required();
      return command;
    };
    for (CLI::App* command :
         {add_one("add", "Adds a user or sets a new password, which it asks for or reads from standard input",
                  "lutra user add kari --role operator", user_add),
          add_one("token", "Prints a new token for scripts, in place of that name's last",
                  "lutra user token plotter --role viewer", user_token)}) {
      command->add_option("--role", user_.role, "A viewer only looks; a new user is by default an operator")
          ->check(CLI::IsMember({"operator", "viewer"}));
    }
    add_one("remove", "Takes a user away, with its token and open pages", "lutra user remove kari", user_remove);
    add_one("list", "Shows names and roles", "lutra user list", user_list);
  }

  void add_probe_command() {
    CLI::App* command = add(app_, "probe", "Shows what a device is saying, and sends it nothing",
                            "lutra probe gnss /dev/ttyUSB0 --baud 115200", [this] { return probe(probe_); });
    command->add_option("DEVICE-KIND", probe_.kind)
        ->required()
        ->check(CLI::IsMember({"gnss", "hydrophone", "ais", "range", "torqeedo", "pps"}));
    command
        ->add_option("PATH", probe_.path,
                     "A serial port, tcp://HOST:PORT or a recorded file; a CAN interface; a PPS device")
        ->required();
    command->add_option("--baud", probe_.baud, "By default that kind's usual one")
        ->check(CLI::PositiveNumber.description(""))
        ->type_name("N");
    command->add_option("--seconds", probe_.seconds, "Stops after so long")
        ->check(CLI::PositiveNumber.description(""))
        ->type_name("SECONDS");
    command->add_flag("--json", probe_.as_json, "Readings as JSON lines, in IMC's units");
  }

  CLI::App app_{"Lutra runs a vessel or shore station from its .ini configuration.", "lutra"};
  std::function<int()> action_;
  VesselFlags vessel_;
  std::string export_folder_;
  std::string name_;
  bool flag_ = false;  // The switches that the chosen command has.
  bool other_flag_ = false;
  SimFlags sim_;
  ReplayFlags replay_;
  LogFlags log_;
  TrackFlags track_;
  ChartFlags chart_;
  RemoteFlags remote_;
  HealthFlags health_;
  ProbeFlags probe_;
  UserFlags user_;
  UploadFlags upload_;
};

}  // namespace
}  // namespace lutra::cli

int main(int argc, char** argv) {
  try {
    const int code = lutra::cli::CommandLine{}.run(argc, argv);
    if (std::fflush(stdout) != 0) throw lutra::Error{"cannot write to standard output"};
    return code;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "lutra: %s\n", error.what());
    return lutra::cli::exit_bad_input;
  }
}
