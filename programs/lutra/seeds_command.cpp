#include <algorithm>
#include <charconv>
#include <csignal>
#include <map>
#include <set>
#include <thread>

#include <nlohmann/json.hpp>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/csv.hpp"
#include "base/text_file.hpp"
#include "commands.hpp"
#include "scenario/run.hpp"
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

std::vector<Outcome> parse_seeds(std::string_view text) {
  constexpr std::uint64_t max_seeds = 10000;
  const auto number = [&](std::string_view digits) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
    if (error != std::errc{} || end != digits.end()) throw InputError{"--seeds: '{}' is not such as 1..20", text};
    return value;
  };
  const std::size_t dots = text.find("..");
  const std::uint64_t first = number(text.substr(0, dots));
  const std::uint64_t last = dots == std::string_view::npos ? first : number(text.substr(dots + 2));
  if (last < first || last - first >= max_seeds)
    throw InputError{"--seeds: '{}' must rise, and hold at most {} seeds", text, max_seeds};
  std::vector<Outcome> outcomes(last - first + 1);
  for (std::size_t i = 0; i < outcomes.size(); ++i) outcomes[i].seed = first + i;
  return outcomes;
}

// Each seed has a process of its own, so that runs share nothing and a crash costs only one.
class Runs {
public:
  Runs(const scenario::Scenario& scenario, const SimFlags& flags, fs::path out)
      : scenario_{scenario}, flags_{flags}, out_{std::move(out)} {}

  void run(std::vector<Outcome>& outcomes) {
    const std::size_t jobs = flags_.jobs > 0 ? flags_.jobs : std::max(1U, std::thread::hardware_concurrency());
    for (Outcome& outcome : outcomes) {
      if (running_.size() == jobs) await_one();
      start(outcome);
    }
    while (!running_.empty()) await_one();
  }

private:
  fs::path folder_of(const Outcome& outcome) const { return out_ / fmt::format("seed-{}", outcome.seed); }

  void start(Outcome& outcome) {
    std::fflush(nullptr);
    const pid_t child = fork();
    if (child < 0) throw Error{"cannot start a process: {}", std::generic_category().message(errno)};
    if (child > 0) {
      running_[child] = &outcome;
      return;
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    try {
      scenario::run(scenario_, {.seed = outcome.seed, .out = folder_of(outcome), .overrides = flags_.overrides});
    } catch (const std::exception& error) {
      fmt::print(stderr, "lutra: seed {}: {}\n", outcome.seed, error.what());
      _exit(exit_bad_input);
    }
    _exit(exit_yes);
  }

  void await_one() {
    int status = 0;
    const auto child = running_.find(wait(&status));
    if (child == running_.end()) throw Error{"a run was lost: {}", std::generic_category().message(errno)};
    Outcome& outcome = *child->second;
    running_.erase(child);
    if (WIFEXITED(status) && WEXITSTATUS(status) != exit_yes) throw InputError{"the other seeds are not run"};
    if (WIFSIGNALED(status)) {
      outcome.problem = fmt::format("ended by signal {}", WTERMSIG(status));
    } else {
      const auto report = nlohmann::json::parse(read_file(folder_of(outcome) / "report.json"));
      for (const auto& [name, value] : report.at("figures").items()) {
        if (value.is_number()) outcome.figures[name] = value.get<double>();
      }
      for (const auto& verdict : report.at("expectations")) outcome.met.push_back(verdict.at("passed").get<bool>());
    }
    fmt::print(stderr, "seed {}: {} {}\n", outcome.seed, outcome.passed() ? "ok" : "FAIL", outcome.problem);
  }

  const scenario::Scenario& scenario_;
  const SimFlags& flags_;
  fs::path out_;
  std::map<pid_t, Outcome*> running_;
};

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

// The first column is to the left, and the others to the right.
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
  std::vector<Outcome> outcomes = parse_seeds(flags.seeds);
  const SearchPath path = search_path(flags.folder);
  const scenario::Scenario scenario = scenario::read_scenario(path.scenario(flags.scenario), path);
  const fs::path out = flags.out.empty() ? fs::path{"sim-out"} / scenario.name : fs::path{flags.out};
  if (!scenario.description.empty()) fmt::print(stderr, "{}\n", scenario.description);
  storage::make_folders(out);
  Runs{scenario, flags, out}.run(outcomes);

  storage::replace_file(out / "seeds.csv", as_bytes(as_csv(outcomes)));
  if (!scenario.expectations.empty()) print_seeds(outcomes, scenario.expectations);
  print_spreads(outcomes, scenario.expectations);
  const auto passed = std::ranges::count_if(outcomes, &Outcome::passed);
  fmt::print("{}: {} of {} seeds met all expectations\nFigures: {}\n", scenario.name, passed, outcomes.size(),
             (out / "seeds.csv").string());
  return passed == std::ssize(outcomes) ? exit_yes : exit_no;
}

}  // namespace lutra::cli
