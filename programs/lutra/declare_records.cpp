#include "command_line.hpp"
#include "shore_commands.hpp"

namespace lutra::cli {
namespace {

void add_log_commands(const Command& program) {
  auto& flags = program.keep<LogFlags>();
  auto& database = program.keep<UploadFlags>();
  const Command log = program.add_group("log", "Reads logs", "lutra log info log/ntnu-otter-01");
  const auto add_reader = [&](const char* name, const char* about, const char* example,
                              int (*action)(const LogFlags&)) {
    Command command = log.add(name, about, example, [&flags, action] { return action(flags); });
    command.add_option("PATH", &flags.path, "A log's file or folder, or a folder of logs").required();
    return command;
  };
  const Command info = add_reader("info", "Counts the messages, and the damage",
                                  "lutra log info log/ntnu-otter-01/20260601/100000", log_info);
  info.add_flag("--json", flags.as_json, "As JSON");

  Command command = add_reader("export", "Writes the messages as JSON lines or CSV tables",
                               "lutra log export LOG --format csv --out tables", log_export);
  command.add_option("--format", &flags.format).required().one_of({"jsonl", "csv"});
  command.add_list("--types", flags.types, "Only these");
  command
      .add_option("-o,--out", &flags.out,
                  "The file of JSON lines, or the folder of tables.\nWithout it, lines and a single type's table go "
                  "to standard output, and tables to csv/")
      .shown_as("PATH");
  const Command upload = log.add(
      "upload", "Stores the messages in InfluxDB; those that are there already are not doubled",
      "lutra log upload log/ntnu-otter-01 --url http://127.0.0.1:8086", [&] { return log_upload(flags, database); });
  upload.add_option("PATH", &flags.path, "A log's file or folder, or a folder of logs").required();
  upload.add_option("--url", &database.url, "By default http://127.0.0.1:8086").shown_as("URL");
  upload.add_option("--database,--bucket", &database.database, "By default imc").shown_as("NAME");
  upload.add_option("--org", &database.organisation, "With one, the API of version 2 is used").shown_as("NAME");
  upload.add_option("--token-file", &database.token_file, "Holds a token, or USER:PASSWORD").shown_as("FILE");
  upload.add_list("--types", flags.types, "By default those of Transports.InfluxDB");
  for (const Command& reader : {info, command, upload})
    reader.add_option("--imc", &flags.definitions, "An IMC.xml to read by, in place of the log's own").shown_as("FILE");

  command = add_reader("track", "Writes each vessel's track for a map", "lutra log track LOG --format gpx -o day.gpx",
                       log_track);
  command.add_option("--format", &flags.format, "By default as the file is named, or geojson")
      .one_of({"geojson", "gpx"});
  command.add_option("--interval", &flags.interval_s, "Least time between points; by default 1")
      .not_negative()
      .shown_as("SECONDS");
  command.add_option("-o,--out", &flags.out, "By default standard output").shown_as("FILE");
}

void add_input_flags(const Command& command, InputFlags& flags) {
  command
      .add_option(
          "INPUT", &flags.paths,
          "Logs; exports of VUE, Fathom, ComPort, actel, GLATOS or OTN;\nCSV with receiver,toa_s; or folders of them")
      .required();
  command
      .add_repeated("--receivers", flags.receivers,
                    "CSV with receiver and x,y or lat,lon, and perhaps z, sync_tag, start and stop.\nGive it twice for "
                    "actel's deployments.csv and spatial.csv")
      .shown_as("FILE");
  command.add_option("--tag-sheet", &flags.tag_sheet, "The study's tags, with what their data mean").shown_as("FILE");
  command.add_list("--tags", flags.tags, "Only these, by id such as S256-200, by number, or by the tag sheet's name");
  command.add_list("--columns", flags.columns, "Reads other columns, such as x=easting,y=northing");
  command.add_option("--time-zone", &flags.time_zone, "Of local times, such as Europe/Oslo or +01:00").shown_as("ZONE");
  command.add_option("--date-order", &flags.date_order, "For dates such as 01/02/2026").one_of({"dmy", "mdy"});
  command.add_number(
      "--depth-factor", flags.depth_factor_m, 0, 100,
      "The depth of one count of a tag's data; 0 if it is no depth. By default as the tag sheet or the boats had it");
  command.add_list("--tag-depth-factors", flags.tag_depth_factors, "The same for single tags, such as S256-200:0.2");
}

void add_detections_command(const Command& program) {
  auto& flags = program.keep<DetectionsFlags>();
  const Command command =
      program.add("detections", "Writes each detection once, from logs and receivers' exports",
                  "lutra detections log/ exports/ --format actel -o detections.csv", [&] { return detections(flags); });
  add_input_flags(command, flags.inputs);
  command.add_option("--format", &flags.format, "By default csv").one_of({"csv", "actel", "glatos", "otn"});
  command.add_option("-o,--out", &flags.out, "By default standard output").shown_as("FILE");
}

void add_track_command(const Command& program) {
  auto& flags = program.keep<TrackFlags>();
  const Command command = program.add("track", "Finds where tags were, from recorded arrivals",
                                      "lutra track arrivals.csv --receivers receivers.csv --sound-speed 1485\n  "
                                      "lutra track log/ --smooth -o fish.geojson --detections heard.csv",
                                      [&] { return track(flags); });
  add_input_flags(command, flags.inputs);
  command.add_number("--sound-speed", flags.sound_speed_mps, 1300, 1700, "By default as sync tags or logs tell it")
      .shown_as("M/S");
  command.add_flag("--smooth", flags.smooths, "Lets each fix use the pings after it, as it does with sync tags");
  command
      .add_number("--tag-speed", flags.tag_speed_mps, 0.01, 20,
                  "How fast tags usually move; by default as the boats had it, or 0.5")
      .shown_as("M/S");
  command.add_number("--depth", flags.depth_m, 0, 2000, "Of tags that send none");
  command.add_number("--max-sigma", flags.max_sigma_m, 0, 1e6, "Leaves out vaguer fixes");
  command.add_option("--format", &flags.format, "By default as each file is named, or csv")
      .one_of({"csv", "geojson", "gpx"});
  command.add_option("-o,--out", &flags.out, "For the tracks; by default standard output").shown_as("FILE");
  command.add_option("--detections", &flags.detections, "Also writes each detection, once").shown_as("FILE");
  command.add_option("--report", &flags.report, "Also writes a report, which a browser opens offline")
      .shown_as("FILE.html");
  command.add_option("--chart", &flags.chart, "For the report to draw the tracks on").shown_as("CHART");
}

void add_calibrate_command(const Command& program) {
  auto& flags = program.keep<CalibrateFlags>();
  const Command command =
      program.add("calibrate", "Fits a boat's speeds, energy, braking and gains to its sea trial",
                  "lutra calibrate log/ntnu-otter-01/20260601 -o calibration.ini", [&] { return calibrate(flags); });
  command.add_option("LOG", &flags.logs, "The trial's logs, or a folder with them").required();
  command
      .add_option("-o,--out", &flags.out, "The .ini file, with the plots beside it; by default VESSEL-calibration.ini")
      .shown_as("FILE");
  command.add_flag("--force", flags.replaces, "Replaces files that are there already");
}

}  // namespace

void declare_record_commands(const Command& program) {
  add_log_commands(program);
  add_track_command(program);
  add_detections_command(program);
  add_calibrate_command(program);
}

}  // namespace lutra::cli
