#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "scenario/simulated_vessel.hpp"
#include "scenario/traffic_setup.hpp"

namespace lutra::scenario {
namespace {

constexpr double boat_near_miss_m = 10;
constexpr double ship_near_miss_m = 50;
constexpr Duration voyage_report_period = 360s;

// Moves the ships, sends their AIS reports, and scores how near the boats come to them and to each other.
class Traffic final : public Element {
public:
  Traffic(const ElementContext& context, std::vector<ShipSetup> ships) : context_{context}, ships_{std::move(ships)} {
    for (SimulatedVessel& vessel : context_.fleet) {
      vessel.deck().ais.invents_ship = false;
      if (vessel.is_boat()) boats_.push_back(&vessel);
    }
    for (ShipSetup& setup : ships_) {
      Random random = context.seeds.fork("ship " + setup.ship.name);
      setup.ship.start_s = random.uniform(setup.earliest_start_s, setup.latest_start_s);
      report_position(setup, from_seconds(random.uniform(0, setup.report_interval_s)), random.fork("losses"));
      report_voyage(setup, from_seconds(random.uniform(0, to_seconds(voyage_report_period))));
    }
  }

  void sample() override {
    if (boats_.size() + ships_.size() < 2) return;
    std::vector<NorthEast> boats_m;
    boats_m.reserve(boats_.size());
    for (SimulatedVessel* boat : boats_)
      boats_m.push_back(offset_between(context_.scenario.origin, boat->boat().truth().position()));
    for (std::size_t i = 0; i < boats_m.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j)
        judge("least_boat_distance_m", {i, j}, (boats_m[i] - boats_m[j]).length(), boat_near_miss_m, boats_m[i]);
      for (std::size_t j = 0; j < ships_.size(); ++j) {
        const world::Ship& ship = ships_[j].ship;
        judge("least_ship_distance_m", {i, boats_m.size() + j}, ship.distance_m(boats_m[i], state_of(ship)),
              ship_near_miss_m, boats_m[i]);
      }
    }
  }

  Figures figures() const override {
    Figures all = least_m_;
    all["near_misses"] = near_misses_;
    return all;
  }

  void draw(Sketch& sketch) const override {
    const std::string lane_style = R"(stroke="#555" stroke-width="5" stroke-opacity="0.3")";
    const std::string hull_style = R"(stroke="#555" stroke-width="2")";
    const std::string miss_style = R"(r="9" fill="none" stroke="#e00" stroke-width="3")";
    for (const ShipSetup& setup : ships_) {
      const world::Ship& ship = setup.ship;
      const world::Ship::State state = state_of(ship);
      sketch.lines.push_back({ship.route_m, lane_style, false});
      Sketch::Line hull{{}, hull_style, false};
      for (const NorthEast corner : {NorthEast{1, 0}, {0.7, 1}, {-1, 1}, {-1, -1}, {0.7, -1}, {1, 0}}) {
        const NorthEast aboard_m{corner.north * ship.length_m / 2, corner.east * ship.beam_m / 2};
        hull.points_m.push_back(state.position_m + aboard_m.rotated(state.heading_rad));
      }
      sketch.lines.push_back(std::move(hull));
      sketch.keys.emplace_back(ship.name, "#555");
    }
    for (const NorthEast place_m : near_misses_m_) sketch.dots.push_back({place_m, miss_style});
    if (near_misses_ > 0) sketch.keys.emplace_back("near miss", "#e00");
  }

private:
  using Pair = std::pair<std::size_t, std::size_t>;

  world::Ship::State state_of(const world::Ship& ship) const {
    return ship.state_at(to_seconds(context_.scheduler.elapsed()));
  }

  void judge(const std::string& figure, Pair pair, double distance_m, double limit_m, NorthEast place_m) {
    double& least_m = least_m_.try_emplace(figure, distance_m).first->second;
    least_m = std::min(least_m, distance_m);
    // One meeting is one near miss, however often it wavers across the limit.
    if (distance_m > 1.2 * limit_m) too_near_.erase(pair);
    if (distance_m >= limit_m || !too_near_.insert(pair).second) return;
    constexpr int most_drawn = 100;
    if (++near_misses_ <= most_drawn) near_misses_m_.push_back(place_m);
  }

  void report_position(const ShipSetup& setup, Duration delay, Random losses) {
    context_.scheduler.after(delay, [this, &setup, losses]() mutable {
      for (SimulatedVessel& vessel : context_.fleet) {
        if (setup.is_heard_by(vessel.name()) && losses.uniform() >= setup.loss)
          vessel.deck().ais.hear_position(setup.ship, state_of(setup.ship));
      }
      report_position(setup, from_seconds(setup.report_interval_s), losses);
    });
  }

  void report_voyage(const ShipSetup& setup, Duration delay) {
    context_.scheduler.after(delay, [this, &setup] {
      for (SimulatedVessel& vessel : context_.fleet) {
        if (setup.is_heard_by(vessel.name()) && setup.loss < 1) vessel.deck().ais.hear_voyage(setup.ship);
      }
      report_voyage(setup, voyage_report_period);
    });
  }

  ElementContext context_;
  std::vector<ShipSetup> ships_;
  std::vector<SimulatedVessel*> boats_;
  Figures least_m_;
  std::set<Pair> too_near_;
  int near_misses_ = 0;
  std::vector<NorthEast> near_misses_m_;
};

}  // namespace

ElementKind traffic_kind() {
  return {.named_sections = {"Ship"},
          .figures = {"near_misses", "least_boat_distance_m", "least_ship_distance_m"},
          .read = [](const Config& config, const Scenario& scenario) -> ElementMaker {
            return [ships = read_ships(config, scenario)](const ElementContext& context) {
              return std::make_unique<Traffic>(context, ships);
            };
          }};
}

}  // namespace lutra::scenario
