#include "calibration/plots.hpp"

#include "calibration/svg_plot.hpp"

namespace lutra::calibration {
namespace {

using Colour = Series::Colour;
using Style = Series::Style;

std::vector<Panel> speed_panels(const SpeedFit& speeds) {
  Series table{"the table", Style::line, Colour::blue};
  for (std::size_t row = 0; row < speeds.table.mps.size(); ++row)
    table.points.push_back({100 * speeds.table.actuation[row], speeds.table.mps[row]});
  Series ground{"each run, over the ground", Style::dots, Colour::grey};
  Series water{"each pair, through the water", Style::dots, Colour::orange};
  Series north{"towards north", Style::dots, Colour::blue};
  Series east{"towards east", Style::dots, Colour::green};
  for (const RunPair& pair : speeds.pairs) {
    for (const Run& run : pair.runs)
      ground.points.push_back({100 * pair.throttle, mean_of(run, &Second::ground_mps).length()});
    water.points.push_back({100 * pair.throttle, pair.speed_mps, pair.doubt_mps});
    const double minutes = (pair.start_s + pair.end_s) / 120;
    north.points.push_back({minutes, pair.drift_mps.north});
    east.points.push_back({minutes, pair.drift_mps.east});
  }
  return {{"Throttle, %", "Speed, m/s", {ground, table, water}},
          {"Time, minutes", "Drift from current and wind, m/s", {north, east}}};
}

std::vector<Panel> energy_panels(const PowerFit& power, const control::SpeedTable& table) {
  Series measured{"measured", Style::dots, Colour::orange};
  Series likely{"fitted", Style::dashes, Colour::grey};
  Series safe{"the table, with its margin", Style::line, Colour::blue};
  Series measured_wh = measured;
  Series likely_wh = likely;
  Series safe_wh = safe;
  const auto add = [](Series& watts, Series& watt_hours, double rpm, double speed_mps, double power_w) {
    watts.points.push_back({rpm, power_w});
    if (speed_mps > 0) watt_hours.points.push_back({speed_mps, power_w / speed_mps / 3.6});
  };
  for (const auto& [rpm, power_w] : power.readings)
    add(measured, measured_wh, rpm, table.to_mps({rpm, imc::SpeedUnits::rpm}), power_w);
  for (std::size_t row = 0; row < table.rpm.size(); ++row) {
    add(likely, likely_wh, table.rpm[row], table.mps[row], power.likely_w[row]);
    add(safe, safe_wh, table.rpm[row], table.mps[row], power.safe_w[row]);
  }
  return {{"Propellers, rpm", "Power, W", {likely, safe, measured}},
          {"Speed through the water, m/s", "Energy for a kilometre, Wh", {likely_wh, safe_wh, measured_wh}}};
}

Series trace_of_slowdown(const Slowdown& slowdown, const std::string& name, Colour colour) {
  Series series{name, Style::line, colour};
  for (const auto& [time_s, speed_mps] : slowdown.points) series.points.push_back({time_s, speed_mps});
  return series;
}

std::vector<Panel> braking_panels(const BrakingFit& braking, double top_mps) {
  constexpr int steps = 40;
  Panel speeds{"Time after the order, s", "Speed through the water, m/s"};
  for (const Slowdown& coast : braking.coasts) {
    const bool is_first = speeds.series.empty();
    speeds.series.push_back(trace_of_slowdown(coast, is_first ? "coasts" : "", Colour::grey));
    Series allowed{is_first ? "what Coasting Time allows" : "", Style::dashes, Colour::blue};
    for (const Slowdown::Point& point : coast.points)
      allowed.points.push_back({point.time_s, coast.from_mps * std::exp(-point.time_s / braking.safe.coasting_s)});
    speeds.series.push_back(allowed);
  }
  Series still{"crash stops", Style::dots, Colour::orange};
  Series carried{fmt::format("the same, carried at {} m/s", stemmed_current_mps), Style::dots, Colour::green};
  for (const Slowdown& stop : braking.crash_stops) {
    speeds.series.push_back(trace_of_slowdown(stop, still.points.empty() ? "crash stops" : "", Colour::orange));
    still.points.push_back({stop.from_mps, stop.distance_m(0)});
    carried.points.push_back({stop.from_mps, stop.distance_m(stemmed_current_mps)});
  }
  Series allowed_still{"allowed in still water", Style::line, Colour::orange};
  Series allowed_carried{"allowed in that current", Style::line, Colour::green};
  for (int step = 0; step <= steps; ++step) {
    const double speed_mps = top_mps * step / steps;
    allowed_still.points.push_back({speed_mps, braking.safe.distance_m(speed_mps)});
    allowed_carried.points.push_back(
        {speed_mps, braking.safe.distance_m(speed_mps + stemmed_current_mps, stemmed_current_mps)});
  }
  return {speeds,
          {"Speed through the water, m/s", "Stopping distance, m", {still, allowed_still, carried, allowed_carried}}};
}

std::vector<Panel> steering_panels(const SteeringFit& steering) {
  Series measured{"measured", Style::line, Colour::orange};
  Series modelled{"the model, from the orders alone", Style::dashes, Colour::blue};
  Series orders{"positive to starboard", Style::line, Colour::grey};
  for (const SteeringFit::Trace& point : steering.trace) {
    measured.points.push_back({point.time_s, degrees(point.measured_radps)});
    modelled.points.push_back({point.time_s, degrees(point.modelled_radps)});
    orders.points.push_back({point.time_s, point.turning});
  }
  return {{"Time, s", "Turn rate, °/s", {measured, modelled}}, {"Time, s", "Turning effort", {orders}}};
}

}  // namespace

std::vector<Plot> draw_plots(const Calibration& result) {
  const auto plot = [&](const std::string& subject, const std::vector<Panel>& panels) {
    return Plot{subject, draw_plot(fmt::format("{}: {}", result.log.boat, subject), panels)};
  };
  const control::SpeedTable& table = result.speeds.table;
  return {plot("speed", speed_panels(result.speeds)), plot("energy", energy_panels(result.power, table)),
          plot("braking", braking_panels(result.braking, table.mps.back())),
          plot("steering", steering_panels(result.steering))};
}

}  // namespace lutra::calibration
