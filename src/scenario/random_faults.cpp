#include "scenario/random_faults.hpp"

#include <functional>
#include <map>

#include <fmt/format.h>

#include "base/geodesy.hpp"
#include "world/deck.hpp"

namespace lutra::scenario {
namespace {

// Helps to draw one fault. Use only one random draw in each statement: C++ evaluates arguments in any order, so a seed
// would otherwise give different faults with different compilers.
struct Draw {
  Random& random;
  const FaultTarget& boat;
  double span_s;

  std::string one_of(const Names& names) const { return names[random.next() % names.size()]; }
  std::string passing(const std::string& begin, const std::string& end) const {
    return fmt::format("{} then {} {}", begin, span_s, end);
  }
  std::string off_and_on(const std::string& part) const { return passing(part + " off", part + " on"); }
  std::string breaking(const std::string& device) const {
    return fmt::format("{} {} {}", one_of({"unplug", "silence", "garble"}), device, span_s);
  }
};

std::string vector_text(Random& random, double least, double most) {
  const double length = random.uniform(least, most);
  const NorthEast vector = NorthEast::polar(length, random.uniform(0, 2 * pi));
  return fmt::format("{:.2f}, {:.2f}", vector.north, vector.east);
}

struct FaultKind {
  std::string_view part;  // Two faults of one part never overlap, since the end of one would mend both.
  double weight;
  std::string (*action)(const Draw&);
};

const std::vector<FaultKind>& fault_kinds() {
  using D = const Draw&;
  static const std::vector<FaultKind> all{
      {"fix", 7, [](D d) { return d.off_and_on("gnss"); }},
      {"jump", 5, [](D d) { return d.passing("gnss-error " + vector_text(d.random, 20, 100), "gnss-error 0, 0"); }},
      {"heading", 5, [](D d) { return d.off_and_on("compass"); }},
      {"deviation", 5,
       [](D d) {
         const std::string sign = d.one_of({"", "-"});
         return d.passing(fmt::format("compass-error {}{:.0f}", sign, d.random.uniform(15, 180)), "compass-error 0");
       }},
      {"propeller", 5, [](D d) { return d.passing("foul " + d.one_of({"port", "starboard"}), "foul none"); }},
      {"motor", 4, [](D d) { return d.off_and_on(d.one_of({"port-motor", "starboard-motor"})); }},
      {"hull", 4, [](D d) { return d.passing("snag on", "snag off"); }},
      {"device", 6, [](D d) { return d.breaking(d.one_of({"torqeedo", "gnss"})); }},
      {"device", 4, [](D d) { return d.breaking(d.one_of(world::Deck::device_names())); }},
      {"link", 4, [](D d) { return d.off_and_on("link"); }},
      {"radio", 3, [](D d) { return d.off_and_on("radio"); }},
      {"shore", 3, [](D d) { return d.off_and_on("power"); }},
      {"power", 6, [](D d) { return d.off_and_on("power"); }},
      {"power", 3, [](D /*d*/) { return std::string{"reboot"}; }},
      {"task", 10, [](D d) { return fmt::format("hang {} {}", d.one_of(d.boat.tasks), d.span_s); }},
      {"failure", 5, [](D d) { return "fail " + d.one_of(d.boat.tasks); }},
      {"restart", 5, [](D d) { return "restart " + d.one_of(d.boat.tasks); }},
      {"charge", 10, [](D d) { return fmt::format("charge {:.0f}", d.random.uniform(8, 15)); }},
      {"sag", 2,
       [](D d) { return d.passing(fmt::format("battery-sag {:.1f}", d.random.uniform(4, 10)), "battery-sag 0"); }},
      {"heat", 2, [](D d) { return d.passing("motor-temperature 105", "motor-temperature 18.5"); }},
      {"core", 1, [](D d) { return d.passing("cpu-temperature 90", "cpu-temperature 45"); }},
  };
  return all;
}

const FaultKind& draw_kind(Random& random) {
  double total = 0;
  for (const FaultKind& kind : fault_kinds()) total += kind.weight;
  double left = random.uniform(0, total);
  return *std::ranges::find_if(fault_kinds().begin(), fault_kinds().end() - 1,
                               [&](const FaultKind& kind) { return (left -= kind.weight) < 0; });
}

std::vector<Trial::Weather> draw_weather(Random random) {
  std::vector<Trial::Weather> weather;
  const auto is_drawn = [&](double chance) { return random.uniform() < chance; };
  if (is_drawn(0.8)) weather.push_back({"Current", vector_text(random, 0.05, 0.4)});
  if (is_drawn(0.5)) {
    const std::string flood = vector_text(random, 0.1, 0.3);
    weather.push_back({"Tide", fmt::format("{}, {:.0f}", flood, random.uniform(600, 3600))});
  }
  if (is_drawn(0.8)) {
    weather.push_back({"Wind", vector_text(random, 1, 10)});
    weather.push_back({"Gusts", fmt::format("{:.0f}", random.uniform(10, 60))});
  }
  if (is_drawn(0.6)) {
    const double height_m = random.uniform(0.1, 0.5);
    weather.push_back({"Waves", fmt::format("{:.2f}, {:.0f}", height_m, random.uniform(0, 360))});
  }
  return weather;
}

void draw_faults(const FaultTarget& boat, Random random, Names& shores_down, Trial& trial) {
  constexpr double shortest_s = 2;
  const double longest_s = std::max(shortest_s, trial.duration_s / 8);
  const double earliest_s = trial.duration_s / 20;
  const double latest_s = trial.duration_s / 2;
  std::vector<const FaultKind*> kinds;
  Names parts;
  for (const std::size_t count = 1 + random.next() % 3; kinds.size() < count;) {
    const FaultKind& kind = draw_kind(random);
    const bool is_ashore = kind.part == "shore";
    if (contains(parts, kind.part) || (is_ashore && (boat.shore.empty() || contains(shores_down, boat.shore))))
      continue;
    kinds.push_back(&kind);
    parts.emplace_back(kind.part);
    if (is_ashore) shores_down.push_back(boat.shore);
  }
  // A low charge sends the boat home, and the other faults are to meet it on the way.
  const double overlap_chance = contains(parts, "charge") ? 1 : 0.5;
  double at_s = 0;
  double span_s = 0;
  for (const FaultKind* kind : kinds) {
    const bool overlaps = kind != kinds.front() && random.uniform() < overlap_chance;
    at_s = overlaps ? std::min(at_s + random.uniform(0, span_s + 10), latest_s) : random.uniform(earliest_s, latest_s);
    // The duration is log-uniform, so short faults are as common as long ones.
    span_s = std::round(shortest_s * std::pow(longest_s / shortest_s, random.uniform()));
    trial.faults.push_back(
        {at_s, kind->part == "shore" ? boat.shore : boat.vessel, kind->action({random, boat, span_s})});
  }
}

}  // namespace

Trial draw_trial(const std::vector<FaultTarget>& boats, double duration_s, const Random& seeds) {
  constexpr double abort_chance = 0.03;
  Trial trial{duration_s, draw_weather(seeds.fork("weather"))};
  Names shores_down;
  for (const FaultTarget& boat : boats) draw_faults(boat, seeds.fork(boat.vessel), shores_down, trial);
  // An Abort is hardest to obey in the midst of a fault.
  if (Random random = seeds.fork("abort"); !boats.empty() && random.uniform() < abort_chance) {
    const Trial::Fault fault = trial.faults[random.next() % trial.faults.size()];
    const bool is_aboard = std::ranges::count(boats, fault.vessel, &FaultTarget::vessel) > 0;
    const double at_s = std::min(fault.at_s + random.uniform(0, 30), duration_s);
    trial.faults.push_back({at_s, is_aboard ? fault.vessel : boats.front().vessel, "abort"});
  }
  std::ranges::stable_sort(trial.faults, {}, &Trial::Fault::at_s);
  return trial;
}

}  // namespace lutra::scenario
