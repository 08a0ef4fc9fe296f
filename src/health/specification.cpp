#include "health/specification.hpp"

#include <algorithm>

#include "config/value.hpp"
#include "health/pattern.hpp"
#include "health/statistics.hpp"
#include "imc/schema.hpp"

namespace lutra::health {
namespace {

constexpr std::size_t max_specifications = 2000;
constexpr double longest_average_s = 600;

const Names& quantities_of(std::string_view scope) {
  static const Names of_host = split(
      "cpu_percent, temperature_c, throttled, under_voltage, memory_mib, memory_percent, received_bytes_per_s, "
      "sent_bytes_per_s, errors_per_s, read_bytes_per_s, written_bytes_per_s, busy_percent, free_mib");
  static const Names of_process = split("cpu_percent, memory_mib, read_bytes_per_s, written_bytes_per_s");
  static const Names of_task =
      split("cpu_percent, busy_percent, longest_step_s, silence_s, queue_depth, drops_per_s, restarts, down");
  static const Names of_publication = split("rate_hz, bytes_per_s, period_s");
  static const Names of_connection = split("rate_hz, bytes_per_s, period_s, age_s, loss_percent");
  if (scope == "host") return of_host;
  if (scope == "process") return of_process;
  return scope == "task" ? of_task : scope == "publication" ? of_publication : of_connection;
}

void require_one_of(const std::string& word, const Names& known) {
  const std::string hint = suggestion(word, known);
  if (!contains(known, word))
    throw hint.empty() ? InputError{"'{}' is none of {}", word, join(known)}
                       : InputError{"'{}' is unknown{}", word, hint};
}

void read_field(Specification& specification, const Names& pieces, const Config& config) {
  const Names halves = split(pieces.back(), ".");
  if (halves.size() != 2) throw InputError{"a field's path is like field/LABEL/Voltage.value"};
  specification.type = &imc::Schema::built_in().get(halves[0]);
  Names numbers;
  for (const imc::Field& field : specification.type->fields) {
    if (imc::is_number(field.type)) numbers.emplace_back(field.name);
  }
  require_one_of(halves[1], numbers);
  specification.field = specification.type->field(halves[1]);
  specification.is_of_other_system = !config.value("IMC Addresses", pieces[1]).empty();
}

void read_path(Specification& specification, const std::string& path, const Config& config) {
  const Names pieces = split(path, "/");
  if (pieces.size() < 3) throw InputError{"'{}' is not a path like task/Autopilot/cpu_percent", path};
  Names scopes = scope_names();
  scopes.emplace_back("field");
  require_one_of(pieces[0], scopes);
  specification.path = join(pieces, "/");
  if (pieces[0] == "field") return read_field(specification, pieces, config);
  require_one_of(pieces.back(), quantities_of(pieces[0]));

  const std::string subject = join(std::span{pieces}.subspan(1, pieces.size() - 2), "/");
  if (is_pattern(subject)) return;
  if (pieces[0] == "process") require_one_of(subject, {"lutra"});
  if (const Names labels = configured_labels(config); pieces[0] == "task" && !contains(labels, subject))
    throw InputError{"no task has the label '{}'{}", subject, suggestion(subject, labels)};
  const auto is_type = [](const std::string& piece) {
    return piece.starts_with('#') || imc::Schema::built_in().find(piece) != nullptr;
  };
  if ((pieces[0] == "publication" || pieces[0] == "connection") && std::ranges::none_of(pieces, is_type))
    throw InputError{"'{}' names no type of message{}", subject,
                     suggestion(pieces[2], imc::Schema::built_in().names())};
}

void read_option(Specification& specification, const std::string& option) {
  const Names words = split(to_lower(option), " \t");
  const auto number = [&](std::size_t place) { return parse_value<double>(words[place]); };
  const Names measures{"mean", "deviation", "maximum"};
  if (words.size() == 3 && words[0] == "at" && (words[1] == "most" || words[1] == "least")) {
    (words[1] == "most" ? specification.most : specification.least) = number(2);
  } else if (words.size() == 4 && words[0] == "from" && words[2] == "to") {
    specification.least = number(1);
    specification.most = number(3);
  } else if (words.size() == 2 && words[0] == "over" && number(1) >= 1 && number(1) <= longest_average_s) {
    specification.over_s = static_cast<std::size_t>(std::lround(number(1)));
  } else if (words.size() == 2 && words[0] == "stale" && number(1) >= 1) {
    specification.stale_s = number(1);
  } else if (words.size() == 1 && contains(measures, words[0])) {
    specification.measure =
        static_cast<Specification::Measure>(std::ranges::find(measures, words[0]) - measures.begin());
  } else {
    throw InputError{
        "'{}' is none of: at most X, at least X, from X to Y, mean, deviation, maximum, over 1 to {}, "
        "stale 1 or more",
        option, longest_average_s};
  }
}

Specification read_one(const Setting& setting, const Config& config) {
  const Names words = split(to_lower(setting.key), " \t");
  for (const char* reserved : {"and", "or", "not", "is"}) {
    if (contains(words, reserved) || setting.key.find_first_of("()*?") != std::string::npos)
      throw InputError{"a rule could not name it: leave out brackets, * and ?, and the words and, or, not and is"};
  }
  const Names items = split(setting.value);
  Specification specification{join(words, " ")};
  read_path(specification, items.at(0), config);
  for (const std::string& option : std::span{items}.subspan(1)) read_option(specification, option);
  if (std::isinf(specification.least) && std::isinf(specification.most))
    throw InputError{"it needs a range after a comma, such as 'at most 80'"};
  if (specification.least > specification.most) throw InputError{"its range is empty"};
  return specification;
}

}  // namespace

Names configured_labels(const Config& config) {
  Names labels{"Daemon"};
  for (const Section& section : config.sections()) {
    if (section.find("Enabled") == nullptr) continue;
    labels.push_back(section.value("Entity Label").empty() ? section.name : section.value("Entity Label"));
  }
  return labels;
}

std::vector<Specification> read_specifications(const Config& config) {
  std::vector<Specification> all;
  const Section* section = config.find("Health Specifications");
  if (section == nullptr) return all;
  for (const Setting& setting : section->settings) {
    if (split(setting.value).empty()) continue;
    if (all.size() == max_specifications)
      throw InputError{setting.place, "there are at most {} specifications", max_specifications};
    Specification one = at_place(setting.place, setting.key, [&] { return read_one(setting, config); });
    if (std::ranges::count(all, one.name, &Specification::name) > 0)
      throw InputError{setting.place, "'{}' differs from another only in letter case or spaces", setting.key};
    all.push_back(std::move(one));
  }
  return all;
}

bool may_rate_connections(const Specification& specification) {
  const std::string_view path = specification.path;
  return std::string_view{"connection"}.starts_with(path.substr(0, path.find_first_of("/*?[")));
}

}  // namespace lutra::health
