#pragma once

#include <list>

#include "devices/torqeedo.hpp"
#include "imc/msg/power_channel_control.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// The Torqeedo board's outputs: their keys, the messages that switch and report them, and what each should be.
class PowerChannels {
public:
  /// @param send returns whether the frame left.
  PowerChannels(Task* task, std::function<bool(const CanFrame&)> send);

  /// The board may have forgotten its outputs, so all are ordered again.
  void order_all();

  /// Sends the orders that have not left yet.
  void flush();

  void hear(std::size_t rail, std::uint32_t output_bits);

  void switch_motors_off();

private:
  struct Channel {
    Channel(Task* task, const std::string& board_label);

    std::string label;
    Parameter<std::string> name;
    Parameter<int> initial_state;
    devices::torqeedo::Output output;
    std::optional<bool> wanted;
    std::optional<bool> reported;
    bool is_pending = false;
    TimerId timer{};
  };

  devices::torqeedo::Addressing addressing() const;
  void obey(Channel& channel, const imc::PowerChannelControl& order);
  void set(Channel& channel, bool is_on);
  void tell(const Channel& channel, const Sending& sending);

  Task& task_;
  std::function<bool(const CanFrame&)> send_;
  Parameter<std::string> addressing_;
  std::list<Channel> channels_;
};

}  // namespace lutra
