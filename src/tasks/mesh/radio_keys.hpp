#pragma once

#include "runtime/network_port.hpp"
#include "runtime/radio_port.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// The keys that choose a task's packet radio and set it up. Declare it as a member of the task.
class RadioKeys {
public:
  explicit RadioKeys(Task* task);

  /// With the vessel's id for its address. It must live as long as the task. @throws Error
  std::unique_ptr<Radio> open(RadioEvents events) const;

private:
  Task& task_;
  Parameter<std::string> kind_;
  Parameter<std::string> spi_device_;
  Parameter<std::string> gpio_chip_;
  Parameter<int> enable_pin_;
  Parameter<int> channel_;
  Parameter<int> power_dbm_;
  Parameter<int> port_;
  Parameter<Names> interfaces_;
  Parameter<Names> addresses_;
};

/// Frames in UDP datagrams, acknowledged like a radio's. Those for everyone go to `addresses`, or else to the broadcast
/// address of each interface.
std::unique_ptr<Radio> open_udp_radio(Task& task, const Binding& binding, const Names& addresses, RadioEvents events);

}  // namespace lutra
