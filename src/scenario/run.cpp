#include "scenario/run.hpp"

#include <list>

#include <nlohmann/json.hpp>

#include "base/csv.hpp"
#include "base/text_file.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/msg/remote_actions.hpp"
#include "scenario/picture.hpp"
#include "scenario/simulated_vessel.hpp"
#include "storage/file.hpp"

namespace lutra::scenario {
namespace {

namespace fs = std::filesystem;

constexpr Duration sample_period = 200ms;

// A run starts from empty disks, or the same seed would not give the same bytes. Only the folders that an earlier run
// listed as its own are removed, so that `--out` can never cost anyone a real log.
void prepare_output(const fs::path& out, const Scenario& scenario) {
  const fs::path list = out / ".simulated";
  const Names earlier = fs::exists(list) ? split(read_text_file(list), "\n") : Names{};
  Names folders{"db"};
  for (const VesselSetup& vessel : scenario.vessels) folders.push_back(vessel.request.name);
  for (const std::string& folder : folders) {
    if (fs::exists(out / folder) && !contains(earlier, folder))
      throw InputError{Place{(out / folder).string()}, "it was not written by a simulation; choose another --out"};
  }
  for (const std::string& folder : earlier) {
    if (folder.find('/') == std::string::npos && !folder.starts_with('.')) fs::remove_all(out / folder);
  }
  storage::replace_file(list, as_bytes(join(folders, "\n")));
}

using Elements = std::vector<std::unique_ptr<Element>>;

std::string truth_row(double unix_time_s, const Element::Whereabouts& where) {
  return fmt::format("{:.0f},{},{:.8f},{:.8f},{:g}\n", unix_time_s, csv_text(where.name),
                     degrees(where.position.lat_rad), degrees(where.position.lon_rad),
                     std::round(100 * where.depth_m) / 100);
}

// Strikes every stored detection off the ledgers. Those that remain are on no disk.
void search_disks(std::list<SimulatedVessel>& fleet) {
  for (const SimulatedVessel& owner : fleet) {
    if (std::ranges::all_of(fleet, [](SimulatedVessel& vessel) { return vessel.ledger().entries().empty(); })) return;
    StoredDetections disk = owner.disk();
    disk.read_logs();
    disk.read_spool();
    for (SimulatedVessel& vessel : fleet) vessel.ledger().strike_off(disk);
  }
}

Report judge(const Scenario& scenario, std::list<SimulatedVessel>& fleet, const Elements& elements, Duration elapsed) {
  Report report{.simulated_s = to_seconds(elapsed)};
  for (const auto& element : elements) {
    report.figures.merge(element->figures());
    std::ranges::copy(element->rulings(), std::back_inserter(report.rulings));
  }
  Figures of_each;
  for (SimulatedVessel& vessel : fleet) {
    if (!vessel.is_boat() && &vessel != &fleet.front()) continue;
    for (const auto& [name, value] : vessel.figures()) {
      of_each[fmt::format("{}.{}", vessel.name(), name)] = value;
      // These figures are summed over the fleet, so that a failure of any boat shows.
      if (contains(Names{"groundings", "detections", "detections_lost", "detections_cut_off", "detections_not_ashore",
                         "duplicates"},
                   name))
        report.figures[name] += value;
    }
  }
  report.figures.merge(fleet.front().figures());
  of_each.insert(report.figures.begin(), report.figures.end());
  if (fleet.size() > 1) report.figures = of_each;
  for (const Expectation& expectation : scenario.expectations) {
    const auto value =
        of_each.contains(expectation.figure) ? std::optional{of_each.at(expectation.figure)} : std::nullopt;
    report.verdicts.push_back({expectation, value, value && *value >= expectation.least && *value <= expectation.most});
  }
  return report;
}

std::string to_json(const Report& report, const Scenario& scenario, std::uint64_t seed) {
  using Json = nlohmann::ordered_json;
  Json expectations = Json::array();
  for (const auto& [expectation, value, holds] : report.verdicts) {
    expectations.push_back({{"figure", expectation.figure},
                            {"bound", expectation.bound},
                            {"value", value ? Json(*value) : Json()},
                            {"passed", holds}});
  }
  Json promises = Json::array();
  for (const Ruling& ruling : report.rulings) {
    promises.push_back({{"promise", name_of(ruling.promise)},
                        {"broken", ruling.is_broken},
                        {"time_s", ruling.time_s},
                        {"vessel", ruling.vessel},
                        {"text", ruling.describe()}});
  }
  const Json json{{"scenario", scenario.name},
                  {"seed", seed},
                  {"simulated_s", report.simulated_s},
                  {"passed", report.passed()},
                  {"expectations", expectations},
                  {"figures", report.figures},
                  {"promises", promises}};
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

void assemble(std::list<SimulatedVessel>& fleet, world::Scheduler& scheduler, world::VirtualLan& lan,
              const Scenario& scenario, const RunOptions& options) {
  for (VesselSetup setup : scenario.vessels) {
    const std::string name = setup.request.name;
    setup.request.is_confined = true;
    setup.request.log_root = options.out;
    setup.request.db_root = options.out / "db";
    for (const std::string& text : options.overrides) setup.request.overrides.emplace_back(text, Place{"--set"});
    fleet.emplace_back(
        scheduler, lan, scenario, std::move(setup), Random{options.seed},
        [&, name](const imc::LogBookEntry& entry) {
          if (options.on_log) options.on_log(scheduler.elapsed(), name, entry);
        },
        options.live ? options.live->ports : Ports{});
  }
  auto each = fleet.begin();
  for (const VesselSetup& setup : scenario.vessels) {
    each->make_keys(Random{options.seed}.fork("keys"));
    const auto shore = std::ranges::find(fleet, setup.shore, &SimulatedVessel::name);
    if (!setup.shore.empty() && (shore == fleet.end() || shore == each))
      throw InputError{"[Vessel {}] Shore: '{}' is none of the other vessels", each->name(), setup.shore};
    if (!setup.shore.empty()) each->report_to(*shore);
    ++each;
  }
  for (const Event& event : scenario.events) {
    schedule(event, {scheduler, scenario, fleet, Random{options.seed}.fork("event " + event.label)},
             [&](const Event& due) {
               if (options.on_event) options.on_event(scheduler.elapsed(), due);
             });
  }
}

// The elements and the other vessels watch each vessel, so that must end before any of them does.
struct Watching {
  explicit Watching(std::list<SimulatedVessel>& vessels) : fleet{vessels} {}
  Watching(const Watching&) = delete;
  Watching& operator=(const Watching&) = delete;
  ~Watching() {
    for (SimulatedVessel& vessel : fleet) vessel.end_watching();
  }

  std::list<SimulatedVessel>& fleet;
};

void tick_live(world::Scheduler& scheduler, const RunOptions::Live& live) {
  live.on_moment(scheduler.elapsed());
  scheduler.after(20ms, [&] { tick_live(scheduler, live); });
}

void go_live(std::list<SimulatedVessel>& fleet, world::Scheduler& scheduler, const RunOptions::Live& live) {
  if (std::ranges::none_of(fleet, [](const SimulatedVessel& vessel) { return vessel.runs("Transports.Console"); }))
    throw InputError{"--serve: no vessel runs Transports.Console; add --set '[Transports.Console] Enabled = Always'"};
  for (SimulatedVessel& vessel : fleet) {
    vessel.watch({imc::RemoteActions::message_id}, [&live](const imc::Message& message) {
      if (message.origin.is_local()) live.on_steering();
    });
  }
  tick_live(scheduler, live);
}

}  // namespace

Report run(const Scenario& scenario, const RunOptions& options) {
  prepare_output(options.out, scenario);
  world::Scheduler scheduler{scenario.start_time_s};
  world::VirtualLan lan{scheduler, Random{options.seed}.fork("radio")};
  std::list<SimulatedVessel> fleet;
  assemble(fleet, scheduler, lan, scenario, options);
  Elements elements;
  const Watching watching{fleet};
  for (const ElementMaker& make : scenario.elements) {
    if (auto element = make({scheduler, scenario, fleet, Random{options.seed}.fork("elements")}))
      elements.push_back(std::move(element));
  }
  if (options.live) go_live(fleet, scheduler, *options.live);
  for (SimulatedVessel& vessel : fleet) vessel.start();

  storage::File truth_file{options.out / "truth.csv", storage::File::Mode::replace};
  truth_file.append(as_bytes("time,name,lat,lon,depth\n"));
  for (bool goes_on = true; goes_on;) {
    const bool is_whole_second = scheduler.elapsed() % 1s == 0s;
    std::string rows;
    for (SimulatedVessel& vessel : fleet) {
      const world::Truth truth = vessel.boat().truth();
      vessel.follow_battery(truth);
      vessel.score().sample(truth, to_seconds(scheduler.elapsed()));
      if (!is_whole_second) continue;
      rows += truth_row(truth.unix_time_s, {vessel.name(), truth.position()});
      vessel.send(imc::Heartbeat{});
    }
    for (const auto& element : elements) {
      element->sample();
      if (!is_whole_second) continue;
      for (const Element::Whereabouts& where : element->whereabouts())
        rows += truth_row(scheduler.unix_time_s(), where);
    }
    if (is_whole_second) truth_file.append(as_bytes(rows));
    goes_on = (!is_whole_second || !options.on_second || options.on_second(scheduler.elapsed())) &&
              scheduler.elapsed() < scenario.duration;
    if (goes_on) scheduler.run_until(std::min(scheduler.elapsed() + sample_period, scenario.duration));
  }
  for (SimulatedVessel& vessel : fleet) vessel.stop();

  search_disks(fleet);
  Report report = judge(scenario, fleet, elements, scheduler.elapsed());
  Sketch sketch;
  for (const auto& element : elements) element->draw(sketch);
  std::vector<std::pair<std::string, const Score*>> tracks;
  for (SimulatedVessel& vessel : fleet) {
    if (vessel.is_boat()) tracks.emplace_back(vessel.name(), &vessel.score());
  }
  storage::replace_file(
      options.out / "tracks.svg",
      as_bytes(draw_tracks(fmt::format("{}, seed {}", scenario.name, options.seed), scenario, tracks, sketch)));
  storage::replace_file(options.out / "report.json", as_bytes(to_json(report, scenario, options.seed)));
  return report;
}

}  // namespace lutra::scenario
