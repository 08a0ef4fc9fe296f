#include "agreement_command.hpp"

#include <nlohmann/json.hpp>

#include "agreement/table.hpp"
#include "imc/json.hpp"
#include "imc/msg/agreement_query.hpp"
#include "query_client.hpp"
#include "storage/file.hpp"

namespace lutra::cli {
namespace {

// The row and the table's length come as two messages, in either order.
std::optional<std::vector<imc::Agreement>> fetch_agreement(QueryClient& vessel) {
  std::vector<imc::Agreement> rows;
  for (std::uint16_t place = 0, count = 1; place < count; ++place) {
    std::optional<imc::Agreement> row;
    std::optional<std::uint16_t> told_count;
    const imc::Any last = vessel.ask(imc::AgreementQuery{place}, [&](const imc::Any& body) {
      if (const auto* each = body.as<imc::Agreement>()) row = *each;
      if (const auto* answer = body.as<imc::AgreementQuery>()) told_count = answer->count;
      return row && told_count;
    });
    if (!last) return std::nullopt;
    rows.push_back(*row);
    count = *told_count;
  }
  return rows;
}

int show_agreement(const RemoteFlags& flags, bool as_json) {
  QueryClient vessel{flags};
  if (!vessel.find_vessel()) return exit_no;
  const auto rows = fetch_agreement(vessel);
  if (!rows) {
    if (!vessel.is_interrupted())
      fmt::print(stderr, "It sends no digests: it runs release 0.1, or [Monitors.Agreement] is not enabled.\n");
    return exit_no;
  }
  Names lines = as_json ? Names{} : agreement::table_lines(*rows);
  for (std::size_t place = 0; as_json && place < rows->size(); ++place)
    lines.push_back(imc::to_line(imc::to_json({.body = (*rows)[place]})));
  fmt::print("{}\n", join(lines, "\n"));
  return agreement::all_agree(*rows) ? exit_yes : exit_no;
}

}  // namespace

std::vector<imc::Agreement> parse_agreement_rows(const std::string& lines) {
  std::vector<imc::Agreement> rows;
  for (const std::string& line : split(lines, "\n")) {
    storage::attempt([&] {
      const imc::Any body = imc::from_json(imc::parse_json(line)).body;
      if (const auto* row = body.as<imc::Agreement>()) rows.push_back(*row);
    });
  }
  return rows;
}

void declare_agreement_command(const Command& program) {
  auto& flags = program.keep<RemoteFlags>();
  auto& as_json = program.keep<bool>();
  const Command command =
      program.add("agreement", "Shows the release and digests of a running station and its boats, and who disagrees",
                  "lutra agreement", [&] { return show_agreement(flags, as_json); });
  command.add_flag("--json", as_json, "One JSON line for each system");
  add_remote_flags(command, flags);
}

}  // namespace lutra::cli
