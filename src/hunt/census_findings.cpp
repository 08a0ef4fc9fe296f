#include "hunt/census_findings.hpp"

#include <algorithm>
#include <cmath>

namespace lutra::hunt {
namespace {

constexpr double sharp_sigma_m = 10;
constexpr int enough_fixes = 4;

// A vague ping cannot vouch for a sharp one, since both fit a place that is tens of metres off.
int weight_of_fix(double sigma_m) { return sigma_m <= sharp_sigma_m ? 2 : 1; }

}  // namespace

bool is_settled(const imc::CensusFinding& finding, double since_s) {
  return finding.located_at >= since_s && finding.fixes >= enough_fixes;
}

bool is_given_up(const imc::CensusFinding& finding, double time_s) {
  constexpr double first_rest_s = 1800;
  return finding.failures > 0 &&
         time_s < finding.given_up_at + std::ldexp(first_rest_s, std::min(finding.failures - 1, 4));
}

imc::CensusFinding with_estimate(imc::CensusFinding finding, const imc::TagEstimate& estimate, double sent_s,
                                 double since_s) {
  // A ping is estimated again when a late detection comes, and each boat puts its time a little differently.
  constexpr double same_ping_s = 2;
  const auto time_of = [&](std::uint32_t known_s) {
    return std::abs(sent_s - known_s) <= same_ping_s ? known_s : static_cast<std::uint32_t>(std::llround(sent_s));
  };
  finding.tag = estimate.tag;
  if (time_of(finding.heard_at) >= finding.heard_at) {
    finding.heard_at = time_of(finding.heard_at);
    finding.heard_lat = static_cast<float>(estimate.lat);
    finding.heard_lon = static_cast<float>(estimate.lon);
    finding.heard_sigma = estimate.sigma;
  }
  const std::uint32_t located_at = time_of(finding.located_at);
  const double needed_m = is_settled(finding, since_s) ? sharp_sigma_m : located_sigma_m;
  if (!(estimate.sigma < needed_m) || located_at < finding.located_at) return finding;
  const int before = finding.located_at >= since_s ? finding.fixes : 0;
  const int counted = located_at == finding.located_at ? weight_of_fix(finding.sigma) : 0;
  const int gain = std::max(weight_of_fix(estimate.sigma) - counted, 0);
  finding.fixes = static_cast<std::uint8_t>(std::min(before + gain, enough_fixes));
  finding.located_at = located_at;
  finding.lat = estimate.lat;
  finding.lon = estimate.lon;
  finding.sigma = estimate.sigma;
  return finding;
}

imc::CensusFinding with_failure(imc::CensusFinding finding, double time_s, double since_s) {
  const bool is_in_a_row = finding.given_up_at >= since_s && !is_settled(finding, finding.given_up_at);
  finding.failures = static_cast<std::uint8_t>(is_in_a_row ? std::min(finding.failures + 1, 255) : 1);
  finding.given_up_at = static_cast<std::uint32_t>(time_s);
  return finding;
}

}  // namespace lutra::hunt
