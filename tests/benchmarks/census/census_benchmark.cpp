// How long a boat takes to plan a stop in a census of 100 km². It prints the figures as JSON.

#include <chrono>

#include <fmt/format.h>

#include "chart/built_in.hpp"
#include "chart/fjord.hpp"
#include "hunt/census_map.hpp"
#include "imc/msg/polygon_vertex.hpp"

namespace lutra {
namespace {

// The longest time for one of 300 stops, which is more than three boats make in six hours. Every fiftieth, and the
// last, is planned on a new map, as it is when the hearing range has just changed.
double slowest_stop_s(const routing::RoutePlanner& planner, double range_m) {
  constexpr std::uint32_t began_s = 1'780'000'000;
  imc::Census order;
  for (const chart::Point corner : {chart::Point{-4000, -6000}, {-4000, 6500}, {4000, 6500}, {4000, -6000}}) {
    const Position position = planner.plane().to_position(corner);
    order.area.emplace_back(imc::PolygonVertex{position.lat_rad, position.lon_rad});
  }
  const hunt::HuntTerms terms{order, {.hearing_range_m = range_m}, planner};
  const hunt::CensusTerms census{order, {}, planner.plane()};
  const hunt::Team team{1};
  hunt::HuntContext context{planner, terms, team, {-4680, 1760}, Instant{}};
  hunt::CensusLedger ledger;
  hunt::Squad squad;
  std::optional<hunt::CensusMap> map;
  double slowest_s = 0;
  for (std::uint32_t stop = 0; stop < 300; ++stop) {
    const std::uint32_t time_s = began_s + 100 * stop;
    const auto start = std::chrono::steady_clock::now();
    if (stop % 50 == 0 || stop == 299) map.emplace(context, census);
    squad.follow(context);
    map->recount(context, ledger, began_s, time_s);
    context.boat = map->best_stop(context, squad).value().place;
    slowest_s = std::max(slowest_s, std::chrono::duration<double>{std::chrono::steady_clock::now() - start}.count());
    const Position position = planner.plane().to_position(context.boat);
    ledger.merge(imc::CensusStop{1, time_s, 94, static_cast<float>(position.lat_rad),
                                 static_cast<float>(position.lon_rad), static_cast<std::uint16_t>(range_m), 94},
                 HUGE_VAL);
  }
  return slowest_s;
}

}  // namespace
}  // namespace lutra

int main() {
  using namespace lutra;
  const routing::RoutePlanner planner{std::make_shared<const chart::Chart>(chart::open_chart(chart::wide_fjord_name)),
                                      {}};
  fmt::print("{{\"census_stop_s\": {}, \"census_short_range_stop_s\": {}}}\n", slowest_stop_s(planner, 430),
             slowest_stop_s(planner, 150));
}
