#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/time.hpp"
#include "imc/message.hpp"

namespace lutra::health {

/// Keeps a vessel's latest statistics, ratings and failsafes, and writes them in Prometheus's text format.
class Metrics {
public:
  static constexpr std::string_view content_type = "text/plain; version=0.0.4; charset=utf-8";

  static std::vector<std::uint16_t> types();

  void hear(const imc::Any& body, Instant now);

  /// What has not been renewed for two of its windows is left out.
  std::string text(Instant now) const;

private:
  std::map<std::pair<std::uint16_t, double>, std::pair<imc::Any, Instant>> latest_;
};

}  // namespace lutra::health
