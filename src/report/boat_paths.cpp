#include "report/boat_paths.hpp"

#include "imc/codec.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/state_report.hpp"
#include "imc/positions.hpp"
#include "logs/log_reader.hpp"
#include "logs/name_book.hpp"

namespace lutra::report {
namespace {

// A station that nobody looks at gets only StateReports.
Position boat_position_in(const imc::Frame& frame) {
  const imc::Any body = imc::decode(frame).body;
  if (const auto* report = body.as<imc::StateReport>())
    return Position::from_degrees(report->latitude, report->longitude);
  const auto* state = body.as<imc::EstimatedState>();
  return state != nullptr && (state->lat != 0 || state->lon != 0) ? imc::position_of(*state) : Position{};
}

}  // namespace

std::map<std::string, std::vector<Waypoint>> read_boat_paths(const std::vector<std::filesystem::path>& logs,
                                                             Position origin, Extent times_s,
                                                             const std::function<void()>& on_reading) {
  const double interval_s = std::clamp(times_s.length() / 100'000, 10.0, 40.0);
  constexpr std::size_t frames_between_calls = 100'000;
  // By vessel and interval, so that it does not matter which logs overlap, or in what order they come.
  std::map<imc::SystemId, std::map<double, Waypoint>> points;
  logs::NameBook names;
  std::size_t frames = 0;
  for (const std::filesystem::path& log : logs) {
    logs::LogReader reader{log};
    while (const auto frame = reader.next()) {
      if (on_reading && ++frames % frames_between_calls == 0) on_reading();
      names.learn(*frame);
      const double time_s = frame->header.time_s;
      const bool has_place = frame->id == imc::EstimatedState::message_id || frame->id == imc::StateReport::message_id;
      if (!has_place || !times_s.holds(time_s)) continue;
      auto& own = points[frame->header.source];
      const double interval = std::floor(time_s / interval_s);
      if (own.contains(interval)) continue;
      const Position position = boat_position_in(*frame);
      if (position.is_valid() && position != Position{}) own[interval] = {time_s, offset_between(origin, position)};
    }
  }
  std::map<std::string, std::vector<Waypoint>> paths;
  for (const auto& [vessel, own] : points) {
    std::vector<Waypoint> path;
    path.reserve(own.size());
    for (const auto& [interval, point] : own) path.push_back(point);
    paths[names.system(vessel)] = std::move(path);
  }
  return paths;
}

}  // namespace lutra::report
