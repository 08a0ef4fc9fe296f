#include "scenario/scenario.hpp"

#include <set>

#include "chart/fjord.hpp"
#include "config/ini_reader.hpp"
#include "config/value.hpp"
#include "kit/chart_keys.hpp"
#include "mission/plan.hpp"
#include "scenario/device_score.hpp"
#include "scenario/fleet_vessels.hpp"
#include "scenario/keys.hpp"
#include "scenario/link_score.hpp"
#include "scenario/nodes.hpp"
#include "scenario/plan_text.hpp"

namespace lutra::scenario {
namespace {

const std::vector<ElementKind>& element_kinds() {
  static const std::vector all{radio_shadows_kind(), fish_kind(),     mesh_kind(), traffic_kind(), faults_kind(),
                               memory_kind(),        promises_kind(), crew_kind(), zones_kind()};
  return all;
}

void check_count_of_vessels(const Scenario& scenario, const Section& section) {
  constexpr std::size_t max_vessels = 2000;
  if (scenario.vessels.size() > max_vessels)
    throw InputError{section.place, "a scenario has at most {} vessels and nodes", max_vessels};
}

void read_head(Scenario& scenario, const Config& config, const Place& file) {
  constexpr double longest_s = 60 * 86400;
  Keys head{config.find("Scenario")};
  scenario.description = head.read("Description", parse_value<std::string>).value_or("");
  scenario.start_time_s = head.read("Start Time", parse_iso_time).value_or(parse_iso_time("2026-06-01T10:00:00Z"));
  const auto duration_s = head.number("Duration", 1, longest_s);
  head.refuse_others();
  if (!duration_s) throw InputError{file, "a scenario needs [Scenario] with a Duration in seconds"};
  scenario.duration = from_seconds(*duration_s);

  Keys world{config.find("World")};
  const double level_m = world.number("Water Level", -1000, 1000).value_or(0);
  world.read("Chart", [&](const std::string& text) {
    // The boats have that chart, unless the scenario sets them another.
    scenario.shared_keys = {{"[General] Chart = " + text, file},
                            {fmt::format("[General] Water Level = {}", level_m), file}};
    if (scenario.sea_bed) return scenario.sea_bed;
    return scenario.sea_bed =
               std::make_shared<world::SeaBed>(chart::open_chart(kit::chart_path(config, "World", "Chart")), level_m);
  });
  scenario.origin = world.read("Origin", parse_position)
                        .value_or(scenario.sea_bed ? scenario.sea_bed->chart().plane().origin
                                                   : Position::from_degrees(63.4470, 10.3650));
  scenario.conditions.current_mps = world.read("Current", parse_water_or_air).value_or(NorthEast{});
  scenario.conditions.wind_mps = world.read("Wind", parse_water_or_air).value_or(NorthEast{});
  scenario.conditions.gnss_noise_m = world.number("GNSS Noise", 0, 100);
  scenario.disagreement = world.number("Disagreement", 0, 200).value_or(100) / 100;
  scenario.conditions.gust_share = world.number("Gusts", 0, 100).value_or(30) / 100;
  scenario.conditions.tide = world.read("Tide", parse_tide).value_or(world::Tide{});
  world.read("Tide Turns", [&](const std::string& text) {
    world::Tide& tide = scenario.conditions.tide;
    if (tide.flood_mps.length() == 0) throw InputError{"there is no Tide"};
    return tide.peak_at_s = parse_number(text, 0, longest_s) - tide.period_s / 4;
  });
  world.read("Tag Sheet", [&](const std::string& text) {
    return scenario.shared_keys.emplace_back("[General] Tag Sheet = " + text,
                                             config.find("World")->find("Tag Sheet")->place);
  });
  scenario.conditions.waves = world.read("Waves", parse_waves).value_or(world::Waves{});
  world.refuse_others();

  Keys radio{config.find("Radio")};
  scenario.radio.rate_bps = radio.number("Rate", 100, 1e10).value_or(scenario.radio.rate_bps);
  scenario.radio.delay = from_seconds(radio.number("Delay", 0, 60).value_or(to_seconds(scenario.radio.delay)));
  scenario.radio.jitter = from_seconds(radio.number("Jitter", 0, 60).value_or(0));
  scenario.radio.loss = radio.number("Loss", 0, 100).value_or(0) / 100;
  radio.refuse_others();
}

world::Shoal read_shoal(const Section& section, Position origin) {
  Keys keys{&section};
  const auto middle_m = keys.read("At", parse_north_east);
  world::Shoal shoal;
  shoal.top_depth_m = keys.number("Depth", -10, 100).value_or(shoal.top_depth_m);
  shoal.top_radius_m = keys.number("Radius", 0, 1e4).value_or(shoal.top_radius_m);
  shoal.slope = keys.number("Slope", 0.001, 10).value_or(shoal.slope);
  keys.refuse_others();
  if (!middle_m) throw InputError{section.place, "a shoal needs At = NORTH, EAST"};
  shoal.middle = displaced(origin, *middle_m);
  return shoal;
}

// The section of a vessel that a [Fleet] has given only changes how it starts.
void read_vessel(Scenario& scenario, const Section& section, const std::string& name, const SearchPath& search_path) {
  const auto find = [&](const std::string& text) {
    return search_path.configuration(text, std::filesystem::path{section.place.file}.parent_path());
  };
  Keys keys{&section};
  const auto known = !scenario.fleet_profiles ? scenario.vessels.end()
                                              : std::ranges::find_if(scenario.vessels, [&](const VesselSetup& vessel) {
                                                  return vessel.request.name == name;
                                                });
  const bool is_new = known == scenario.vessels.end();
  VesselSetup& vessel = is_new ? scenario.vessels.emplace_back(VesselSetup{.position = scenario.origin}) : *known;
  if (is_new) {
    vessel.request.name = name;
    vessel.request.overrides = scenario.shared_keys;
    const auto file = keys.read("Configuration", find);
    vessel.request.config_file = file ? *file : at_place(section.place, section.name, [&] { return find(name); });
  }
  vessel.request.profiles = keys.read("Profiles", parse_value<Names>).value_or(Names{"Simulation"});
  if (const auto start_m = keys.read("Start", parse_north_east); start_m || is_new)
    vessel.position = displaced(scenario.origin, start_m.value_or(NorthEast{}));
  vessel.heading_rad = radians(keys.number("Heading", -360, 360).value_or(0));
  vessel.charge = keys.number("Charge", 0, 100).value_or(100) / 100;
  vessel.clock.offset_s = keys.number("Clock Offset", -2e9, 2e9).value_or(0);
  vessel.clock.drift_ppm = keys.number("Clock Drift", -1e4, 1e4).value_or(0);
  vessel.shore = keys.read("Shore", parse_value<std::string>).value_or(vessel.shore);
  keys.refuse_others();
}

// Gives the keys of each [Set VESSEL SECTION] to the vessels that it names.
class Overrides {
public:
  explicit Overrides(Scenario& scenario) : scenario_{scenario}, names_{vessel_names(scenario)} {}

  void read(const Section& section, const std::string& target) {
    constexpr std::size_t max_overrides = 1'000'000;
    const auto [vessel_name, task] = first_word_and_rest(target);
    if (task.empty() || (vessel_name != "all" && vessel_name != "boats" && !contains(names_, vessel_name))) {
      throw InputError{section.place, "write [Set VESSEL SECTION], where VESSEL is all, boats or one of {}",
                       join(names_)};
    }
    if (section.settings.empty()) return;
    for (VesselSetup& vessel : scenario_.vessels) {
      if (vessel_name != "all" && vessel_name != vessel.request.name && (vessel_name != "boats" || !is_boat(vessel)))
        continue;
      count_ += section.settings.size();
      if (count_ > max_overrides)
        throw InputError{section.place, "a scenario sets at most {} keys, over all its vessels", max_overrides};
      for (const Setting& setting : section.settings) {
        vessel.request.overrides.emplace_back(fmt::format("[{}] {} = {}", task, setting.key, setting.value),
                                              setting.place);
      }
    }
  }

private:
  bool is_boat(const VesselSetup& vessel) {
    const auto [known, is_new] = is_boats_file_.try_emplace(vessel.request.config_file.string());
    if (!is_new) return known->second;
    Config config;
    read_ini_file(config, vessel.request.config_file);
    return known->second = config.find("Simulators.VSIM") != nullptr;
  }

  Scenario& scenario_;
  Names names_;
  std::map<std::string, bool> is_boats_file_;
  std::size_t count_ = 0;
};

imc::PlanSpecification read_plan(const Section& section, const std::string& name, const Scenario& scenario) {
  std::vector<imc::Any> maneuvers;
  maneuvers.reserve(section.settings.size());
  for (const Setting& step : section.settings) {
    maneuvers.push_back(at_place(step.place, step.key, [&] {
      imc::Any maneuver = parse_step(step.value, scenario);
      mission::route_of(maneuver);
      return maneuver;
    }));
  }
  if (maneuvers.empty()) throw InputError{section.place, "the plan has no steps"};
  return mission::plan_of(name, maneuvers);
}

std::set<std::string> figure_names(const Config& config, const Scenario& scenario) {
  Names figures = Score::figure_names();
  std::ranges::copy(DeviceScore::figure_names(), std::back_inserter(figures));
  std::ranges::copy(LinkScore::figure_names(), std::back_inserter(figures));
  Names known = figures;
  for (const std::string& vessel : vessel_names(scenario)) {
    for (const std::string& figure : figures) known.push_back(fmt::format("{}.{}", vessel, figure));
  }
  for (const ElementKind& kind : element_kinds()) {
    std::ranges::copy(kind.figures, std::back_inserter(known));
    if (kind.figures_of_each) std::ranges::copy(kind.figures_of_each(config), std::back_inserter(known));
  }
  return {known.begin(), known.end()};
}

Expectation read_expectation(const Setting& setting, const std::set<std::string>& figures) {
  if (!figures.contains(setting.key))
    throw InputError{"there is no such figure{}", suggestion(setting.key, Names{figures.begin(), figures.end()})};

  const Names words = split(to_lower(setting.value), " \t");
  const auto number = [&](std::size_t index) { return parse_value<double>(words[index]); };
  Expectation expectation{setting.key, setting.value};
  if (words.size() == 3 && words[0] == "at" && (words[1] == "most" || words[1] == "least")) {
    (words[1] == "most" ? expectation.most : expectation.least) = number(2);
  } else if (words.size() == 4 && words[0] == "from" && words[2] == "to") {
    expectation.least = number(1);
    expectation.most = number(3);
  } else if (words.size() == 1) {
    expectation.least = expectation.most = number(0);
  } else {
    throw InputError{"'{}' is none of 'at most X', 'at least X', 'from X to Y' or a number", setting.value};
  }
  return expectation;
}

}  // namespace

Names vessel_names(const Scenario& scenario) {
  Names names;
  for (const VesselSetup& vessel : scenario.vessels) names.push_back(vessel.request.name);
  return names;
}

Scenario read_scenario(const std::filesystem::path& file, const SearchPath& search_path) {
  Config config;
  read_ini_file(config, file);
  return read_scenario(config, file, search_path);
}

Scenario read_scenario(const Config& config, const std::filesystem::path& file, const SearchPath& search_path,
                       std::shared_ptr<const world::SeaBed> sea_bed) {
  Scenario scenario{.name = file.stem().string(), .sea_bed = std::move(sea_bed)};
  for (const Finding& finding : config.findings) {
    if (finding.loses_numbers) throw InputError{finding.place, "{}", finding.text};
  }
  read_head(scenario, config, {file.string()});
  if (const auto fleet = FleetVessels::read(config, search_path)) {
    fleet->fill_in_world(scenario, config);
    fleet->add_to(scenario);
  }

  for (const Section& section : config.sections()) {
    const auto [kind, name] = first_word_and_rest(section.name);
    Names known = name.empty() ? Names{"Scenario", "World", "Radio", "Fleet", "Events", "Expectations"}
                               : Names{"Vessel", "Nodes", "Plan", "Set", "Shoal"};
    for (const ElementKind& element : element_kinds())
      std::ranges::copy(name.empty() ? element.sections : element.named_sections, std::back_inserter(known));
    if (!contains(known, kind))
      throw InputError{section.place, "a scenario has no section [{}]{}", section.name, suggestion(kind, known)};
    if (kind == "Vessel") read_vessel(scenario, section, name, search_path);
    check_count_of_vessels(scenario, section);
    if (kind == "Shoal") scenario.shoals.push_back(read_shoal(section, scenario.origin));
  }
  for (const Section& section : config.sections()) {
    if (const auto [kind, name] = first_word_and_rest(section.name); kind == "Nodes")
      add_nodes(scenario, section, name, search_path);
    check_count_of_vessels(scenario, section);
  }
  if (scenario.vessels.empty())
    throw InputError{Place{file.string()}, "a scenario needs at least one [Vessel NAME], or a [Fleet]"};

  Plans plans;
  for (const Section& section : config.sections()) {
    if (const auto [kind, name] = first_word_and_rest(section.name); kind == "Plan")
      plans[name] = read_plan(section, name, scenario);
  }
  Overrides overrides{scenario};
  const std::set<std::string> figures = figure_names(config, scenario);
  for (const Section& section : config.sections()) {
    const auto [kind, name] = first_word_and_rest(section.name);
    if (kind == "Set") overrides.read(section, name);
    for (const Setting& setting : section.settings) {
      if (kind == "Events")
        scenario.events.push_back(
            at_place(setting.place, setting.key, [&] { return read_event(setting, scenario, plans); }));
      if (kind == "Expectations")
        scenario.expectations.push_back(
            at_place(setting.place, setting.key, [&] { return read_expectation(setting, figures); }));
    }
  }
  for (const ElementKind& kind : element_kinds()) {
    if (ElementMaker maker = kind.read(config, scenario)) scenario.elements.push_back(std::move(maker));
  }
  return scenario;
}

}  // namespace lutra::scenario
