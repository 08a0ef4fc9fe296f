#include "scenario/simulated_vessel.hpp"
#include "world/terrain.hpp"

namespace lutra::scenario {
namespace {

// Works out how much the chart's land blocks the radio between each pair of vessels, as they move.
class RadioShadows final : public Element {
public:
  RadioShadows(const ElementContext& context, world::Terrain terrain) : terrain_{std::move(terrain)} {
    for (SimulatedVessel& vessel : context.fleet) antennas_.push_back({&vessel});
  }

  void sample() override {
    constexpr double least_move_m = 10;
    for (Antenna& antenna : antennas_) {
      const world::Truth truth = antenna.vessel->boat().truth();
      if (antenna.place_m && (truth.motion.position_m - *antenna.place_m).length() < least_move_m) continue;
      antenna.place_m = truth.motion.position_m;
      antenna.position = truth.position();
      for (const Antenna& other : antennas_) {
        if (&other != &antenna && other.place_m)
          antenna.vessel->set_shadow(*other.vessel, terrain_.radio_loss(antenna.position, other.position));
      }
    }
  }

  Figures figures() const override { return {}; }

private:
  struct Antenna {
    SimulatedVessel* vessel;
    std::optional<NorthEast> place_m;  // When its shadows were last worked out.
    Position position;
  };

  world::Terrain terrain_;
  std::vector<Antenna> antennas_;
};

}  // namespace

ElementKind radio_shadows_kind() {
  return {.read = [](const Config& /*config*/, const Scenario& scenario) -> ElementMaker {
    if (!scenario.sea_bed || scenario.vessels.size() < 2) return {};
    return [terrain = world::Terrain{scenario.sea_bed->chart()}](const ElementContext& context) {
      return std::make_unique<RadioShadows>(context, terrain);
    };
  }};
}

}  // namespace lutra::scenario
