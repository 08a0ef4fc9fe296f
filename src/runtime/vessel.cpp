#include "runtime/vessel.hpp"

#include <algorithm>
#include <set>

#include "runtime/detection_recorder.hpp"
#include "runtime/dune_names.hpp"
#include "runtime/live_changes.hpp"
#include "runtime/saved_parameters.hpp"
#include "runtime/task_board.hpp"
#include "runtime/task_memory.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

constexpr std::string_view daemon_section = "Daemon";
constexpr std::string_view supervisor_section = "Supervisors.Vehicle";
constexpr std::string_view failsafes_section = "Supervisors.Failsafes";
constexpr std::string_view monitor_task = "Monitors.Entities";
constexpr std::string_view logger_task = "Transports.Logging";

// DUNE's hull models are accepted and unused: the simulator has the Otter built in.
bool is_task_section(std::string_view name) {
  return name != "General" && name != "Profiles" && name != "IMC Addresses" && name != daemon_section &&
         !name.starts_with("VSIM/");
}

std::string_view task_of(std::string_view section) { return section.substr(0, section.find('/')); }

// Only a starting vessel sets damaged files aside. Commands that merely read its files leave them in place.
void set_damage_aside(const VesselInfo& vessel, Context& log_book) {
  const std::filesystem::path file = vessel.saved_parameters_file();
  if (!has_damaged_parameters(vessel.config, file)) return;
  std::string report;
  const auto problem = storage::attempt([&] { report = set_damaged_parameters_aside(vessel.config, file); });
  if (problem || !report.empty()) log_book.log(LogLevel::warning, problem.value_or(report));
}

}  // namespace

Vessel::Vessel(VesselInfo info, Executor& executor, Ports ports, const Random& seeds, Console console,
               const Names& only)
    : parts_{std::move(info), executor, std::move(ports), seeds, std::move(console)},
      findings_{parts_.info.config.findings} {
  parts_.ports.provide(std::make_shared<DetectionRecorder>(parts_));
  parts_.ports.provide(make_task_board(parts_, hosts_));
  parts_.ports.provide(std::make_shared<TaskMemory>());
  parts_.ports.provide(std::make_shared<LiveChanges>());
  for (const std::string& section : only) add_task(section, {});
  if (only.empty()) {
    add_task(std::string{daemon_section}, {});
    for (const Section& section : parts_.info.config.sections()) {
      if (is_task_section(section.name) && is_enabled(section)) add_task(section.name, section.place);
    }
    add_failsafes();
    check_general_keys();
    check_watched_entities();
  }
  std::set<std::string> told;
  for (const Finding& finding : findings_) told.insert(finding.text);
  for (const auto& host : hosts_) {
    for (const Finding& finding : host->findings()) {
      // Several tasks may complain of the same [General] key.
      if (told.insert(finding.text).second) findings_.push_back(finding);
    }
  }
  std::ranges::copy(find_clashes(claims()), std::back_inserter(findings_));
}

std::vector<ResourceClaim> Vessel::claims() const {
  std::vector<ResourceClaim> all;
  for (const auto& host : hosts_) std::ranges::copy(host->claims(), std::back_inserter(all));
  return all;
}

bool Vessel::is_enabled(const Section& section) {
  const auto warn = [&](const Place& place, const std::string& text) {
    findings_.push_back({Finding::Severity::warning, place, fmt::format("[{}] {}", section.name, text)});
  };
  const Setting* enabled = section.find("Enabled");
  if (enabled == nullptr) {
    if (section.name == failsafes_section) return false;
    const Names names = task_names();
    if (contains(names, task_of(section.name))) {
      warn(section.place, "never runs, since it has no 'Enabled'; write 'Enabled = Never' if that is meant");
    } else {
      Names known = names;
      known.insert(known.end(), {"General", "Profiles", "IMC Addresses"});
      // Only a near miss of a known name is warned of, since any other section may hold values for $(Section, Key).
      if (const auto hint = suggestion(task_of(section.name), known); !hint.empty())
        warn(section.place, "is no task" + hint);
    }
    return false;
  }
  Names known = parts_.info.declared_profiles;
  known.insert(known.end(), {"Always", "Never"});
  bool is_selected = false;
  for (const std::string& profile : split(enabled->value)) {
    if (!contains(known, profile))
      warn(enabled->place, fmt::format("'{}' is no profile{}", profile, suggestion(profile, known)));
    is_selected = is_selected || profile == "Always" || contains(parts_.info.profiles, profile);
  }
  return is_selected;
}

void Vessel::add_task(const std::string& section, const Place& place) {
  if (const TaskKind* kind = find_task_kind(task_of(section))) {
    hosts_.push_back(std::make_unique<TaskHost>(parts_, *kind, section));
  } else if (const auto skipped = skipped_dune_task(task_of(section))) {
    findings_.push_back({skipped->severity, place, fmt::format("[{}] is skipped: {}", section, skipped->why)});
    if (skipped->severity == Finding::Severity::note) skipped_.push_back(findings_.back().text);
  } else {
    findings_.push_back(
        {Finding::Severity::warning, place,
         fmt::format("[{}] is no task of this build{}", section, suggestion(task_of(section), task_names()))});
  }
}

// Every vessel that can turn a propeller gets the failsafes, even if its file comes from DUNE and does not name them.
void Vessel::add_failsafes() {
  const auto runs = [&](std::string_view task) {
    return std::ranges::any_of(hosts_, [&](const auto& host) { return host->task_name() == task; });
  };
  if (!runs(supervisor_section) || runs(failsafes_section)) return;
  if (const Section* section = parts_.info.config.find(failsafes_section);
      section != nullptr && section->find("Enabled") != nullptr) {
    findings_.push_back({Finding::Severity::note, section->place,
                         fmt::format("[{}] runs wherever [{}] does; to switch a row off, set its action to off",
                                     failsafes_section, supervisor_section)});
  }
  add_task(std::string{failsafes_section}, {});
}

void Vessel::check_general_keys() {
  const Section* general = parts_.info.config.find("General");
  if (general == nullptr) return;
  // A key is known if any task could read it, also one that this profile leaves out.
  VesselParts scratch{{.declared_profiles = parts_.info.declared_profiles}, parts_.executor, {}, Random{0}};
  std::vector<std::unique_ptr<TaskHost>> all;
  Names known{"Vehicle"};
  for (const TaskKind& kind : task_kinds()) {
    for (const ParameterBase* parameter :
         all.emplace_back(std::make_unique<TaskHost>(scratch, kind, kind.names[0]))->parameters().all()) {
      if (parameter->info.lookup == Lookup::general) known.push_back(parameter->info.name);
    }
  }
  for (const Setting& setting : general->settings) {
    const auto reads_it = [&](const auto& host) { return host->parameters().reads(Lookup::general, setting.key); };
    if (setting.key == "Vehicle" || std::ranges::any_of(all, reads_it)) continue;
    if (const auto idle = idle_general_key(setting.key)) {
      findings_.push_back({Finding::Severity::note, setting.place,
                           fmt::format("[General] '{}' has no effect: {}", setting.key, *idle)});
    } else {
      findings_.push_back({Finding::Severity::warning, setting.place,
                           fmt::format("[General] has no key '{}'{}", setting.key, suggestion(setting.key, known))});
    }
  }
}

// A watched entity that never reports keeps the boat from ever being ready.
void Vessel::check_watched_entities() {
  for (const auto& host : hosts_) {
    const ParameterBase* watched =
        host->task_name() == monitor_task ? host->parameters().find("Default Monitoring") : nullptr;
    const Section* section = parts_.info.config.find(host->section());
    if (watched == nullptr || section == nullptr) continue;
    for (const std::string& label : split(watched->text())) {
      if (parts_.entities.find(label)) continue;
      for (const Setting& setting : section->settings) {
        if (!setting.key.starts_with(watched->info.name) || !contains(split(setting.value), label)) continue;
        findings_.push_back(
            {Finding::Severity::warning, setting.place,
             fmt::format("[{}] '{}' names {}, which no task has, so no plan will start{}", section->name, setting.key,
                         label, suggestion(label, parts_.entities.labels()))});
      }
    }
  }
}

void Vessel::throw_errors() const {
  Names errors;
  for (const Finding& finding : findings_) {
    if (finding.severity == Finding::Severity::error) errors.push_back(finding.place.describe(finding.text));
  }
  if (!errors.empty()) throw InputError{"{}", join(errors, "\n")};
}

void Vessel::start() {
  throw_errors();
  for (const auto& host : hosts_) host->connect();
  for (const Finding& finding : findings_) {
    if (finding.severity != Finding::Severity::warning || hosts_.empty()) continue;
    hosts_.front()->log(LogLevel::warning, finding.place.describe(finding.text));
  }
  for (const std::string& text : hosts_.empty() ? Names{} : skipped_) hosts_.front()->log(LogLevel::info, text);
  if (!hosts_.empty()) set_damage_aside(parts_.info, *hosts_.front());
  const auto is_logger = [](const auto& host) { return host->task_name() == logger_task; };
  parts_.ports.get<DetectionRecorder>().start(std::ranges::any_of(hosts_, is_logger));
  for (const auto& host : hosts_) host->runner().start();
}

Names Vessel::stop(Duration patience) {
  Names hung;
  // Each phase has its own share, so that a task that hangs cannot keep the log from being closed.
  Instant deadline = parts_.executor.now();
  for (const StopPhase phase : {StopPhase::first, StopPhase::normal, StopPhase::last}) {
    deadline += patience / 3;
    for (const auto& host : hosts_) {
      if (host->stop_phase() == phase) host->runner().stop();
    }
    for (const auto& host : hosts_) {
      if (host->stop_phase() == phase && !host->runner().wait_until_stopped(deadline)) hung.push_back(host->section());
    }
  }
  if (!parts_.ports.get<DetectionRecorder>().stop(deadline + DetectionRecorder::patience))
    hung.emplace_back(DetectionRecorder::port_name);
  return hung;
}

}  // namespace lutra
