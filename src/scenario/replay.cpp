#include "scenario/replay.hpp"

#include "imc/codec.hpp"
#include "imc/msg/entity_list.hpp"
#include "logs/log_reader.hpp"
#include "logs/name_book.hpp"
#include "runtime/probe.hpp"
#include "world/virtual_computer.hpp"

namespace lutra::scenario {
namespace {

constexpr std::string_view log_section = "Replay";

// A longer jump in the time stamps means that the clock was set or the vessel was off, so the replay skips it.
constexpr double longest_gap_s = 600;
constexpr double longest_lag_s = 30;

void check_choice(const ReplayOptions& options, const VesselInfo& info) {
  Names known = task_names();
  for (const Section& section : info.config.sections()) known.push_back(section.name);
  for (const std::string& task : options.tasks) {
    if (!contains(known, task) || find_task_kind(task.substr(0, task.find('/'))) == nullptr)
      throw InputError{"there is no task '{}'{}", task, suggestion(task, task_names())};
  }
  for (const std::string& type : options.types) imc::Schema::built_in().get(type);
}

// Puts logged messages on a vessel's bus as if its own entities, or the network, had just sent them.
class Feeder {
public:
  Feeder(world::VirtualComputer& computer, imc::SystemId logged_id)
      : vessel_{computer.vessel}, logged_id_{logged_id}, running_{vessel_.entities().labels()} {}

  void learn_names(const std::filesystem::path& file) {
    logs::NameBook names;
    for (logs::LogReader reader{file}; const auto frame = reader.next();) names.learn(*frame);
    for (imc::EntityId id = 0; id < imc::no_entity; ++id) {
      const std::string label = names.entity(logged_id_, id);
      is_running_.at(id) = contains(running_, label);
      const bool can_reserve = !label.empty() && label.find_first_of("=;,") == std::string::npos && !is_running_.at(id);
      entities_.at(id) = can_reserve ? vessel_.entities().reserve(label, std::string{log_section}) : imc::no_entity;
    }
    entities_.back() = imc::no_entity;
  }

  std::optional<imc::Message> adapt(const imc::Frame& frame) const {
    imc::Message message = imc::decode(frame);
    imc::Header& header = message.header;
    if (header.destination == logged_id_) header.destination = vessel_.info().id;
    if (header.source != logged_id_) {
      message.origin = {imc::no_entity - 1, imc::Role::operator_};
      return message;
    }
    // The log's entity ids differ from this vessel's, so messages that list them are left out.
    const bool numbers_entities = frame.id == imc::EntityInfo::message_id || frame.id == imc::EntityList::message_id;
    if (is_running_.at(header.source_entity) || numbers_entities) return std::nullopt;
    header.source = vessel_.info().id;
    header.source_entity = entities_.at(header.source_entity);
    return message;
  }

  bool is_from_task(const imc::Message& message) const {
    return message.origin.is_local() && message.header.source_entity < running_.size();
  }

private:
  Vessel& vessel_;
  imc::SystemId logged_id_;
  Names running_;
  std::array<imc::EntityId, 256> entities_{};
  std::array<bool, 256> is_running_{};
};

}  // namespace

ReplayOutcome replay(const ReplayOptions& options) {
  VesselInfo info = load_vessel(options.vessel);
  check_choice(options, info);
  const std::vector<std::uint16_t> types = message_ids(options.types);
  logs::LogReader reader{options.log};
  auto frame = reader.next();
  if (!frame || !std::isfinite(frame->header.time_s))
    throw InputError{Place{options.log.string()}, "it holds no messages"};
  const imc::SystemId logged_id = frame->header.source;

  world::Scheduler scheduler{frame->header.time_s};
  world::VirtualLan lan{scheduler};
  world::VirtualComputer computer{scheduler,
                                  std::move(info),
                                  {.network = lan.add_host(),
                                   .hardware = {scheduler, Random{2}},
                                   .console = options.console,
                                   .only = options.tasks}};
  Feeder feeder{computer, logged_id};
  feeder.learn_names(reader.files().front());

  ReplayOutcome outcome;
  std::optional<Probe> probe{std::in_place, computer.vessel, std::vector{imc::no_message},
                             [&](const imc::Message& message) {
                               ++(feeder.is_from_task(message) ? outcome.published : outcome.fed);
                               if (options.on_message) options.on_message(message, !feeder.is_from_task(message));
                             }};
  computer.vessel.start();
  for (const imc::EntityInfo& entity : computer.vessel.entities().all()) {
    if (options.on_message)
      options.on_message({{frame->header.time_s, computer.vessel.info().id, imc::no_system, entity.id}, entity}, true);
  }

  const auto wait = [&](Duration span) {
    const Duration end = scheduler.elapsed() + span;
    for (Duration second = scheduler.elapsed() / 1s * 1s + 1s; second <= end; second += 1s) {
      scheduler.run_until(second);
      if (options.on_second && !options.on_second(second)) return false;
    }
    scheduler.run_until(end);
    return true;
  };
  for (std::size_t log_number = 0; frame; frame = reader.next()) {
    if (std::exchange(log_number, reader.log_number()) != reader.log_number())
      feeder.learn_names(reader.files()[log_number]);
    // Other systems' clocks are not trusted to set the pace.
    const double ahead_s =
        frame->header.source == logged_id ? frame->header.time_s - computer.executor.wall_time_s() : 0;
    if (std::isfinite(ahead_s) && (ahead_s > longest_gap_s || ahead_s < -longest_lag_s)) {
      computer.executor.step_wall_clock(ahead_s);
    } else if (ahead_s > 0 && !wait(from_seconds(std::min(ahead_s, longest_gap_s)))) {
      break;
    }
    if (!types.empty() && std::ranges::find(types, frame->id) == types.end()) continue;
    if (const auto message = feeder.adapt(*frame)) computer.vessel.bus().publish(*message);
  }
  scheduler.run_for(1ms);
  computer.vessel.stop();
  probe.reset();

  outcome.replayed_s = to_seconds(scheduler.elapsed());
  outcome.warnings = reader.warnings();
  return outcome;
}

}  // namespace lutra::scenario
