#pragma once

#include <string_view>

namespace lutra {

/// Keeps arming and a change of the computer's set-up apart: whichever comes second is refused. Only a real process has
/// this port. Its calls never wait.
class ArmingInterlock {
public:
  static constexpr std::string_view port_name = "arming interlock";

  virtual ~ArmingInterlock() = default;

  /// Call it before arming. False while the set-up is being changed.
  virtual bool take() = 0;

  /// Call it when the boat is disarmed, and not about to be armed.
  virtual void release() = 0;
};

}  // namespace lutra
