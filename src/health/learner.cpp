#include "health/learner.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "imc/reflection.hpp"

namespace lutra::health {
namespace {

constexpr std::size_t max_paths = 20000;
constexpr std::size_t max_drafted = 1500;

// The lowest upper limits to draft, since lower ones would trip on noise. Other quantities get no upper limit.
const std::map<std::string, double>& lowest_ceilings() {
  static const std::map<std::string, double> all{
      {"cpu_percent", 10}, {"longest_step_s", 0.2}, {"queue_depth", 100},        {"memory_mib", 50},
      {"errors_per_s", 1}, {"drops_per_s", 0},      {"written_bytes_per_s", 1e6}};
  return all;
}

std::string name_for(const std::string& path) {
  std::string name;
  for (const char letter : to_lower(path)) {
    const bool is_plain = (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9');
    if (is_plain || !name.ends_with('_')) name += is_plain ? letter : '_';
  }
  return "learned " + name;
}

}  // namespace

void Learner::hear(const imc::Any& body) {
  const std::string subject = subject_path(body);
  for (const imc::Statistic& value : values_of(body)) {
    const std::string path =
        fmt::format("{}/{}", subject, quantity_names().at(static_cast<std::size_t>(value.quantity)));
    if (!std::isfinite(value.mean + value.maximum) || (seen_.size() == max_paths && !seen_.contains(path))) continue;
    Seen& seen = seen_[path];
    seen.least = std::min<double>(seen.least, value.mean);
    seen.most = std::max<double>(seen.most, value.mean);
    seen.peak = std::max<double>(seen.peak, value.maximum);
    seen.window_s += imc::number_in(body, "window").value_or(0);
  }
}

void Learner::hear_field(const std::string& path, double value, double time_s) {
  if (!std::isfinite(value) || (fields_.size() == max_paths && !fields_.contains(path))) return;
  Seen& seen = fields_[path];
  seen.least = std::min(seen.least, value);
  seen.most = std::max(seen.most, value);
  // A longer gap means that the clock was set or the boat was off.
  const double gap_s = time_s - std::exchange(seen.last_time_s, time_s);
  if (gap_s < 600) seen.longest_gap_s = std::max(seen.longest_gap_s, gap_s);
}

double Learner::flows_watched_s() const {
  double longest_s = 0;
  for (const auto& [path, seen] : seen_) {
    if (path.starts_with("publication/")) longest_s = std::max(longest_s, seen.window_s);
  }
  return longest_s;
}

std::string Learner::range_of(const std::string& path, const Seen& seen, double margin) const {
  const std::string quantity = path.substr(path.rfind('/') + 1);
  if (quantity == "temperature_c") return fmt::format("at most {:.0f}", seen.peak + 10 * (margin - 1));
  if (path.starts_with("publication/") && quantity == "rate_hz") {
    // Only a publication that was steady through the whole run gets a lower limit on its rate.
    const std::string period_path = path.substr(0, path.rfind('/')) + "/period_s";
    const bool is_steady = seen.least >= 0.9 && seen.window_s > 0.99 * flows_watched_s() &&
                           seen_.contains(period_path) && seen_.at(period_path).peak < 3 &&
                           seen.least * seen_.at(period_path).most > 0.85;
    const double most = std::ceil(margin * std::max(seen.peak, 1.0));
    return is_steady ? fmt::format("from {:.2g} to {}, over 10", seen.least / margin, most)
                     : fmt::format("at most {}, over 10", most);
  }
  if (!lowest_ceilings().contains(quantity) || path.starts_with("host/core ")) return {};
  return fmt::format("at most {:.3g}, over 10", std::max(margin * seen.peak, lowest_ceilings().at(quantity)));
}

std::string Learner::draft(double margin) const {
  std::string text =
      "# Drafted by `lutra health learn`. Read it through: the run may not have met all that is normal.\n"
      "[Health Specifications]\n";
  std::set<std::string> names;
  const auto add = [&](std::string path, const std::string& range) {
    // These characters would end the .ini value or be read as a pattern. The wildcard `?` matches them instead.
    std::ranges::replace_if(
        path, [](char letter) { return std::string_view{"#;|,$[]"}.find(letter) != std::string_view::npos; }, '?');
    if (!range.empty() && names.size() < max_drafted && names.insert(name_for(path)).second)
      text += fmt::format("{} = {}, {}\n", name_for(path), one_line(path), range);
  };
  for (const auto& [path, seen] : fields_) {
    const double room = (margin - 1) * std::max({(seen.most - seen.least) / 2, 0.1 * std::abs(seen.most), 0.1});
    add(path, fmt::format("from {:.4g} to {:.4g}, stale {:.0f}", seen.least - room, seen.most + room,
                          std::max(5.0, 3 * seen.longest_gap_s)));
  }
  for (const auto& [path, seen] : seen_) add(path, range_of(path, seen, margin));
  return text + "\n[Health Rule unlike the good run]\nWhen = learned * is faulty\nHold = 5\n";
}

}  // namespace lutra::health
