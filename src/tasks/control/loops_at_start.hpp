#pragma once

#include "imc/msg/vehicle_state.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// Tells a controller that has restarted under way that its loops are on. ControlLoops is sent only once, so this reads
/// the first VehicleState instead.
class LoopsAtStart {
public:
  LoopsAtStart(Task* task, std::uint32_t mask, std::function<void()> on_found)
      : subscription_{task->subscribe({imc::VehicleState::message_id},
                                      [this, task, mask, on_found = std::move(on_found)](const imc::Message& message) {
                                        const auto* vehicle = message.body.as<imc::VehicleState>();
                                        task->retarget(subscription_, {});
                                        if (vehicle != nullptr && (vehicle->control_loops & mask) != 0) on_found();
                                      })} {}

private:
  SubscriptionId subscription_;
};

}  // namespace lutra
