#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/can_frame.hpp"
#include "devices/torqeedo_errors.hpp"
#include "imc/message.hpp"

/// @file The Otter's Torqeedo interface board, on CAN.

namespace lutra::devices::torqeedo {

inline constexpr std::size_t motor_count = 2;
inline constexpr std::size_t battery_count = 4;
inline constexpr std::size_t rail_count = 5;

/// The two known drivers disagree on some outputs.
enum class Addressing { ntnu, lsts };

struct Output {
  std::uint8_t rail = 0;
  std::uint8_t channel = 0;

  friend bool operator==(const Output&, const Output&) = default;
};

/// Every label on the board that either scheme knows, such as "H_MOT0".
const std::vector<std::string>& output_labels();

/// Empty if that scheme has no such output.
std::optional<Output> find_output(std::string_view label, Addressing addressing);

/// Whether it is H_5V by either scheme, which may feed the computer.
bool may_feed_computer(Output output);

/// Each is held from -1 to 1, and NaN is zero.
CanFrame motor_frame(double actuation_0, double actuation_1);

/// @throws Error for switching off what may feed the computer.
CanFrame output_frame(Output output, bool is_on);

/// What one frame from the board says.
struct BoardReport {
  /// A supply is the batteries of one motor, together.
  enum class Part { board, motor, supply, battery, rail };
  Part part = Part::board;
  std::size_t index = 0;
  std::vector<imc::Any> readings;
  std::optional<DriveErrors> errors;  ///< All that the part has now, if this frame tells of them.
  std::optional<std::uint32_t> output_bits;
  std::optional<std::uint32_t> uptime_s;
  std::string text;
};

/// Empty if the frame is not the board's. @throws InputError if it is too short, or names a part that there is not.
std::optional<BoardReport> read_frame(const CanFrame& frame);

}  // namespace lutra::devices::torqeedo
