#include "imc/msg/teleoperation.hpp"

#include "imc/msg/control_loops.hpp"
#include "imc/msg/teleoperation_done.hpp"
#include "kit/maneuver_task.hpp"

namespace lutra {
namespace {

struct ByHand final : mission::Maneuver {
  mission::Order update(const mission::Situation& /*situation*/) override {
    return is_done ? mission::Order::done() : mission::Order{};
  }
  bool needs_position() const override { return false; }

  bool is_done = false;
};

class Teleoperation final : public kit::ManeuverTask {
public:
  explicit Teleoperation(Context& context) : ManeuverTask{context, {imc::Teleoperation::message_id}} {
    subscribe<imc::TeleoperationDone>([this](const auto&) {
      if (auto* by_hand = dynamic_cast<ByHand*>(maneuver())) by_hand->is_done = true;
      update();
    });
  }

private:
  std::unique_ptr<mission::Maneuver> make(const imc::Any& /*message*/) override {
    publish(imc::ControlLoops{imc::ControlLoops::Enable::enable, imc::CLoopsMask::teleoperation});
    return std::make_unique<ByHand>();
  }
};
LUTRA_TASK(Teleoperation, "Maneuver.Teleoperation",
           "Carries out Teleoperation: hands the boat to the gamepad until TeleoperationDone.");

}  // namespace
}  // namespace lutra
