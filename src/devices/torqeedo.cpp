#include "devices/torqeedo.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "imc/msg/current.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/temperature.hpp"
#include "imc/msg/voltage.hpp"

namespace lutra::devices::torqeedo {
namespace {

enum Type : std::uint32_t {
  text = 0,
  rail = 3,
  outputs = 8,
  output_set = 9,
  uptime = 10,
  motor_drive = 12,
  motor_set = 13,
  battery = 14,
  battery_control = 15,
  motor_status = 16,
  identity = 21
};

constexpr std::uint32_t host_address = 0xFE;
constexpr std::uint32_t board_address = 0xAB;
constexpr double gear_ratio = 7;

CanFrame to_board(Type type, std::initializer_list<int> bytes) {
  CanFrame frame{type << 20 | host_address << 8 | board_address, static_cast<std::uint8_t>(bytes.size())};
  std::ranges::transform(bytes, frame.data.begin(), [](int byte) { return static_cast<std::uint8_t>(byte); });
  return frame;
}

class Payload {
public:
  explicit Payload(const CanFrame& frame) : frame_{frame} {}

  std::uint32_t whole(std::size_t first, std::size_t count = 1) const {
    if (first + count > std::min<std::size_t>(frame_.size, frame_.data.size()))
      throw InputError{"a frame of type {} has only {} bytes", frame_.id >> 20, frame_.size};
    std::uint32_t value = 0;
    for (std::size_t i = first + count; i > first; --i) value = value << 8 | frame_.data.at(i - 1);
    return value;
  }

  float scaled(std::size_t first, std::size_t count, double unit) const {
    return static_cast<float>(whole(first, count) * unit);
  }

  float signed_scaled(std::size_t first, std::size_t count, double unit) const {
    const std::int64_t sign = std::int64_t{1} << (8 * count - 1);
    return static_cast<float>(static_cast<double>((whole(first, count) ^ sign) - sign) * unit);
  }

  BoardReport about(BoardReport::Part part, std::size_t count, unsigned mask = 0xFF) const {
    const std::size_t index = whole(0) & mask;
    if (index >= count) throw InputError{"a frame of type {} is about part {} of {}", frame_.id >> 20, index, count};
    return {part, index};
  }

private:
  const CanFrame& frame_;
};

}  // namespace

const std::vector<std::string>& output_labels() {
  static const Names labels =
      split("H_MOT0, H_MOT1, H_AUX0, H_AUX1, H_12V0, H_12V1, H_12V2, H_12V3, H_VR0, H_VR1, H_5V");
  return labels;
}

std::optional<Output> find_output(std::string_view label, Addressing addressing) {
  const bool is_lsts = addressing == Addressing::lsts;
  if (label == "H_5V") return is_lsts ? Output{4, 0} : Output{3, 5};
  if (!contains(output_labels(), label)) return std::nullopt;
  const auto number = static_cast<std::uint8_t>(label.back() - '0');
  if (label.starts_with("H_MOT")) return Output{number, 0};
  if (label.starts_with("H_AUX")) return Output{2, number};
  if (label.starts_with("H_VR")) return Output{3, static_cast<std::uint8_t>(3 + number)};
  const int channel = number - (is_lsts ? 1 : 0);
  return channel >= 0 && channel <= 2 ? std::optional{Output{3, static_cast<std::uint8_t>(channel)}} : std::nullopt;
}

bool may_feed_computer(Output output) { return output == Output{3, 5} || output.rail == 4; }

CanFrame motor_frame(double actuation_0, double actuation_1) {
  const auto counts = [](double actuation) {
    return std::isnan(actuation) ? 0 : static_cast<int>(std::lround(1000 * std::clamp(actuation, -1.0, 1.0)));
  };
  return to_board(motor_set,
                  {counts(actuation_0), counts(actuation_0) >> 8, counts(actuation_1), counts(actuation_1) >> 8});
}

CanFrame output_frame(Output output, bool is_on) {
  if (!is_on && may_feed_computer(output)) throw Error{"H_5V is never switched off, since it may feed this computer"};
  return to_board(output_set, {output.rail, output.channel, is_on ? 1 : 0});
}

std::optional<BoardReport> read_frame(const CanFrame& frame) {
  if ((frame.id >> 8 & 0xFFF) != board_address) return std::nullopt;
  using Part = BoardReport::Part;
  const Payload data{frame};
  BoardReport report;
  switch (frame.id >> 20) {
    case rail:
      report = data.about(Part::rail, rail_count);
      report.readings = {imc::Voltage{data.scaled(1, 2, 1e-3)}, imc::Current{data.signed_scaled(3, 3, 1e-3)}};
      report.text = fmt::format("fuse {} A, flags 0x{:02X}", data.scaled(6, 1, 0.5), data.whole(7));
      break;
    case outputs:
      report = data.about(Part::rail, rail_count);
      report.output_bits = data.whole(1, 4);
      break;
    case motor_drive:
      report = data.about(Part::motor, motor_count);
      report.readings = {imc::Rpm{static_cast<std::int16_t>(std::lround(data.signed_scaled(5, 2, 1 / gear_ratio)))},
                         imc::Temperature{data.signed_scaled(3, 2, 0.1)}};
      report.text = fmt::format("{} W", data.whole(1, 2));
      break;
    case motor_status:
      report = data.about(Part::motor, motor_count);
      report.errors = motor_errors(data.whole(1, 2), data.whole(3));
      break;
    case battery:
      report = data.about(Part::battery, battery_count);
      report.readings = {imc::Temperature{data.scaled(1, 1, 1)}, imc::Voltage{data.scaled(2, 2, 0.01)},
                         imc::Current{data.scaled(4, 2, 0.1)},
                         imc::FuelLevel{std::min(data.scaled(6, 1, 1), 100.0F), 100}};
      report.errors = system_errors(data.whole(7));
      break;
    case battery_control:
      report = data.about(Part::supply, motor_count, 0x0F);
      report.errors = system_errors(data.whole(1));
      break;
    case uptime: report.uptime_s = data.whole(0, 3); break;
    case identity:
      report.text = fmt::format("maker {}, product {}, serial {}, firmware {}", data.whole(0, 2), data.whole(2, 2),
                                data.whole(4, 2), data.whole(6, 2));
      break;
    case text:
      report.text =
          trim(printable(as_text(ByteView{frame.data}.first(std::min<std::size_t>(frame.size, frame.data.size())))));
      break;
    default: break;
  }
  return report;
}

}  // namespace lutra::devices::torqeedo
