#pragma once

#include "control/speed_table.hpp"
#include "runtime/network_port.hpp"
#include "runtime/task.hpp"

/// @file Keys of [General] that tasks of several families read. Declare them as members of a task.

namespace lutra::kit {

/// The `Speed Conversion` lists.
class SpeedKeys {
public:
  /// @throws InputError if the lists do not make a table.
  explicit SpeedKeys(Task* task);

  control::SpeedTable table() const { return {actuation_, rpm_, mps_, power_w_}; }

private:
  Parameter<Numbers> actuation_;
  Parameter<Numbers> rpm_;
  Parameter<Numbers> mps_;
  Parameter<Numbers> power_w_;
};

/// `Battery Packs`.
class BatteryKey {
public:
  explicit BatteryKey(Task* task);

  double capacity_wh() const;

private:
  Parameter<int> packs_;
};

/// The file that a key names, relative to the .ini file that it stands in; empty if the key is.
std::filesystem::path named_file(const Config& config, std::string_view section, std::string_view key);

/// For a key that lists ADDRESS:PORT. @throws InputError
void check_endpoints(const Names& endpoints);

/// `Network Interfaces`, which keeps unauthenticated services off networks that are not trusted.
class InterfacesKey {
public:
  explicit InterfacesKey(Task* task);

  const Names& names() const { return names_; }
  Binding binding(int port, int ports_to_try = 1) const { return {port, ports_to_try, names_}; }

private:
  Parameter<Names> names_;
};

}  // namespace lutra::kit
