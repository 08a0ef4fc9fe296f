#include "scenario/fish_keys.hpp"

#include "scenario/keys.hpp"

namespace lutra::scenario {
namespace {

// One number, or the least and the greatest.
std::optional<world::Between> read_between(Keys& keys, const std::string& key, double low, double high) {
  return keys.read(key, [&](const std::string& text) {
    const auto numbers = parse_value<Numbers>(text);
    if (numbers.empty() || numbers.size() > 2 || numbers.front() > numbers.back())
      throw InputError{"'{}' is neither one number nor the least and the greatest", text};
    if (numbers.front() < low || numbers.back() > high) throw InputError{"'{}' is not from {} to {}", text, low, high};
    return world::Between{numbers.front(), numbers.back()};
  });
}

chart::Points parse_area(const std::string& text) {
  const auto numbers = parse_value<Numbers>(text);
  if (numbers.size() < 6 || numbers.size() % 2 != 0)
    throw InputError{"an area is three corners or more, each as metres north and east"};
  return to_points(numbers);
}

std::string parse_protocol(const std::string& text) {
  const Names known = split("R256, R04K, R64K, R01M, S256, S64K, HS256, DS256, OPi, OPs");
  if (!contains(known, text)) throw InputError{"'{}' is none of {}", text, join(known)};
  return text;
}

void read_programme(Keys& keys, world::TagTimer::Programme& programme, double shortest_s) {
  constexpr double longest_s = 3600;
  const auto interval_s = read_between(keys, "Interval", shortest_s, longest_s);
  programme.interval_s = interval_s.value_or(world::Between{shortest_s + 6.5, shortest_s + 6.5});
  keys.read("Interval List", [&](const std::string& text) {
    if (interval_s) throw InputError{"there is an Interval too"};
    programme.intervals_s = parse_value<Numbers>(text);
    if (programme.intervals_s.empty()) throw InputError{"it has no numbers"};
    const auto [low_s, high_s] = std::ranges::minmax(programme.intervals_s);
    if (low_s < shortest_s || high_s > longest_s) throw InputError{"each must be from {} to {}", shortest_s, longest_s};
    return programme.interval_s = {low_s, high_s};
  });
  keys.read("Whole Seconds", [&](const std::string& text) {
    if (!parse_value<bool>(text)) return false;
    if (std::ceil(programme.interval_s.low) > programme.interval_s.high)
      throw InputError{"the Interval holds no whole second"};
    if (std::ranges::any_of(programme.intervals_s, [](double each_s) { return each_s != std::floor(each_s); }))
      throw InputError{"the Interval List has parts of seconds"};
    return programme.keeps_whole_seconds = true;
  });
  programme.drift_ppm = keys.number("Clock Drift", -10000, 10000);
}

void read_tag(Keys& keys, FishSetup& fish) {
  const std::string named = fish.code.protocol;
  fish.code.protocol = keys.read("Protocol", parse_protocol).value_or(named.empty() ? "S256" : named);
  if (!named.empty() && named != fish.code.protocol)
    throw InputError{fish.place, "Protocol: it is {}, but the fish is named {}", fish.code.protocol, fish.name};
  fish.code.frequency_khz = static_cast<int>(keys.number("Frequency", 63, 77).value_or(69));
  const double code_s = keys.number("Code Time", 0.1, 10).value_or(3);
  fish.code.code_time = from_seconds(code_s);
  read_programme(keys, fish.programme, code_s + 0.5);
  fish.silent_s = read_between(keys, "Silent", 0, 1e9).value_or(world::Between{});
  fish.depth_factor_m = keys.number("Depth Factor", 0.001, 100);
  const bool has_data = !fish.code.protocol.starts_with('R') && fish.code.protocol != "OPi";
  if (has_data && !fish.depth_factor_m) fish.depth_factor_m = 0.392;
  if (!has_data && fish.depth_factor_m)
    throw InputError{fish.place, "Depth Factor: {} sends no data", fish.code.protocol};
}

using Behaviour = world::Fish::Behaviour;

Behaviour parse_behaviour(const std::string& text) {
  const Names known{"roaming", "migrating", "shore", "dead"};
  const auto found = std::ranges::find(known, to_lower(text));
  if (found == known.end()) throw InputError{"'{}' is none of {}", text, join(known)};
  return static_cast<Behaviour>(found - known.begin());
}

// Reads only the keys that the behaviour has a use for, so that the others are refused.
void read_habits(Keys& keys, world::Fish::Habits& habits, const Scenario& scenario) {
  keys.read("Behaviour", [&](const std::string& text) {
    habits.behaviour = parse_behaviour(text);
    if (habits.behaviour == Behaviour::shore && !scenario.sea_bed) throw InputError{"a shore needs a [World] Chart"};
    return habits.behaviour;
  });
  if (habits.behaviour == Behaviour::migrating) {
    habits.carried_share = 1;
    if (const auto heading_deg = keys.number("Heading", -360, 360)) habits.seaward_rad = radians(*heading_deg);
  }
  if (habits.behaviour == Behaviour::migrating || habits.behaviour == Behaviour::shore) habits.depth_m = {1, 3};
  habits.depth_m = read_between(keys, "Depth", 0, 2000).value_or(habits.depth_m);
  if (habits.behaviour == Behaviour::dead) return;
  habits.carried_share = keys.number("Carried", 0, 100).value_or(100 * habits.carried_share) / 100;
  habits.speed_mps = read_between(keys, "Speed", 0, 10).value_or(habits.speed_mps);
  habits.bout_s = keys.number("Bout Time", 1, 1e6).value_or(habits.bout_s);
  habits.resting_share = keys.number("Resting", 0, 100).value_or(100 * habits.resting_share) / 100;
  if (habits.behaviour == Behaviour::shore) {
    habits.offshore_m = read_between(keys, "Offshore", 1, 1000).value_or(habits.offshore_m);
  } else {
    habits.turning_rad = radians(keys.number("Turning", 0, 180).value_or(degrees(habits.turning_rad)));
  }
}

void read_whereabouts(Keys& keys, FishSetup& fish, const Scenario& scenario) {
  const chart::Points area_m = keys.read("Area", parse_area).value_or(chart::Points{});
  const double least_depth_m =
      keys.number("Least Depth", 0, 2000).value_or(fish.habits.behaviour == Behaviour::shore ? 0 : 5);
  fish.habitat = std::make_shared<world::Habitat>(scenario.origin, scenario.sea_bed, least_depth_m, area_m);
  fish.start_area_m = keys.read("Start Area", parse_area).value_or(chart::Points{});
  fish.start_m = keys.read("Start", [&](const std::string& text) {
    const NorthEast start_m = parse_north_east(text);
    if (!fish.start_area_m.empty()) throw InputError{"there is a Start Area too"};
    if (!fish.habitat->contains(start_m)) throw InputError{"it is not within the fish's Area and Least Depth"};
    return start_m;
  });
}

}  // namespace

std::vector<study::Tag> read_fish_tags(const Section& section) {
  const std::string text = first_word_and_rest(section.name).second;
  return at_place(section.place, "a fish is named by its tag", [&] {
    const std::size_t dots = text.find("..");
    std::vector tags{study::parse_thelma_tag(std::string{trim(text.substr(0, dots))})};
    if (dots == std::string::npos) return tags;
    const study::Tag first = tags.front();
    const study::Tag last = study::parse_thelma_tag(std::string{trim(text.substr(dots + 2))});
    if (last.number < first.number || (!last.protocol.empty() && last.protocol != first.protocol))
      throw InputError{"'{}' is not FIRST..LAST of one protocol", text};
    if (last.number - first.number >= max_fish) throw InputError{"a scenario has at most {} fish", max_fish};
    for (study::Tag tag = first; tag.number++ < last.number;) tags.push_back(tag);
    return tags;
  });
}

std::vector<FishSetup> read_fish(const Section& section, const Scenario& scenario) {
  const std::vector<study::Tag> tags = read_fish_tags(section);
  FishSetup fish{.place = section.place, .name = tags.front().name(), .code = {.protocol = tags.front().protocol}};
  Keys keys{&section};
  read_tag(keys, fish);
  read_habits(keys, fish.habits, scenario);
  if (tags.size() > 1 && fish.habits.behaviour != Behaviour::dead) fish.school_m = keys.number("School", 5, 1e4);
  read_whereabouts(keys, fish, scenario);
  fish.score_after_s = keys.number("Score After", 0, 1e9).value_or(fish.score_after_s);
  fish.tracked_within_m = keys.number("Tracked Within", 0.1, 1e4).value_or(fish.tracked_within_m);
  keys.refuse_others();
  std::vector<FishSetup> all(tags.size(), fish);
  for (std::size_t i = 0; i < tags.size(); ++i) {
    all[i].name = tags[i].name();
    all[i].code.tag = tags[i].number;
    all[i].place_in_section = i;
  }
  return all;
}

world::Sound::Settings read_sound(const Section* section) {
  world::Sound::Settings sound;
  Keys keys{section};
  // A speed or a range that a scenario states holds everywhere and always, unless it also says how they vary.
  world::WaterColumn::Settings& water = sound.water;
  if (const auto speed_mps = keys.number("Speed", 1300, 1700)) {
    water.speed_mps = *speed_mps;
    water.speed_step_mps = {};
  }
  const auto rising = [](const std::string& text) {
    auto numbers = parse_value<Numbers>(text);
    if (numbers.empty() || numbers.front() != 0 || !std::ranges::is_sorted(numbers))
      throw InputError{"they must rise from 0"};
    return numbers;
  };
  const auto ranges = [](const std::string& text) {
    auto numbers = parse_value<Numbers>(text);
    if (std::ranges::any_of(numbers, [](double range_m) { return range_m <= 0; }))
      throw InputError{"each must be above 0"};
    return numbers;
  };
  sound.rpm = keys.read("Hearing Rpm", rising).value_or(sound.rpm);
  if (const auto range_m = keys.read("Hearing Range", ranges)) {
    sound.range_m = *range_m;
    water.layer_loss_db = water.variation_db = water.wind_db_per_mps = {};
  }
  water.speed_step_mps = read_between(keys, "Speed Step", -100, 100).value_or(water.speed_step_mps);
  water.layer_depth_m = read_between(keys, "Layer Depth", 1, 2000).value_or(water.layer_depth_m);
  water.layer_loss_db = read_between(keys, "Layer Loss", 0, 60).value_or(water.layer_loss_db);
  water.variation_db = read_between(keys, "Variation", 0, 30).value_or(water.variation_db);
  water.wind_db_per_mps = read_between(keys, "Wind Noise", 0, 5).value_or(water.wind_db_per_mps);
  if (sound.rpm.size() != sound.range_m.size())
    throw InputError{section->place, "Hearing Range needs one range for each of the {} Hearing Rpm", sound.rpm.size()};
  sound.steepness = keys.number("Hearing Steepness", 1, 100).value_or(sound.steepness);
  sound.echo_share = keys.number("Echoes", 0, 100).value_or(100 * sound.echo_share) / 100;
  sound.echo_path_m = read_between(keys, "Echo Path", 0, 1000).value_or(sound.echo_path_m);
  sound.false_ids_per_hour = keys.number("False Ids", 0, 3600).value_or(sound.false_ids_per_hour);
  sound.garbled_share = keys.number("Garbled Collisions", 0, 100).value_or(100 * sound.garbled_share) / 100;
  sound.strength_db = keys.number("Strength", 0, 200).value_or(sound.strength_db);
  sound.strength_noise_db = keys.number("Strength Noise", 0, 30).value_or(sound.strength_noise_db);
  keys.refuse_others();
  return sound;
}

}  // namespace lutra::scenario
