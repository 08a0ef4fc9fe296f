#include <nlohmann/json.hpp>
#include <unistd.h>

#include "base/output_name.hpp"
#include "commands.hpp"
#include "imc/codec.hpp"
#include "imc/json.hpp"
#include "logs/log_book.hpp"
#include "logs/log_writer.hpp"
#include "platform/linux_web.hpp"
#include "platform/stop_signals.hpp"
#include "platform/threaded_executor.hpp"
#include "scenario/replay.hpp"
#include "scenario/run.hpp"
#include "scenario/viewer_station.hpp"
#include "storage/durability.hpp"
#include "storage/scratch_folder.hpp"

namespace lutra::cli {
namespace {

namespace fs = std::filesystem;

// Holds virtual time to a speed, and lets Ctrl-C end a run cleanly.
class Pace {
public:
  explicit Pace(const std::string& speed) : speed_{speed == "max" ? HUGE_VAL : to_number(speed).value_or(0)} {
    if (speed_ <= 0) throw InputError{"--speed: '{}' is neither max nor a number above zero", speed};
  }

  bool goes_on(Duration elapsed) {
    constexpr double longest_catching_up_s = 0.25;
    const double speed = real_s() < real_time_until_s_ ? std::min(speed_, 1.0) : speed_;
    due_s_ = std::max(due_s_, real_s() - longest_catching_up_s) +
             to_seconds(elapsed - std::exchange(elapsed_, elapsed)) / speed;
    was_interrupted_ = was_interrupted_ || signals_.wait_for(from_seconds(due_s_ - real_s()));
    return !was_interrupted_;
  }

  // Nobody can steer a boat that goes twenty times as fast.
  void keep_real_time_awhile() {
    if (real_s() >= real_time_until_s_) due_s_ = real_s();
    real_time_until_s_ = real_s() + 3;
  }

  double real_s() const { return to_seconds(clock_.now() - started_at_); }
  bool was_interrupted() const { return was_interrupted_; }

private:
  double speed_;
  platform::StopSignals signals_;
  platform::ThreadedExecutor clock_;
  Instant started_at_ = clock_.now();
  Duration elapsed_{};
  double due_s_ = 0;
  double real_time_until_s_ = 0;
  bool was_interrupted_ = false;
};

// Lines of news, and on a terminal a bar below them.
class Progress {
public:
  void say(Duration elapsed, const std::string& text) const {
    fmt::print(stderr, "{}{:>8.1f} s  {}\n", wipe(), to_seconds(elapsed), text);
  }

  void show(Duration elapsed, Duration total, double real_s) {
    if (!is_terminal_ || real_s < shown_at_s_ + 0.1) return;
    shown_at_s_ = real_s;
    const auto filled = static_cast<std::size_t>(30 * elapsed / total);
    fmt::print(stderr, "{}[{:<30}] {:.0f} of {:.0f} s", wipe(), std::string(filled, '#'), to_seconds(elapsed),
               to_seconds(total));
  }

  const char* wipe() const { return is_terminal_ ? "\r\x1B[K" : ""; }

private:
  bool is_terminal_ = isatty(STDERR_FILENO) != 0;
  double shown_at_s_ = 0;
};

void print_summary(const scenario::Report& report, const scenario::Scenario& scenario, const fs::path& out) {
  for (const scenario::Ruling& ruling : report.rulings) fmt::print("{}\n", ruling.describe());
  for (const auto& [expectation, value, holds] : report.verdicts) {
    fmt::print("{:<5} {} = {} ({})\n", holds ? "ok" : "FAIL", expectation.figure,
               value ? fmt::format("{:.4g}", *value) : "not measured", expectation.bound);
  }
  for (const scenario::VesselSetup& vessel : scenario.vessels) {
    if (std::filesystem::exists(out / vessel.request.name) && scenario.vessels.size() < 10)
      fmt::print("Logs:    {}\n", (out / vessel.request.name).string());
  }
  fmt::print("Picture: {}\nReport:  {}\n", (out / "tracks.svg").string(), (out / "report.json").string());
}

// The tasks that a replay runs. The log takes the place of sensors, simulators and transports.
Names computing_tasks(const VesselRequest& request) {
  platform::ThreadedExecutor executor;
  const Vessel vessel{load_vessel(request), executor, {}, Random{0}};
  Names sections;
  for (const auto& task : vessel.tasks()) {
    const std::string family = split(task->section(), "./").front();
    const bool keeps_clock = task->section().find(".Clock") != std::string::npos;
    if (!keeps_clock && !contains(Names{"Daemon", "Sensors", "Actuators", "Simulators", "Transports"}, family))
      sections.push_back(task->section());
  }
  return sections;
}

}  // namespace

int simulate(const SimFlags& flags) {
  const SearchPath path = search_path(flags.folder);
  scenario::Scenario scenario = scenario::read_scenario(path.scenario(flags.scenario), path);
  if (flags.is_served) scenario::add_viewer_station(scenario, flags.overrides, path);
  Pace pace{!flags.speed.empty() ? flags.speed : flags.is_served ? "1" : "max"};
  Progress progress;
  scenario::RunOptions options{
      .seed = flags.seed,
      .out = flags.out.empty() ? fs::path{"sim-out"} / scenario.name : fs::path{flags.out},
      .overrides = flags.overrides,
      .on_second =
          [&](Duration elapsed) {
            progress.show(elapsed, scenario.duration, pace.real_s());
            return pace.goes_on(elapsed);
          },
      .on_event = [&](Duration elapsed, const scenario::Event& event) { progress.say(elapsed, event.label); },
      .on_log =
          [&](Duration elapsed, const std::string& vessel, const imc::LogBookEntry& entry) {
            if (flags.is_verbose || entry.type != LogLevel::info)
              progress.say(elapsed, fmt::format("{} [{}] {}", vessel, entry.context, entry.text));
          }};
  if (flags.is_served) {
    const auto web = std::make_shared<platform::LinuxWeb>(platform::LinuxWeb::Owner::simulation);
    options.live.emplace().ports.provide<Web>(web);
    options.live->on_moment = [&pace, web](Duration elapsed) {
      pace.goes_on(elapsed);
      web->deliver_waiting();
    };
    options.live->on_steering = [&pace] { pace.keep_real_time_awhile(); };
  }
  if (!scenario.description.empty()) fmt::print(stderr, "{}\n", scenario.description);
  storage::give_up_durability();
  const scenario::Report report = scenario::run(scenario, options);

  fmt::print(stderr, "{}", progress.wipe());
  fmt::print("{}, seed {}: {} s simulated in {:.2f} s{}\n", scenario.name, flags.seed, report.simulated_s,
             pace.real_s(), pace.was_interrupted() ? ", then interrupted" : "");
  print_summary(report, scenario, options.out);
  return report.passed() && !pace.was_interrupted() ? exit_yes : exit_no;
}

int replay(const ReplayFlags& flags) {
  require_folder_name(flags.out);
  if (!flags.out.empty() && fs::exists(flags.out) && !fs::is_empty(flags.out))
    throw InputError{"--out: {} is not empty", flags.out};
  // The tasks get a disk of their own, so that a replay can never change the real plans or logs.
  const storage::ScratchFolder disk;
  VesselFlags vessel = flags.vessel;
  vessel.data = disk.path().string();
  Pace pace{flags.speed};
  scenario::ReplayOptions options{
      .log = flags.log, .vessel = vessel.request(), .tasks = flags.tasks, .types = flags.types};
  options.vessel.is_confined = true;
  if (options.tasks.empty()) options.tasks = computing_tasks(options.vessel);
  options.on_second = [&](Duration elapsed) { return pace.goes_on(elapsed); };
  options.console = [](const imc::LogBookEntry& entry) { fmt::print(stderr, "{}\n", logs::format_entry(entry)); };

  logs::LogWriter writer{flags.out, logs::Compression::gzip, load_vessel(options.vessel).config.print()};
  Bytes packets;
  const auto write = [&] {
    const std::string problem = writer.write({{"", std::exchange(packets, {})}}).problem;
    if (!problem.empty()) throw Error{"{}", problem};
  };
  options.on_message = [&](const imc::Message& message, bool was_fed) {
    constexpr std::size_t batch_bytes = 1 << 20;
    if (!flags.out.empty()) imc::encode(message, packets);
    if (packets.size() > batch_bytes) write();
    if (flags.out.empty() && !was_fed) fmt::print("{}\n", imc::to_line(imc::to_json(message)));
  };
  const scenario::ReplayOutcome outcome = scenario::replay(options);
  if (!flags.out.empty()) write();

  for (const std::string& warning : outcome.warnings) fmt::print(stderr, "warning: {}\n", warning);
  fmt::print(stderr, "Replayed {:.0f} s: {} messages fed, {} published.\n", outcome.replayed_s, outcome.fed,
             outcome.published);
  return pace.was_interrupted() || outcome.fed == 0 ? exit_no : exit_yes;
}

}  // namespace lutra::cli
