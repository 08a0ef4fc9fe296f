#pragma once

#include <filesystem>
#include <optional>

#include "platform/descriptor.hpp"
#include "runtime/arming_port.hpp"

/// @file The two sides of the interlock between arming and `lutra fleet push`. They are the kernel's locks on the empty
/// file `db/VESSEL/Arming.lock`, so they need no network, and end with the process that holds them.

namespace lutra::platform {

inline constexpr const char* arming_lock_name = "Arming.lock";

/// The running vessel's side. If the file cannot be made, the boat can still be armed, and its state is unknown.
class ArmingLock final : public ArmingInterlock {
public:
  ArmingLock() = default;
  explicit ArmingLock(const std::filesystem::path& db_folder) { open_in(db_folder); }

  /// Makes the folder and the lock's file. Call it before the vessel starts.
  void open_in(const std::filesystem::path& db_folder);

  bool take() override;
  void release() override;

private:
  std::optional<Descriptor> file_;
  bool is_taken_ = false;
};

/// What the process that runs from a folder is doing.
enum class VesselState {
  stopped,
  disarmed,
  armed,
  unknown,  ///< It runs without an ArmingLock, as release 0.1 does.
};

/// Changes nothing.
VesselState vessel_state(const std::filesystem::path& db_folder);

/// The other side. While it lives and holds, no vessel that runs from the folder, now or later, can be armed.
class ArmingBar {
public:
  /// @throws Error if the file cannot be made or opened.
  explicit ArmingBar(const std::filesystem::path& db_folder);

  /// False if the vessel was armed first.
  bool holds() const { return holds_; }

private:
  Descriptor file_;
  bool holds_;
};

}  // namespace lutra::platform
