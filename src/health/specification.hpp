#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "config/config.hpp"
#include "imc/message_type.hpp"

namespace lutra::health {

/// The range that a statistic or a message's field should keep to.
struct Specification {
  enum class Measure { mean, deviation, maximum };

  std::string name;  ///< In lower case.
  std::string path;  ///< A pattern.
  double least = -HUGE_VAL;
  double most = HUGE_VAL;
  Measure measure = Measure::mean;
  std::size_t over_s = 1;
  double stale_s = 5;

  /// For a message's field.
  const imc::MessageType* type = nullptr;
  const imc::Field* field = nullptr;
  bool is_of_other_system = false;
};

/// Reads `[Health Specifications]`. @throws InputError naming the file, line and cause.
std::vector<Specification> read_specifications(const Config& config);

/// The labels that the configuration's tasks have, whether or not they are enabled.
Names configured_labels(const Config& config);

/// Whether its path could match that of a connection.
bool may_rate_connections(const Specification& specification);

}  // namespace lutra::health
