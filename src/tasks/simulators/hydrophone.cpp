#include "runtime/task.hpp"
#include "study/tag.hpp"
#include "world/deck.hpp"

namespace lutra {
namespace {

class HydrophoneSimulator final : public Task {
public:
  explicit HydrophoneSimulator(Context& context) : Task{context} {
    every(period_s_, [this] {
      // Real tags do not keep step with anyone's clock.
      for (const std::string& name : *tags_)
        after(from_seconds(random().uniform(0, period_s_ / 2)), [this, name] { ping(study::parse_tag(name)); });
    });
  }

  void on_start() override { on_parameters_changed(); }

  void on_parameters_changed() override {
    world::Deck& deck = port<world::Deck>();
    deck.visit([&] {
      deck.hydrophone.serial_number = 1000000U + vessel().id;
      deck.hydrophone.firmware = firmware_;
      deck.hydrophone.drift_ppm = drift_ppm_;
      deck.hydrophone.water_c = water_c_;
    });
  }

private:
  static void check_tags(const Names& names) {
    for (const std::string& name : names) study::parse_thelma_tag(name);
  }

  void ping(const study::Tag& tag) {
    world::Deck& deck = port<world::Deck>();
    deck.visit([&] { deck.hydrophone.hear_ping({tag.number, *data_, tag.protocol.empty() ? "S256" : tag.protocol}); });
  }

  Parameter<std::string> firmware_{this,
                                   "Firmware",
                                   {.initial = "1.0.6",
                                    .about = "Which one the emulator speaks; only 1.0.6 has a pulse input",
                                    .choices = "1.0.1, 1.0.2, 1.0.6, TBR700RT"}};
  Parameter<double> drift_ppm_{
      this,
      "Clock Drift",
      {.initial = 20, .unit = "ppm", .about = "Of its clock", .min = -1000, .max = 1000, .change = Change::never}};
  Parameter<double> water_c_{
      this, "Water Temperature", {.initial = 10, .unit = "°C", .about = "What it measures", .min = -5, .max = 100}};
  Parameter<Names> tags_{this,
                         "Tags",
                         {.about = "Those that it always hears, such as R64K-40; a bare number is of S256",
                          .for_operators = true,
                          .check = check_tags}};
  Parameter<double> period_s_{
      this, "Ping Period", {.initial = 10, .unit = "s", .about = "Mean time between one tag's pings", .min = 0.5}};
  Parameter<int> data_{this, "Tag Data", {.initial = 13, .about = "What they send", .min = 0, .max = 255}};
};
LUTRA_TASK(HydrophoneSimulator, "Simulators.Hydrophone", "Sets up the emulated hydrophone, and gives it tags to hear.");

}  // namespace
}  // namespace lutra
