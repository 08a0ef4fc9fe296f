#include "scenario/fault_search.hpp"

#include "chart/built_in.hpp"
#include "config/ini_reader.hpp"
#include "kit/chart_keys.hpp"
#include "kit/general_keys.hpp"
#include "scenario/keys.hpp"
#include "scenario/plan_text.hpp"
#include "scenario/random_zones.hpp"
#include "scenario/simulated_vessel.hpp"
#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"

namespace lutra::scenario {
namespace {

namespace fs = std::filesystem;

// Makes the paths absolute, since the generated files are written to another folder.
void anchor_paths(Config& config, const SearchPath& search_path) {
  const auto anchor = [&](const std::string& section, const std::string& key, const fs::path& path) {
    config.section(section)[key].value = fs::absolute(path).string();
  };
  for (const Section& section : Config::Sections{config.sections()}) {
    const auto [kind, name] = first_word_and_rest(section.name);
    if (const std::string chart = section.value("Chart"); !chart.empty() && !chart::is_built_in(chart))
      anchor(section.name, "Chart", kit::chart_path(config, section.name, "Chart"));
    if (!section.value("Tag Sheet").empty())
      anchor(section.name, "Tag Sheet", kit::named_file(config, section.name, "Tag Sheet"));
    if (section.name == "Fleet" && !section.value("Folder").empty())
      anchor(section.name, "Folder", kit::named_file(config, section.name, "Folder"));
    if (!section.value("Zones").empty()) anchor(section.name, "Zones", kit::named_file(config, section.name, "Zones"));
    const std::string given = section.value("Configuration");
    if (kind != "Vessel" && (kind != "Nodes" || given.empty())) continue;
    const std::string configuration = given.empty() ? name : given;
    const fs::path found = search_path.configuration(configuration, fs::path{section.place.file}.parent_path());
    if (found.parent_path().filename() != "vehicles" || configuration != found.stem())
      anchor(section.name, "Configuration", found);
  }
}

// The time of a line of [Events], or the mean time between if it recurs.
double time_of(const Setting& event) {
  const auto [first, rest] = first_word_and_rest(event.value);
  return to_number(first == "every" ? first_word_and_rest(rest).first : first).value_or(0);
}

// Adds the places of each plan that an event has the boat start.
void add_plans(FaultTarget& boat, const Config& config, const Scenario& scenario) {
  const Section* events = config.find("Events");
  for (const Setting& event : events != nullptr ? events->settings : std::vector<Setting>{}) {
    const Names words = split(event.value, " \t");
    const bool is_start = words.size() == 4 && (words[1] == "all" || words[1] == boat.vessel) && words[2] == "start";
    const Section* plan = is_start ? config.find("Plan " + words[3]) : nullptr;
    for (const Setting& step : plan != nullptr ? plan->settings : std::vector<Setting>{}) {
      // A key that is no step leads nowhere.
      storage::attempt([&] {
        std::ranges::copy(places_of_step(parse_step(step.value, scenario), step.key, scenario.origin),
                          std::back_inserter(boat.route));
      });
    }
  }
}

void write_zone(const Trial::Zone& zone, Section& section) {
  Names corners;
  for (const NorthEast corner_m : zone.corners_m)
    corners.push_back(fmt::format("{:.1f},{:.1f}", corner_m.north, corner_m.east));
  section[zone.is_area ? "Operating Area" : "Keep Out"].value = join(corners);
  section["Sent At"].value = fmt::format("{}", zone.sent_at_s);
  if (zone.lifted_at_s) section["Lifted At"].value = fmt::format("{}", *zone.lifted_at_s);
}

template <class Item>
void drop_needless(Trial& trial, std::vector<Item> Trial::* list, const std::function<void(Trial)>& try_smaller) {
  for (std::size_t i = (trial.*list).size(); i-- > 0;) {
    if (i >= (trial.*list).size()) continue;
    Trial smaller = trial;
    (smaller.*list).erase((smaller.*list).begin() + static_cast<std::ptrdiff_t>(i));
    try_smaller(std::move(smaller));
  }
}

}  // namespace

// Only a vessel that has been built knows which tasks it runs.
std::vector<FaultTarget> targets_in(const Scenario& scenario) {
  const storage::ScratchFolder disk;
  world::Scheduler scheduler{scenario.start_time_s};
  world::VirtualLan lan{scheduler};
  std::vector<FaultTarget> boats;
  for (VesselSetup setup : scenario.vessels) {
    setup.request.is_confined = true;
    setup.request.log_root = setup.request.db_root = disk.path();
    const SimulatedVessel vessel{scheduler, lan, scenario, setup, Random{0}, {}};
    if (vessel.is_boat())
      boats.push_back(
          {vessel.name(), setup.shore, vessel.task_labels(), {{offset_between(scenario.origin, setup.position)}}});
  }
  return boats;
}

FaultSearch::FaultSearch(const fs::path& file, SearchPath search_path, const Names& overrides)
    : search_path_{std::move(search_path)} {
  read_ini_file(config_, file);
  Config given;
  for (const std::string& text : overrides) apply_override(given, text);
  for (const Section& section : given.sections()) {
    for (const Setting& setting : section.settings)
      config_.section("Set all " + section.name, section.place)[setting.key] = setting;
  }
  base_ = read_scenario(config_, file, search_path_);
  anchor_paths(config_, search_path_);
  boats_ = targets_in(base_);
  if (boats_.empty()) throw InputError{Place{file.string()}, "--random-faults needs a scenario with a boat"};
  for (FaultTarget& boat : boats_) add_plans(boat, config_, base_);
}

Trial FaultSearch::draw(std::uint64_t seed) const {
  Trial trial = draw_trial(boats_, to_seconds(base_.duration), Random{seed}.fork("random faults"));
  std::erase_if(trial.weather, [&](const Trial::Weather& each) { return !config_.value("World", each.key).empty(); });
  trial.zones = draw_zones(boats_, trial.duration_s, Random{seed}.fork("random zones"));
  return trial;
}

std::string FaultSearch::text_of(const Trial& trial, std::uint64_t seed) const {
  Config config = config_;
  config.section("Scenario")["Description"].value =
      fmt::format("{} with drawn faults, for --seed {}", base_.name, seed);
  config.section("Scenario")["Duration"].value = fmt::format("{}", trial.duration_s);
  for (const auto& [key, value] : trial.weather) config.section("World")[key].value = value;
  Section& events = config.section("Events");
  events.settings.erase_if([&](const Setting& event) { return time_of(event) > trial.duration_s; });
  int number = 0;
  for (const auto& [at_s, vessel, action] : trial.faults)
    events[fmt::format("drawn fault {}", ++number)].value = fmt::format("{:.1f} {} {}", at_s, vessel, action);
  number = 0;
  for (const Trial::Zone& zone : trial.zones) write_zone(zone, config.section(fmt::format("Zone drawn {}", ++number)));
  // The scenario's own expectations are for a run without these faults.
  config.section("Expectations").settings = std::vector<Setting>{{"promises_broken", "0"}};
  return config.print();
}

Report FaultSearch::run(const Trial& trial, std::uint64_t seed, const fs::path& file, const fs::path& out) const {
  storage::replace_file(file, as_bytes(text_of(trial, seed)));
  Config config;
  read_ini_file(config, file);
  return scenario::run(read_scenario(config, file, search_path_, base_.sea_bed), {.seed = seed, .out = out});
}

Trial shrink(Trial trial, double broken_at_s, const Breaks& breaks) {
  const auto ended_after = [](Trial longer, double time_s) {
    longer.duration_s = std::min(longer.duration_s, std::ceil(time_s) + 5);
    std::erase_if(longer.faults, [&](const Trial::Fault& fault) { return fault.at_s > longer.duration_s; });
    return longer;
  };
  const auto try_smaller = [&](Trial smaller) {
    if (const auto time_s = breaks(smaller)) {
      broken_at_s = *time_s;
      trial = std::move(smaller);
    }
  };
  // With fewer faults the promise may break later, so keep some spare time until the last step.
  constexpr double spare_s = 120;
  try_smaller(ended_after(trial, broken_at_s + spare_s));
  drop_needless(trial, &Trial::faults, try_smaller);
  drop_needless(trial, &Trial::zones, try_smaller);
  drop_needless(trial, &Trial::weather, try_smaller);
  try_smaller(ended_after(trial, broken_at_s));
  return trial;
}

}  // namespace lutra::scenario
