#include "fleet_commands.hpp"
#include "fleet_status_command.hpp"

namespace lutra::cli {
namespace {

struct FleetFileFlags {
  std::string folder;
  int boats = 3;
  std::string chart = "fjord";
  std::string tag_sheet;
  std::string system;
  std::string out;
  int port = 8080;
  std::uint64_t seed = 1;
};

void add_fleet_file_commands(const Command& group) {
  auto& flags = group.keep<FleetFileFlags>();
  Command command = group.add("init", "Writes a fleet.ini that works as it is",
                              "lutra fleet init my-fleet --boats 3 --chart trondheim.chart",
                              [&] { return fleet_init(flags.folder, flags.boats, flags.chart, flags.tag_sheet); });
  add_fleet_folder(command, flags.folder);
  command.add_option("--boats", &flags.boats, "How many; by default 3").positive().shown_as("N");
  command.add_option("--chart", &flags.chart, "A file from `lutra chart import`; by default the invented fjord")
      .shown_as("CHART");
  command.add_option("--tag-sheet", &flags.tag_sheet, "The study's tags").shown_as("FILE");

  command = group.add("check", "Finds mistakes in a fleet, by file and line", "lutra fleet check my-fleet",
                      [&] { return fleet_check(flags.folder, flags.system); });
  add_fleet_folder(command, flags.folder);
  command.add_option("--print", &flags.system, "Only shows that system's whole configuration").shown_as("NAME");

  command = group.add("run", "Rehearses: runs the whole fleet on this computer, in Simulation",
                      "lutra fleet run my-fleet", [&] { return fleet_run(flags.folder, flags.port, flags.seed); });
  add_fleet_folder(command, flags.folder);
  command.add_option("--port", &flags.port, "The page's; by default 8080").positive().shown_as("N");
  command.add_option("--seed", &flags.seed, "Chooses how the fish swim").not_negative().shown_as("N");

  command = group.add("export", "Writes what one system needs into a folder, to be copied by hand",
                      "lutra fleet export my-fleet ntnu-otter-01 /media/stick/otter",
                      [&] { return fleet_export(flags.folder, flags.system, flags.out); });
  add_fleet_folder(command, flags.folder);
  command.add_option("NAME", &flags.system, "The station, a boat or a node").required();
  command.add_option("OUT", &flags.out, "A new or empty folder").required();

  command = group.add("neptus", "Writes the boats' definitions and parameters for Neptus",
                      "lutra fleet neptus my-fleet ~/neptus", [&] { return fleet_neptus(flags.folder, flags.out); });
  add_fleet_folder(command, flags.folder);
  command.add_option("NEPTUS", &flags.out, "Neptus's folder; by default DIR/neptus");
}

}  // namespace

void add_fleet_folder(const Command& command, std::string& folder) {
  command.add_option("DIR", &folder, "The folder that holds fleet.ini").required();
}

void declare_fleet_commands(const Command& program) {
  const Command group = program.add_group("fleet", "Sets up, rehearses and checks a whole fleet from one file",
                                          "lutra fleet init my-fleet --boats 3\n  lutra fleet run my-fleet");
  add_fleet_file_commands(group);
  declare_push_commands(group);
  declare_fleet_status(group);
}

}  // namespace lutra::cli
