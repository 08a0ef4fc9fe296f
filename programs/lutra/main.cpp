#include <cstdio>

#include "agreement_command.hpp"
#include "command_line.hpp"
#include "fleet_commands.hpp"

namespace lutra::cli {
namespace {

int run(int argc, char** argv) {
  const Names words{argv + 1, argv + argc};
  if (words.size() >= 2 && words[0] == "chart" && words[1] == "import")
    return chart_import({words.begin() + 2, words.end()});

  const Command program{"Lutra runs a vessel or shore station from its .ini configuration.",
                        "Example:\n  lutra -c ntnu-otter-01 -p Simulation\n\nExit codes: 0 yes, 1 no, 2 bad input."};
  const Command::Action plain = declare_vessel_commands(program);
  declare_record_commands(program);
  declare_chart_commands(program);
  declare_remote_commands(program);
  declare_health_commands(program);
  declare_agreement_command(program);
  declare_fleet_commands(program);
  return program.run(argc, argv, plain);
}

}  // namespace
}  // namespace lutra::cli

int main(int argc, char** argv) {
  try {
    const int code = lutra::cli::run(argc, argv);
    if (std::fflush(stdout) != 0) throw lutra::Error{"cannot write to standard output"};
    return code;
  } catch (const std::bad_alloc&) {
    std::fputs("lutra: there is not enough memory for this input; give it in smaller parts\n", stderr);
    return lutra::cli::exit_bad_input;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "lutra: %s\n", error.what());
    return lutra::cli::exit_bad_input;
  }
}
