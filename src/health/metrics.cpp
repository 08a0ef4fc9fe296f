#include "health/metrics.hpp"

#include <array>

#include <fmt/format.h>

#include "health/statistics.hpp"
#include "imc/msg/connection_statistics.hpp"
#include "imc/msg/failsafe.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/health_rating.hpp"
#include "imc/msg/health_summary.hpp"
#include "imc/msg/statistics.hpp"
#include "imc/reflection.hpp"

namespace lutra::health {
namespace {

constexpr std::size_t max_kept = 4096;

std::string label(std::string_view name, std::string_view value) {
  std::string text = fmt::format("{}=\"", name);
  for (const char letter : one_line(value))
    text += letter == '"' || letter == '\\' ? std::string{'\\', letter} : std::string{letter};
  return text + '"';
}

// Prometheus wants base units, spelt out.
std::pair<std::string, double> in_base_unit(const std::string& quantity) {
  struct Unit {
    std::string_view ours;
    std::string_view theirs;
    double factor;
  };
  constexpr std::array<Unit, 6> units{{{"_percent", "_ratio", 0.01},
                                       {"_mib", "_bytes", 1 << 20},
                                       {"_per_s", "_per_second", 1},
                                       {"_s", "_seconds", 1},
                                       {"_c", "_celsius", 1},
                                       {"_hz", "_hertz", 1}}};
  for (const Unit& unit : units) {
    if (quantity.ends_with(unit.ours))
      return {quantity.substr(0, quantity.size() - unit.ours.size()) + std::string{unit.theirs}, unit.factor};
  }
  return {quantity, 1};
}

// Collects the lines by metric, since Prometheus wants each metric's lines together and without duplicates.
class Page {
public:
  void add(const std::string& name, std::string_view help, const std::string& labels, double value) {
    Metric& metric = metrics_["lutra_" + name];
    metric.help = help;
    if (std::isfinite(value)) metric.values[labels.empty() ? "" : '{' + labels + '}'] = value;
  }

  void add_statistics(const imc::Any& body, std::string_view scope, const std::string& labels) {
    for (const imc::Statistic& value : values_of(body)) {
      const auto [quantity, factor] = in_base_unit(quantity_names().at(static_cast<std::size_t>(value.quantity)));
      for (const auto& [measure, number] :
           {std::pair{"mean", value.mean}, {"deviation", value.deviation}, {"maximum", value.maximum}}) {
        add(fmt::format("{}_{}", scope, quantity), "Over the last window.",
            fmt::format("{},{}", labels, label("measure", measure)), number * factor);
      }
    }
  }

  void add(const imc::HealthSummary& summary) {
    add("specifications", "How many there are.", "", summary.specifications);
    add("specifications_normal", "How many of them are rated normal.", "", summary.normal);
    add("rule_requests", "Rules that wait for an operator.", "", static_cast<double>(summary.requests.size()));
    for (const imc::Any& row : summary.ratings) {
      const auto* rating = row.as<imc::HealthRating>();
      if (rating == nullptr) continue;
      add("rating", "1 for each value that is not rated normal.",
          join(Names{label("specification", rating->specification), label("path", rating->path),
                     label("rating", imc::value_name(row, "rating"))},
               ","),
          1);
    }
  }

  void add(const imc::FailsafeState& state) {
    add("way_home_meters", "The length of the way home.", "", state.way_home);
    add("charge_needed_ratio", "The charge for that way and the reserve.", "", state.needed / 100);
    for (const imc::Any& item : state.rows) {
      if (const auto* row = item.as<imc::Failsafe>())
        add("failsafe_tripped", "1 while it has tripped.", label("name", row->name),
            row->state != imc::Failsafe::State::clear ? 1 : 0);
    }
  }

  std::string text() const {
    std::string all;
    for (const auto& [name, metric] : metrics_) {
      all += fmt::format("# HELP {0} {1}\n# TYPE {0} gauge\n", name, metric.help);
      for (const auto& [labels, value] : metric.values) all += fmt::format("{}{} {:.7g}\n", name, labels, value);
    }
    return all;
  }

private:
  struct Metric {
    std::string_view help;
    std::map<std::string, double> values;
  };
  std::map<std::string, Metric> metrics_;
};

}  // namespace

std::vector<std::uint16_t> Metrics::types() {
  return {imc::Statistics::message_id, imc::ConnectionStatistics::message_id, imc::HealthSummary::message_id,
          imc::FailsafeState::message_id};
}

void Metrics::hear(const imc::Any& body, Instant now) {
  const std::pair key{body.id(), imc::key_of(body)};
  const double lifetime_s = 2 * imc::number_in(body, "window").value_or(600) + 10;
  if (latest_.size() < max_kept || latest_.contains(key)) latest_[key] = {body, now + from_seconds(lifetime_s)};
}

std::string Metrics::text(Instant now) const {
  Page page;
  page.add("up", "1 while the program runs.", "", 1);
  for (const auto& [key, kept] : latest_) {
    const imc::Any& body = kept.first;
    if (now > kept.second) continue;
    if (const auto* summary = body.as<imc::HealthSummary>()) page.add(*summary);
    if (const auto* state = body.as<imc::FailsafeState>()) page.add(*state);
    if (const auto* part = body.as<imc::Statistics>())
      page.add_statistics(body, imc::value_name(body, "scope"), label("subject", part->subject));
    if (const auto* flow = body.as<imc::ConnectionStatistics>()) {
      Names labels{label("publisher", flow->publisher), label("type", flow->type)};
      if (!flow->subscriber.empty()) labels.push_back(label("subscriber", flow->subscriber));
      page.add_statistics(body, flow->subscriber.empty() ? "publication" : "connection", join(labels, ","));
    }
  }
  return page.text();
}

}  // namespace lutra::health
