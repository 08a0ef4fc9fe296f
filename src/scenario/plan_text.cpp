#include "scenario/plan_text.hpp"

#include <cctype>

#include "config/value.hpp"
#include "imc/json.hpp"
#include "scenario/action.hpp"

namespace lutra::scenario {
namespace {

std::string points_as_json(const std::string& text, bool has_times) {
  const auto numbers = parse_value<Numbers>(text);
  const std::size_t width = has_times ? 3 : 2;
  if (numbers.size() % width != 0) throw InputError{"its points are NORTH,EAST{} each", has_times ? ",SECONDS" : ""};
  Names points;
  for (std::size_t i = 0; i < numbers.size(); i += width) {
    points.push_back(fmt::format(R"({{"type":"{}","fields":{{"x":{},"y":{}{}}}}})",
                                 has_times ? "TrajectoryPoint" : "PathPoint", numbers[i], numbers[i + 1],
                                 has_times ? fmt::format(R"(,"t":{})", numbers[i + 2]) : ""));
  }
  return "[" + join(points) + "]";
}

imc::SystemId id_of_vessel(const std::string& name, const Scenario& scenario) {
  Names known;
  for (const VesselSetup& vessel : scenario.vessels) {
    if (vessel.request.name == name) return load_vessel(vessel.request).id;
    known.push_back(vessel.request.name);
  }
  throw InputError{"'{}' is none of the scenario's vessels{}", name, suggestion(name, known)};
}

}  // namespace

imc::Any parse_step(std::string_view text, const Scenario& scenario) {
  if (text.starts_with('{')) return parse_placed_message(text, scenario.origin);
  Names words = imc::split_words(text);
  for (std::string& word : words) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos || equals + 1 == word.size()) continue;
    const std::string key = word.substr(0, equals);
    const std::string value = word.substr(equals + 1);
    const auto is_for = [&](const Names& types) { return contains(types, words.front()); };
    if (key == "points" && is_for({"FollowPath", "FollowTrajectory"}) && value.front() != '[') {
      word = "points=" + points_as_json(value, words.front() == "FollowTrajectory");
    } else if (key == "arrival" && is_for({"ScheduledGoto"})) {
      word = fmt::format("arrival_time={}", scenario.start_time_s + parse_value<double>(value));
    } else if (contains(Names{"system", "sys_a", "sys_b"}, key) && is_for({"FollowSystem", "CommsRelay"}) &&
               std::isalpha(static_cast<unsigned char>(value.front())) != 0) {
      word = fmt::format("{}={}", key, id_of_vessel(value, scenario));
    }
  }
  return parse_placed_words(std::move(words), scenario.origin);
}

}  // namespace lutra::scenario
