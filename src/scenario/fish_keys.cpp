#include "scenario/fish_keys.hpp"

#include "scenario/keys.hpp"
#include "study/tag.hpp"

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

void read_tag(Keys& keys, FishSetup& fish) {
  const std::string named = fish.code.protocol;
  fish.code.protocol = keys.read("Protocol", parse_protocol).value_or(named.empty() ? "S256" : named);
  if (!named.empty() && named != fish.code.protocol)
    throw InputError{fish.place, "Protocol: it is {}, but the fish is named {}", fish.code.protocol, fish.name};
  fish.code.frequency_khz = static_cast<int>(keys.number("Frequency", 63, 77).value_or(69));
  const double code_s = keys.number("Code Time", 0.1, 10).value_or(3);
  fish.code.code_time = from_seconds(code_s);
  fish.interval_s = read_between(keys, "Interval", code_s + 0.5, 3600).value_or(world::Between{code_s + 7, code_s + 7});
  fish.drift_ppm = keys.number("Clock Drift", -10000, 10000);
  fish.silent_s = read_between(keys, "Silent", 0, 1e9).value_or(world::Between{});
  fish.depth_factor_m = keys.number("Depth Factor", 0.001, 100);
  const bool has_data = !fish.code.protocol.starts_with('R') && fish.code.protocol != "OPi";
  if (has_data && !fish.depth_factor_m) fish.depth_factor_m = 0.392;
  if (!has_data && fish.depth_factor_m)
    throw InputError{fish.place, "Depth Factor: {} sends no data", fish.code.protocol};
}

void read_habits(Keys& keys, world::Fish::Habits& habits) {
  habits.speed_mps = read_between(keys, "Speed", 0, 10).value_or(habits.speed_mps);
  habits.depth_m = read_between(keys, "Depth", 0, 2000).value_or(habits.depth_m);
  habits.bout_s = keys.number("Bout Time", 1, 1e6).value_or(habits.bout_s);
  habits.resting_share = keys.number("Resting", 0, 100).value_or(100 * habits.resting_share) / 100;
  habits.turning_rad = radians(keys.number("Turning", 0, 180).value_or(degrees(habits.turning_rad)));
}

void read_whereabouts(Keys& keys, FishSetup& fish, const Scenario& scenario) {
  const chart::Points area_m = keys.read("Area", parse_area).value_or(chart::Points{});
  const double least_depth_m = keys.number("Least Depth", 0.5, 2000).value_or(5);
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

FishSetup read_fish(const Section& section, const std::string& tag, const Scenario& scenario) {
  const study::Tag named =
      at_place(section.place, "a fish is named by its tag", [&] { return study::parse_thelma_tag(tag); });
  FishSetup fish{
      .place = section.place, .name = named.name(), .code = {.tag = named.number, .protocol = named.protocol}};
  Keys keys{&section};
  read_tag(keys, fish);
  read_habits(keys, fish.habits);
  read_whereabouts(keys, fish, scenario);
  fish.score_after_s = keys.number("Score After", 0, 1e9).value_or(fish.score_after_s);
  fish.tracked_within_m = keys.number("Tracked Within", 0.1, 1e4).value_or(fish.tracked_within_m);
  keys.refuse_others();
  return fish;
}

world::Sound::Settings read_sound(const Section* section) {
  world::Sound::Settings sound;
  Keys keys{section};
  sound.speed_mps = keys.number("Speed", 1300, 1700).value_or(sound.speed_mps);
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
  sound.range_m = keys.read("Hearing Range", ranges).value_or(sound.range_m);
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
