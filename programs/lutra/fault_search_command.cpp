#include <map>
#include <set>

#include <nlohmann/json.hpp>

#include "base/csv.hpp"
#include "base/text_file.hpp"
#include "commands.hpp"
#include "scenario/fault_search.hpp"
#include "seed_runs.hpp"
#include "storage/file.hpp"

namespace lutra::cli {
namespace {

namespace fs = std::filesystem;

// Where one seed's files go.
struct Files {
  Files(const fs::path& out, std::uint64_t seed)
      : run{out / fmt::format("seed-{}", seed)},
        drawn{run / "drawn.ini"},
        smallest{out / fmt::format("seed-{}.ini", seed)} {}

  // Removes the folder only if scenario::run() has marked it as a simulation's.
  void remove() const {
    if (!fs::exists(run / ".simulated")) return;
    fs::remove_all(run);
    fs::remove(smallest);
  }

  fs::path run;
  fs::path drawn;
  fs::path smallest;
};

std::optional<scenario::Ruling> first_breach(const scenario::Report& report, std::optional<scenario::Promise> promise) {
  for (const scenario::Ruling& ruling : report.rulings) {
    if (ruling.is_broken && ruling.promise == promise.value_or(ruling.promise)) return ruling;
  }
  return std::nullopt;
}

void try_seed(const scenario::FaultSearch& search, std::uint64_t seed, const Files& files, bool shrinks) {
  files.remove();
  scenario::Trial trial = search.draw(seed);
  const auto breach = first_breach(search.run(trial, seed, files.drawn, files.run), {});
  if (!breach) return;
  if (shrinks) {
    const fs::path scratch = files.run / "shrinking";
    trial = scenario::shrink(trial, breach->time_s, [&](const scenario::Trial& smaller) -> std::optional<double> {
      try {
        const auto again = first_breach(search.run(smaller, seed, scratch / "trial.ini", scratch), breach->promise);
        return again ? std::optional{again->time_s} : std::nullopt;
      } catch (const InputError&) {
        return std::nullopt;  // It ends before something that the scenario names.
      }
    });
    fs::remove_all(scratch);
  }
  storage::replace_file(files.smallest, as_bytes(search.text_of(trial, seed)));
}

// Counts the outcomes, and tells of each failure as it comes.
class Tally {
public:
  // Returns whether the seed kept its promises.
  bool add(std::uint64_t seed, const Files& files, const std::string& crash) {
    std::set<std::string> broken;
    std::set<std::string> waived;
    std::string first_waiver;
    if (crash.empty()) {
      const auto report = nlohmann::json::parse(read_file(files.run / "report.json"));
      for (const auto& ruling : report.at("promises")) {
        const bool is_broken = ruling.at("broken").get<bool>();
        (is_broken ? broken : waived).insert(ruling.at("promise").get<std::string>());
        const auto text = ruling.at("text").get<std::string>();
        if (is_broken) fmt::print("seed {}: {}\n", seed, text);
        if (!is_broken && first_waiver.empty()) first_waiver = text;
      }
    } else {
      fmt::print("seed {}: {}\n", seed, crash);
    }
    const bool has_passed = crash.empty() && broken.empty();
    if (has_passed) {
      files.remove();
    } else {
      fmt::print("  lutra sim {} --seed {}\n", (crash.empty() ? files.smallest : files.drawn).string(), seed);
      ++failed_;
    }
    for (const std::string& promise : broken) ++broken_[promise];
    for (const std::string& promise : waived) ++waived_[promise];
    held_to_all_ += waived.empty() ? 1 : 0;
    rows_[seed] = fmt::format("{},{:d},{},{},{}\n", seed, has_passed, join(Names{broken.begin(), broken.end()}, " "),
                              join(Names{waived.begin(), waived.end()}, " "), csv_text(first_waiver));
    return has_passed;
  }

  std::size_t count() const { return rows_.size(); }
  bool has_passed() const { return failed_ == 0; }

  std::string csv() const {
    std::string text = "seed,passed,broken,waived,first_waiver\n";
    for (const auto& [seed, row] : rows_) text += row;
    return text;
  }

  void print(const std::string& name) {
    fmt::print("\n{:<12}{:>8}{:>8}\n", "promise", "broken", "waived");
    for (const std::string_view promise : scenario::promise_names)
      fmt::print("{:<12}{:>8}{:>8}\n", promise, broken_[std::string{promise}], waived_[std::string{promise}]);
    fmt::print("\n{}: {} of {} cases broke no promise; {:.0f} % were held to all ten\n", name, count() - failed_,
               count(), std::floor(100.0 * static_cast<double>(held_to_all_) / static_cast<double>(count())));
  }

private:
  std::map<std::uint64_t, std::string> rows_;
  std::map<std::string, int> broken_;
  std::map<std::string, int> waived_;
  std::size_t failed_ = 0;
  std::size_t held_to_all_ = 0;
};

}  // namespace

int search_faults(const SimFlags& flags) {
  const std::vector<std::uint64_t> seeds = flags.seeds.empty() ? std::vector{flags.seed} : parse_seeds(flags.seeds);
  const SearchPath path = search_path(flags.folder);
  const scenario::FaultSearch search{path.scenario(flags.scenario), path, flags.overrides};
  const std::string& name = search.scenario().name;
  const fs::path out = flags.out.empty() ? fs::path{"sim-out"} / name : fs::path{flags.out};
  storage::make_folders(out);
  Tally tally;
  run_seeds(
      seeds, flags.jobs, [&](std::uint64_t seed) { try_seed(search, seed, {out, seed}, !flags.skips_shrinking); },
      [&](std::uint64_t seed, const std::string& crash) {
        constexpr std::size_t progress_step = 50;
        const bool has_passed = tally.add(seed, {out, seed}, crash);
        if (tally.count() % progress_step == 0) fmt::print(stderr, "{} of {} cases\n", tally.count(), seeds.size());
        return has_passed || !flags.stops_at_first;
      });
  storage::replace_file(out / "promises.csv", as_bytes(tally.csv()));
  tally.print(name);
  fmt::print("Cases: {}\n", (out / "promises.csv").string());
  return tally.has_passed() ? exit_yes : exit_no;
}

}  // namespace lutra::cli
