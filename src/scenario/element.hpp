#pragma once

#include <functional>
#include <list>
#include <memory>

#include "base/random.hpp"
#include "config/config.hpp"
#include "scenario/promises/rulings.hpp"
#include "scenario/score.hpp"
#include "world/scheduler.hpp"

namespace lutra::scenario {

class SimulatedVessel;
struct Scenario;

/// What an element may use while it runs. All but the seeds outlive it.
struct ElementContext {
  world::Scheduler& scheduler;
  const Scenario& scenario;
  std::list<SimulatedVessel>& fleet;  ///< Built, but not yet started.
  Random seeds;
};

/// An element's part of the picture, in metres from the scenario's origin. Styles are SVG attributes.
struct Sketch {
  struct Line {
    std::vector<NorthEast> points_m;
    std::string style;
    bool sets_view = true;  ///< If false, the picture need not show all of it.
  };

  struct Dot {
    NorthEast at_m;
    std::string style;
  };

  std::vector<Line> lines;
  std::vector<Dot> dots;
  std::vector<std::pair<std::string, std::string>> keys;  ///< The legend: each text with its colour.
};

/// Something in a run besides the vessels, such as fish or ships. It knows the truth, and scores the fleet by it.
class Element {
public:
  /// A row of truth.csv.
  struct Whereabouts {
    std::string name;
    Position position;
    double depth_m = 0;
  };

  virtual ~Element() = default;

  /// Called five times in each simulated second.
  virtual void sample() {}

  /// Called each second.
  virtual std::vector<Whereabouts> whereabouts() { return {}; }

  /// Figures for the whole fleet. They replace the first vessel's figures of the same names.
  virtual Figures figures() const = 0;

  virtual std::vector<Ruling> rulings() const { return {}; }
  virtual void draw(Sketch& /*sketch*/) const {}
};

/// Makes an element for a run. It may return null if this fleet does not need it.
using ElementMaker = std::function<std::unique_ptr<Element>(const ElementContext&)>;

/// How a kind of element is written in a scenario file.
struct ElementKind {
  Names sections;        ///< Such as "Sound", for `[Sound]`.
  Names named_sections;  ///< Such as "Fish", for `[Fish TAG]`.
  Names figures;

  /// The figures that are named after its sections, such as `200.tracked_share`. May be empty.
  std::function<Names(const Config&)> figures_of_each;

  /// Reads its sections, after the scenario's general keys and vessels have been read. Returns an empty function if the
  /// scenario does not use the element. @throws InputError
  std::function<ElementMaker(const Config&, const Scenario&)> read;
};

ElementKind crew_kind();
ElementKind faults_kind();
ElementKind fish_kind();
ElementKind memory_kind();
ElementKind mesh_kind();
ElementKind promises_kind();
ElementKind radio_shadows_kind();
ElementKind traffic_kind();
ElementKind zones_kind();

}  // namespace lutra::scenario
