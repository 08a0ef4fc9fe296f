#include "fleet_status_command.hpp"

#include <future>

#include "agreement/table.hpp"
#include "agreement_command.hpp"
#include "config/ini_reader.hpp"
#include "config/value.hpp"
#include "fleet/system_folder.hpp"
#include "fleet_commands.hpp"
#include "platform/folder_lock.hpp"
#include "push/child.hpp"
#include "push/computer.hpp"
#include "push/destination.hpp"
#include "push/link_changes.hpp"
#include "storage/file.hpp"

namespace lutra::cli {
namespace {

using StatusVerdict = imc::Agreement::Verdict;

std::filesystem::path choices_file(const fleet::Fleet& fleet) {
  return fleet::rehearsal_folder(fleet, fleet.station()) / fleet::choices_name;
}

// The fleet as `fleet run` would start it now, if that is running. It holds the lock on the station's folder.
std::optional<fleet::Fleet> rehearsed_fleet(const fleet::Fleet& fleet) {
  if (!std::filesystem::exists(choices_file(fleet)) ||
      !storage::attempt([&] { const platform::FolderLock lock{fleet.folder / fleet.station().name}; }))
    return std::nullopt;
  Config choices;
  read_ini_file(choices, choices_file(fleet));
  const auto numbers = [&](const char* key) {
    return at_place({choices_file(fleet).string()}, key,
                    [&] { return parse_value<Integers>(choices.value("Rehearsal", key)); });
  };
  const auto number = [&](const char* key) { return to_number(choices.value("Rehearsal", key)).value_or(0); };
  fleet::Rehearsal rehearsal{fleet::choose_start_places(fleet, fleet::Waters{fleet}),
                             fleet::rehearsed_fish(fleet),
                             static_cast<int>(number("Page Port")),
                             numbers("Ports"),
                             static_cast<std::uint64_t>(number("Seed")),
                             number("Start Time")};
  // A system may have been added since.
  rehearsal.ports.resize(2 * fleet.systems.size());
  return fleet::on_loopback(fleet, rehearsal);
}

// What `lutra agreement` says on one computer.
struct HeardTable {
  std::vector<imc::Agreement> rows;  // The system's own first. Empty if there is a problem.
  std::string problem;
};

HeardTable ask_computer(const std::string& name, const std::optional<std::string>& destination) {
  if (!destination) return {{}, "fleet.ini gives no SSH or Address for it"};
  const push::Ended ended = push::run(
      {.words = destination->empty() ? Names{std::filesystem::read_symlink("/proc/self/exe"), "agreement", "--json"}
                                     : push::shell_words(*destination, "exec lutra agreement --json"),
       .patience = 40s});
  const std::string where = destination->empty() ? "on this computer" : "on " + *destination;
  HeardTable table{parse_agreement_rows(ended.output)};
  if (table.rows.empty()) {
    const std::string why = ended.code == push::Ended::not_found && ended.errors.find("lutra") != std::string::npos
                                ? "Lutra is not installed"
                            : ended.code == exit_bad_input ? "Lutra is of release 0.1, which sends no digests"
                                                           : ended.complaint();
    return {{}, fmt::format("{}: {}", where, why.ends_with('.') ? why.substr(0, why.size() - 1) : why)};
  }
  if (table.rows.front().name != name) return {{}, fmt::format("{} runs {}", table.rows.front().name, where)};
  return table;
}

// One row for each system of the fleet, as far as the station knows it.
std::vector<imc::Agreement> rows_from_station(const fleet::Fleet& fleet, const HeardTable& station) {
  std::vector<imc::Agreement> rows;
  for (const fleet::System& system : fleet.systems) {
    const auto known = std::ranges::find(station.rows, system.name, &imc::Agreement::name);
    imc::Agreement& row =
        rows.emplace_back(known != station.rows.end() ? *known : imc::Agreement{system.id, system.name});
    if (known == station.rows.end())
      row.detail = station.rows.empty() ? "the station cannot tell" : "the station does not know it";
    if (known != station.rows.end() && row.in_touch != imc::Boolean::true_)
      row.detail = "it has no link to the station";
  }
  if (station.rows.empty()) rows.front().detail = station.problem;
  return rows;
}

// Asks the computers of those that are not in touch with the station, all at once. Returns the places of those that
// answered.
std::vector<std::size_t> ask_the_rest(const fleet::Fleet& fleet, std::vector<imc::Agreement>& rows) {
  std::map<std::size_t, std::future<HeardTable>> asked;
  for (std::size_t place = 1; place < rows.size(); ++place) {
    if (rows[place].in_touch != imc::Boolean::true_)
      asked[place] =
          std::async(std::launch::async, ask_computer, rows[place].name, push::destination_of(fleet.systems[place]));
  }
  std::vector<std::size_t> answered;
  for (auto& [place, answer] : asked) {
    const HeardTable table = answer.get();
    if (table.rows.empty()) {
      rows[place].detail += "; " + table.problem;
    } else {
      agreement::put_held(rows[place], agreement::held_in(table.rows.front()));
      answered.push_back(place);
    }
  }
  return answered;
}

// The digest of the key that a system's computer has for that peer. Empty if that cannot be learnt.
std::string key_held(const fleet::System& system, const std::string& peer) {
  std::string digest;
  if (const auto destination = push::destination_of(system)) {
    storage::attempt([&] {
      digest =
          push::key_in(push::SshComputer{*destination}.ask({.wanted = {.system = system.name}}).survey.current, peer);
    });
  }
  return digest;
}

std::string why_unlinked(const fleet::System& system, const fleet::System& station) {
  const std::string own = key_held(system, station.name);
  const std::string stations = own.empty() ? "" : key_held(station, system.name);
  return stations.empty() || own == stations ? "" : ", since the two have different keys";
}

int fleet_status(const std::string& folder) {
  const fleet::Fleet real = fleet::read_fleet(folder, search_path());
  const std::optional<fleet::Fleet> rehearsed = rehearsed_fleet(real);
  const fleet::Fleet& fleet = rehearsed ? *rehearsed : real;
  std::vector<agreement::Digests> given;
  given.reserve(fleet.systems.size());
  for (const fleet::System& system : fleet.systems) given.push_back(fleet::given_digests(fleet, system));

  if (rehearsed) fmt::print("This is the rehearsal that runs on this computer.\n\n");
  const HeardTable station =
      ask_computer(fleet.station().name, rehearsed ? std::string{} : push::destination_of(fleet.station()));
  std::vector<imc::Agreement> rows = rows_from_station(fleet, station);
  const auto unlinked = rehearsed ? std::vector<std::size_t>{} : ask_the_rest(fleet, rows);

  const imc::Agreement stations_row = rows.front();
  for (std::size_t place = 0; place < rows.size(); ++place) {
    imc::Agreement& row = rows[place];
    const imc::Agreement by_station = row;
    const std::string& absence = by_station.detail;
    agreement::judge_by_fleet(row, given[place], stations_row, fleet::fleet_file_name);
    if (row.in_touch == imc::Boolean::true_) {
      // The file itself may give a boat another chart than the station, and the checklist goes by the station.
      if (row.verdict == StatusVerdict::agrees && rows.front().verdict == StatusVerdict::agrees &&
          by_station.verdict == StatusVerdict::disagrees)
        row = by_station;
      continue;
    }
    const bool has_answered = std::ranges::count(unlinked, place) > 0;
    const std::string holding = row.verdict == StatusVerdict::disagrees ? row.detail : "it agrees";
    const std::string cause = has_answered ? why_unlinked(fleet.systems[place], fleet.station()) : "";
    row.detail = has_answered                  ? fmt::format("{}{}; asked by SSH, {}", absence, cause, holding)
                 : agreement::has_digests(row) ? fmt::format("{}; when last heard, {}", absence, holding)
                                               : absence;
    row.verdict = StatusVerdict::unknown;
  }
  for (imc::Agreement stranger : station.rows) {
    if (fleet.find(stranger.name) != nullptr || stranger.in_touch != imc::Boolean::true_) continue;
    stranger.verdict = StatusVerdict::disagrees;
    stranger.detail = fmt::format("{} is linked to the station, but is not in fleet.ini", stranger.name);
    rows.push_back(std::move(stranger));
  }
  fmt::print("{}\n", join(agreement::table_lines(rows), "\n"));
  return agreement::all_agree(rows) ? exit_yes : exit_no;
}

}  // namespace

void record_rehearsal(const fleet::Fleet& fleet, const fleet::Rehearsal& rehearsal) {
  Names ports;
  for (const int port : rehearsal.ports) ports.push_back(std::to_string(port));
  const std::string text = fmt::format("[Rehearsal]\nPage Port = {}\nPorts = {}\nSeed = {}\nStart Time = {}\n",
                                       rehearsal.page_port, join(ports), rehearsal.seed, rehearsal.start_time_s);
  storage::replace_file(choices_file(fleet), as_bytes(text));
}

void declare_fleet_status(const Command& group) {
  auto& folder = group.keep<std::string>();
  add_fleet_folder(group.add("status", "Compares what each running system holds with what the fleet's file gives it",
                             "lutra fleet status my-fleet", [&] { return fleet_status(folder); }),
                   folder);
}

}  // namespace lutra::cli
