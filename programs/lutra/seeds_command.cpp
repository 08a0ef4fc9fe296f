#include <algorithm>
#include <set>

#include <nlohmann/json.hpp>

#include "base/csv.hpp"
#include "base/text_file.hpp"
#include "commands.hpp"
#include "scenario/run.hpp"
#include "seed_runs.hpp"
#include "storage/file.hpp"

namespace lutra::cli {
namespace {

namespace fs = std::filesystem;

struct Outcome {
  std::uint64_t seed = 0;
  std::string problem;  // Why there is no report.
  scenario::Figures figures;
  std::vector<bool> met;  // For each expectation.

  bool passed() const { return problem.empty() && std::ranges::count(met, false) == 0; }
};

Outcome read_outcome(std::uint64_t seed, const fs::path& folder) {
  Outcome outcome{seed};
  const auto report = nlohmann::json::parse(read_file(folder / "report.json"));
  for (const auto& [name, value] : report.at("figures").items()) {
    if (value.is_number()) outcome.figures[name] = value.get<double>();
  }
  for (const auto& verdict : report.at("expectations")) outcome.met.push_back(verdict.at("passed").get<bool>());
  return outcome;
}

std::vector<Outcome> run_all(const scenario::Scenario& scenario, const std::vector<std::uint64_t>& seeds,
                             const SimFlags& flags, const fs::path& out) {
  const auto folder_of = [&](std::uint64_t seed) { return out / fmt::format("seed-{}", seed); };
  std::vector<Outcome> outcomes(seeds.size());
  run_seeds(
      seeds, flags.jobs,
      [&](std::uint64_t seed) {
        scenario::run(scenario, {.seed = seed, .out = folder_of(seed), .overrides = flags.overrides});
      },
      [&](std::uint64_t seed, const std::string& crash) {
        Outcome& outcome = outcomes[seed - seeds.front()];
        outcome = crash.empty() ? read_outcome(seed, folder_of(seed)) : Outcome{seed, crash};
        fmt::print(stderr, "seed {}: {} {}\n", seed, outcome.passed() ? "ok" : "FAIL", crash);
        return true;
      });
  return outcomes;
}

std::set<std::string> figure_names(const std::vector<Outcome>& outcomes) {
  std::set<std::string> names;
  for (const Outcome& outcome : outcomes) {
    for (const auto& [name, value] : outcome.figures) names.insert(name);
  }
  return names;
}

std::string as_csv(const std::vector<Outcome>& outcomes) {
  const auto names = figure_names(outcomes);
  std::string text = "seed,passed";
  for (const std::string& name : names) text += ',' + csv_text(name);
  for (const Outcome& outcome : outcomes) {
    text += fmt::format("\n{},{:d}", outcome.seed, outcome.passed());
    for (const std::string& name : names)
      text += outcome.figures.contains(name) ? fmt::format(",{}", outcome.figures.at(name)) : ",";
  }
  return text + '\n';
}

// The first column is aligned left, and the others right.
void print_table(const std::vector<Names>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const Names& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  for (const Names& row : rows) {
    fmt::print("{:<{}}", row.front(), widths.front());
    for (std::size_t i = 1; i < row.size(); ++i) fmt::print("  {:>{}}", row[i], widths[i]);
    fmt::print("\n");
  }
  fmt::print("\n");
}

std::string shown(double value) {
  return std::abs(value) < 1e4 ? fmt::format("{:.4g}", value) : fmt::format("{:.0f}", value);
}

void print_seeds(const std::vector<Outcome>& outcomes, const std::vector<scenario::Expectation>& expectations) {
  std::vector<Names> rows{{"seed"}};
  for (const scenario::Expectation& expectation : expectations) rows.front().push_back(expectation.figure + ' ');
  for (const Outcome& outcome : outcomes) {
    Names& row = rows.emplace_back(Names{std::to_string(outcome.seed)});
    for (std::size_t i = 0; i < expectations.size(); ++i) {
      const auto figure = outcome.figures.find(expectations[i].figure);
      row.push_back((figure != outcome.figures.end() ? shown(figure->second) : "-") +
                    (outcome.problem.empty() && outcome.met[i] ? ' ' : '!'));
    }
  }
  print_table(rows);
}

Names spread_of(const std::string& figure, const std::vector<Outcome>& outcomes) {
  std::vector<double> values;
  for (const Outcome& outcome : outcomes) {
    if (outcome.figures.contains(figure)) values.push_back(outcome.figures.at(figure));
  }
  if (values.empty()) return {figure, "-", "-", "-"};
  std::ranges::sort(values);
  const double median = (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
  return {figure, shown(values.front()), shown(median), shown(values.back())};
}

// Without expectations to choose them, all figures are shown.
void print_spreads(const std::vector<Outcome>& outcomes, const std::vector<scenario::Expectation>& expectations) {
  std::vector<Names> rows{{"figure", "least", "median", "most"}};
  if (expectations.empty()) {
    for (const std::string& figure : figure_names(outcomes)) rows.push_back(spread_of(figure, outcomes));
  } else {
    rows.front().insert(rows.front().end(), {"expected", "met in"});
  }
  for (std::size_t i = 0; i < expectations.size(); ++i) {
    const auto count =
        std::ranges::count_if(outcomes, [&](const Outcome& each) { return each.problem.empty() && each.met[i]; });
    Names& row = rows.emplace_back(spread_of(expectations[i].figure, outcomes));
    row.insert(row.end(), {expectations[i].bound, fmt::format("{} of {}", count, outcomes.size())});
  }
  print_table(rows);
}

}  // namespace

int simulate_seeds(const SimFlags& flags) {
  const std::vector<std::uint64_t> seeds = parse_seeds(flags.seeds);
  const SearchPath path = search_path(flags.folder);
  const scenario::Scenario scenario = scenario::read_scenario(path.scenario(flags.scenario), path);
  const fs::path out = flags.out.empty() ? fs::path{"sim-out"} / scenario.name : fs::path{flags.out};
  if (!scenario.description.empty()) fmt::print(stderr, "{}\n", scenario.description);
  storage::make_folders(out);
  const std::vector<Outcome> outcomes = run_all(scenario, seeds, flags, out);

  storage::replace_file(out / "seeds.csv", as_bytes(as_csv(outcomes)));
  if (!scenario.expectations.empty()) print_seeds(outcomes, scenario.expectations);
  print_spreads(outcomes, scenario.expectations);
  const auto passed = std::ranges::count_if(outcomes, &Outcome::passed);
  fmt::print("{}: {} of {} seeds met all expectations\nFigures: {}\n", scenario.name, passed, outcomes.size(),
             (out / "seeds.csv").string());
  return passed == std::ssize(outcomes) ? exit_yes : exit_no;
}

}  // namespace lutra::cli
