#pragma once

#include "runtime/claim.hpp"

namespace lutra {

/// The key that says which controller is behind a CAN interface. It claims the interface and that controller's pins.
/// Declare it after `interface`.
class CanControllerKey {
public:
  CanControllerKey(Task* task, const Parameter<std::string>& interface)
      : controller_{task,
                    "CAN Port - Controller",
                    {.initial = "Strato Pi",
                     .about = "What is behind can0. The Strato Pi's takes /dev/spidev0.0 and GPIO 8, 24 and 25",
                     .choices = "Strato Pi, Other",
                     .change = Change::never}} {
    claim(*task, resource::can_interface(interface, *controller_ == "Strato Pi"), interface);
  }

private:
  Parameter<std::string> controller_;
};

}  // namespace lutra
