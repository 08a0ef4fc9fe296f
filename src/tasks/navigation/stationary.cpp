#include "imc/msg/estimated_state.hpp"
#include "runtime/task.hpp"

namespace lutra {
namespace {

class Stationary final : public Task {
public:
  explicit Stationary(Context& context) : Task{context} {
    every(1s, [this] { tell(); });
  }

  void on_start() override { tell(); }

private:
  void tell() {
    if (place_->empty()) return report_fault("no Position is set");
    const Position position = parse_position(*place_);
    publish(imc::EstimatedState{.lat = position.lat_rad, .lon = position.lon_rad});
    report_ok();
  }

  Parameter<std::string> place_{
      this, "Position", {.about = "LAT, LON in degrees", .for_operators = true, .check = [](const std::string& text) {
                           if (!text.empty()) parse_position(text);
                         }}};
};
LUTRA_TASK(Stationary, "Navigation.Stationary", "Tells where a shore station or a moored node is.");

}  // namespace
}  // namespace lutra
