#include <fmt/format.h>

#include "scenario/promises/boat_judge.hpp"
#include "scenario/promises/disk_judge.hpp"
#include "scenario/promises/moment_recorder.hpp"
#include "scenario/promises/pair_judge.hpp"

namespace lutra::scenario {
namespace {

std::string figure_of(std::string_view promise) { return fmt::format("broken_{}", promise); }

Names figure_names() {
  Names names{"promises_broken", "promises_waived"};
  for (const std::string_view promise : promise_names) names.push_back(figure_of(promise));
  return names;
}

// Checks the promises for every boat of the fleet.
class Promises final : public Element {
public:
  explicit Promises(const ElementContext& context) : scheduler_{context.scheduler} {
    for (SimulatedVessel& vessel : context.fleet) {
      if (!vessel.is_boat()) continue;
      Boat& boat = boats_.emplace_back(vessel, context, rulings_);
      for (Boat& other : boats_) {
        if (&other != &boat) pairs_.push_back({&other, &boat, {other.name, boat.name, rulings_}});
      }
    }
  }

  void sample() override {
    for (Boat& boat : boats_) {
      boat.now = &boat.recorder.look();
      boat.judge.judge(*boat.now);
      boat.disk_judge.judge(scheduler_.elapsed());
    }
    for (Pair& pair : pairs_) pair.judge.judge(*pair.one->now, *pair.other->now);
  }

  Figures figures() const override {
    Figures all;
    for (const std::string& name : figure_names()) all[name] = 0;
    for (const Ruling& ruling : rulings_.all()) {
      ++all[ruling.is_broken ? "promises_broken" : "promises_waived"];
      if (ruling.is_broken) ++all[figure_of(name_of(ruling.promise))];
    }
    return all;
  }

  std::vector<Ruling> rulings() const override { return rulings_.all(); }

private:
  struct Boat {
    Boat(SimulatedVessel& vessel, const ElementContext& context, Rulings& rulings)
        : name{vessel.name()},
          recorder{vessel, context.scheduler, context.scenario.origin},
          judge{name,
                [&vessel, origin = context.scenario.origin](NorthEast place_m) {
                  return vessel.boat().room_m(displaced(origin, place_m));
                },
                rulings},
          disk_judge{vessel, rulings} {}

    std::string name;
    MomentRecorder recorder;
    BoatJudge judge;
    DiskJudge disk_judge;
    const Moment* now = nullptr;
  };

  struct Pair {
    const Boat* one;
    const Boat* other;
    PairJudge judge;
  };

  const world::Scheduler& scheduler_;
  Rulings rulings_;
  std::list<Boat> boats_;
  std::vector<Pair> pairs_;
};

}  // namespace

ElementKind promises_kind() {
  return {.figures = figure_names(), .read = [](const Config& /*config*/, const Scenario& scenario) -> ElementMaker {
            const auto is_of_promises = [](const Expectation& each) { return contains(figure_names(), each.figure); };
            if (std::ranges::none_of(scenario.expectations, is_of_promises)) return {};
            return [](const ElementContext& context) { return std::make_unique<Promises>(context); };
          }};
}

}  // namespace lutra::scenario
