#include "scenario/simulated_vessel.hpp"

#include "imc/msg/abort.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_generation.hpp"
#include "imc/msg/remote_actions.hpp"
#include "mission/plan_templates.hpp"
#include "mission/sea_trial.hpp"

namespace lutra::scenario {
namespace {

constexpr Duration boot_time = 5s;
constexpr double build_spread = 0.25;

// The sea trial that a message starts. No other template's legs are known before the boat has routed them.
std::optional<imc::PlanSpecification> ordered_trial(const imc::Any& message, Position boat) {
  const auto* order = message.as<imc::PlanGeneration>();
  if (order == nullptr || order->cmd != imc::PlanGeneration::Cmd::execute || order->plan_id != mission::sea_trial_name)
    return std::nullopt;
  try {
    return mission::generate_plan(order->plan_id, order->params, {.own_position = boat});
  } catch (const InputError&) {
    return std::nullopt;  // The boat refuses it, and says why.
  }
}

// The Simulation profile confines the link to loopback. The virtual network is just as safe, and is needed here.
VesselInfo load_on_lan(const VesselRequest& request) {
  VesselInfo info = load_vessel(request);
  if (info.config.find("Transports.Link") != nullptr)
    info.config.section("Transports.Link")["Interfaces"].value = "eth0";
  return info;
}

}  // namespace

SimulatedVessel::SimulatedVessel(world::Scheduler& scheduler, world::VirtualLan& lan, const Scenario& scenario,
                                 VesselSetup setup, const Random& run_seeds, Vessel::Console console, Ports real_ports)
    : scheduler_{scheduler},
      setup_{std::move(setup)},
      seeds_{run_seeds.fork(setup_.request.name)},
      computer_setup_{.clock = setup_.clock,
                      .network = lan.add_host(setup_.request.name),
                      .hardware = {scheduler, seeds_.fork("hardware")},
                      .console = std::move(console),
                      .real_ports = std::move(real_ports)},
      score_{scenario.origin} {
  computer_setup_.network->radio = scenario.radio;
  computer_setup_.read_config = [this] { return load_on_lan(setup_.request).config; };
  boat().place(setup_.position);
  boat().set_sea_bed(scenario.sea_bed);
  boat().set_differences(world::Build::drawn(seeds_.fork("build"), build_spread * scenario.disagreement),
                         {run_seeds.fork("sea bed"), scenario.disagreement, scenario.shoals},
                         world::Turbulence{run_seeds.fork("weather")});
  boat().turn_to(setup_.heading_rad);
  boat().set_charge(setup_.charge);
  boat().change([&](world::Conditions& conditions) { conditions = scenario.conditions; });
  deck().computer.shut_down = [this] { stop(); };
  deck().computer.cycle_power = [this] {
    cut_power();
    scheduler_.after(boot_time, [this] { run_computer(may_run()); });
  };
  build();
  watch(DeviceScore::types(), [this](const imc::Message& message) { device_score_.hear(message); });
}

void SimulatedVessel::watch(std::vector<std::uint16_t> types, std::function<void(const imc::Message&)> observe) {
  if (computer_) probes_.push_back(std::make_unique<Probe>(computer_->vessel, types, observe));
  watchers_.emplace_back(std::move(types), std::move(observe));
}

void SimulatedVessel::end_watching() {
  probes_.clear();
  link_probe_.reset();
  watchers_.clear();
}

void SimulatedVessel::build() {
  computer_setup_.seeds = seeds_.fork(fmt::format("boot {}", ++injected_.boots));
  VesselInfo info = load_on_lan(setup_.request);
  device_score_.source = id_ = info.id;
  log_folder_ = info.log_folder;
  db_folder_ = info.db_folder;
  is_boat_ = info.config.find("Simulators.VSIM") != nullptr;
  // A station has no hull for the current to carry off.
  if (!is_boat_) boat().change([](world::Conditions& conditions) { conditions.is_snagged = true; });
  computer_ = std::make_unique<world::VirtualComputer>(scheduler_, std::move(info), computer_setup_);
  watch_link();
  for (const auto& [types, observe] : watchers_)
    probes_.push_back(std::make_unique<Probe>(computer_->vessel, types, observe));
  if (free_disk_mib_) set_free_disk_mib(*free_disk_mib_);
}

void SimulatedVessel::watch_link() {
  if (!link_score_ && boats_.empty()) return;
  link_probe_ =
      std::make_unique<Probe>(computer_->vessel, std::vector{imc::no_message}, [this](const imc::Message& message) {
        if (link_score_) link_score_->hear_aboard(message);
        for (SimulatedVessel* each : boats_) each->link_score_->hear_ashore(message);
      });
}

void SimulatedVessel::report_to(SimulatedVessel& shore) {
  shore_ = &shore;
  link_score_.emplace(scheduler_, computer_->vessel.info(), shore.computer_->vessel.info());
  shore.boats_.push_back(this);
  watch_link();
  shore.watch_link();
}

void SimulatedVessel::make_keys(const Random& seeds) const {
  const VesselInfo& info = computer_->vessel.info();
  const auto write = [&](const std::string& name, Random random) {
    link::Key key{};
    for (std::uint8_t& byte : key) byte = static_cast<std::uint8_t>(random.next());
    link::write_keys(link::usual_key_file(info.db_folder, name), {key});
  };
  for (const link::PeerSettings& peer : link::read_peers(info.config))
    write(peer.name, seeds.fork(fmt::format("{} {}", std::min(info.id, peer.id), std::max(info.id, peer.id))));
  if (runs("Transports.Mesh")) write("mesh", seeds.fork("mesh"));
}

bool SimulatedVessel::runs(const std::string& section) const {
  return std::ranges::any_of(computer_->vessel.tasks(), [&](const auto& task) { return task->section() == section; });
}

bool SimulatedVessel::is_mesh_node() const {
  return runs("Transports.Mesh") && to_lower(config().value("Transports.Mesh", "Radio")) != "udp";
}

void SimulatedVessel::publish(imc::Any body, imc::SystemId destination) {
  if (computer_)
    computer_->vessel.bus().publish({{computer_->executor.wall_time_s(), id_, destination}, std::move(body)});
}

void SimulatedVessel::send_urgent(Duration period, Duration span) {
  if (shore_ == nullptr) throw InputError{"{} has no Shore to send urgent messages to", name()};
  publish(imc::Abort{}, shore_->id_);
  const Duration pause = from_seconds(to_seconds(period) * urgent_times_.uniform(0.5, 1.5));
  if (span > pause) scheduler_.after(pause, [this, period, span = span - pause] { send_urgent(period, span); });
}

void SimulatedVessel::change_radio(const std::function<void(world::RadioConditions&)>& edit) {
  edit(computer_setup_.network->radio);
  follow_radio();
}

void SimulatedVessel::set_shadow(SimulatedVessel& other, double loss) {
  for (const auto& [from, to] : {std::pair{this, &other}, std::pair{&other, this}}) {
    from->computer_setup_.network->shadows[to->computer_setup_.network->address()] = loss;
    from->deck().transceiver.shadows[&to->deck().transceiver] = loss;
  }
  follow_radio();
}

void SimulatedVessel::follow_radio() {
  if (link_score_) link_score_->set_radio(has_radio_to(*shore_));
  for (SimulatedVessel* each : boats_) each->link_score_->set_radio(has_radio_to(*each));
}

bool SimulatedVessel::has_radio_to(const SimulatedVessel& other) const {
  const auto& shadows = computer_setup_.network->shadows;
  const auto shadow = shadows.find(other.computer_setup_.network->address());
  return has_radio() && other.has_radio() && (shadow == shadows.end() || shadow->second < 0.5);
}

bool SimulatedVessel::hears_operator() const {
  return is_linked_ && (shore_ == nullptr || (shore_->is_on() && has_radio_to(*shore_)));
}

void SimulatedVessel::stop() {
  if (computer_) computer_->vessel.stop();
  run_computer(false);
}

void SimulatedVessel::send(const imc::Any& message) {
  const auto& operators_computer = shore_ != nullptr ? shore_->computer_ : computer_;
  if (!operators_computer || !is_linked_) return;
  const auto* control = message.as<imc::PlanControl>();
  const auto* plan = control != nullptr ? control->arg.as<imc::PlanSpecification>() : nullptr;
  if (plan != nullptr && control->op == imc::PlanControl::Op::start) score_.follow(*plan);
  if (const auto trial = ordered_trial(message, boat().truth().position())) score_.follow(*trial);
  if (message.as<imc::Abort>() != nullptr || (control != nullptr && control->op == imc::PlanControl::Op::stop))
    score_.stop_following();
  operators_computer->receive(message, operator_id, id_);
}

void SimulatedVessel::set_power(bool is_on) {
  has_power_ = is_on;
  may_run() ? run_computer(true) : cut_power();
}

void SimulatedVessel::follow_battery(const world::Truth& truth) {
  const bool is_flat = is_boat_ && truth.charge <= 0;
  if (std::exchange(is_flat_, is_flat) != is_flat) set_power(has_power_);
}

void SimulatedVessel::cut_power() {
  if (computer_) ledger().cut_power(scheduler_.elapsed());
  run_computer(false);
}

void SimulatedVessel::run_computer(bool is_on) {
  if (!is_on) {
    probes_.clear();
    link_probe_.reset();
    computer_.reset();
    for (auto& [label, until] : injected_.task_down_until) until = std::min(until, scheduler_.elapsed());
  }
  if (!is_on || computer_) return;
  build();
  start();
}

void SimulatedVessel::reboot() {
  stop();
  scheduler_.after(boot_time, [this] { run_computer(may_run()); });
}

void SimulatedVessel::set_fault(const std::string& device, world::Fault fault, std::optional<Duration> span) {
  if (span) scheduler_.after(*span, [this, device] { set_fault(device, world::Fault::none); });
  deck().set_fault(device, fault);
  if (fault == world::Fault::none) {
    injected_.broken_devices.erase(device);
    device_score_.end_fault(device);
  } else {
    injected_.broken_devices.insert(device);
    device_score_.begin_fault(device);
  }
}

void SimulatedVessel::hang(const std::string& label, Duration span) {
  if (!computer_) return;
  computer_->executor.hang(label, span);
  injected_.task_down_until[label] = scheduler_.elapsed() + span;
  device_score_.begin_fault(DeviceScore::a_task);
  scheduler_.after(span, [this] { device_score_.end_fault(DeviceScore::a_task); });
}

void SimulatedVessel::order_task(const std::string& label, TaskBoard::Order order) {
  constexpr Duration restart_time = 2s;
  if (!computer_) return;
  const imc::EntityId entity = computer_->vessel.board().order(label, order, "the scenario");
  // A hung task obeys the order only when it wakes.
  Duration& until = injected_.task_down_until[computer_->vessel.entities().label_of(entity)];
  until = std::max(until, scheduler_.elapsed()) + restart_time;
}

bool SimulatedVessel::is_any_down() const {
  return std::ranges::any_of(injected_.task_down_until,
                             [&](const auto& task) { return task.second > scheduler_.elapsed(); });
}

bool SimulatedVessel::is_any_down(const Names& labels) const {
  return std::ranges::any_of(injected_.task_down_until, [&](const auto& task) {
    return task.second > scheduler_.elapsed() && contains(labels, task.first);
  });
}

bool SimulatedVessel::is_disk_full() const {
  constexpr double full_mib = 200;
  return free_disk_mib_.value_or(HUGE_VAL) < full_mib;
}

double SimulatedVessel::core_temperature_c() const {
  return computer_ ? computer_->host->core_temperature_c.value_or(0) : 0;
}

Names SimulatedVessel::labels_of(const Names& sections) const {
  Names labels;
  for (const auto& task : computer_->vessel.tasks()) {
    if (std::ranges::any_of(sections, [&](const std::string& start) { return task->section().starts_with(start); }))
      labels.push_back(computer_->vessel.entities().label_of(task->first_entity()));
  }
  return labels;
}

Names SimulatedVessel::task_labels() const {
  Names labels = labels_of({""});
  const Names simulators = labels_of({"Simulators."});
  std::erase_if(labels, [&](const std::string& label) { return contains(simulators, label); });
  return labels;
}

void SimulatedVessel::insist(const imc::PlanSpecification& plan) {
  if (boat().truth().rpm == std::array<double, 2>{}) send(imc::PlanControl{.plan_id = plan.plan_id, .arg = plan});
  scheduler_.after(2s, [this, plan] { insist(plan); });
}

void SimulatedVessel::steer_by_hand(Position target, Duration span) {
  constexpr Duration period = 200ms;
  const world::Truth truth = boat().truth();
  const double error_rad =
      wrap_angle(offset_between(truth.position(), target).bearing_rad() - truth.motion.heading_rad);
  const double turn = std::clamp(3 * error_rad - 2 * truth.motion.turn_rate_radps, -1.5, 1.5);
  send(imc::RemoteActions{fmt::format("Port Motor={:.0f};Starboard Motor={:.0f}", 127 * std::min(1.0, 1 + turn),
                                      127 * std::min(1.0, 1 - turn))});
  if (span > period) scheduler_.after(period, [this, target, span = span - period] { steer_by_hand(target, span); });
}

Figures SimulatedVessel::figures() const {
  Figures all = score_.figures();
  all.merge(device_score_.figures());
  if (!link_score_) return all;
  all.merge(link_score_->figures(device_score_.unpublished()));
  if (!all.contains("detections")) all.erase("detections_not_ashore");
  return all;
}

void SimulatedVessel::change_host(const std::function<void(world::ModelledHost&)>& edit) {
  if (computer_) edit(*computer_->host);
}

void SimulatedVessel::step_clock(double seconds) {
  computer_setup_.clock.offset_s += seconds;
  if (computer_) computer_->executor.step_wall_clock(seconds);
}

void SimulatedVessel::set_free_disk_mib(double mebibytes) {
  free_disk_mib_ = mebibytes;
  if (!computer_) return;
  DiskSpace& disk = computer_->host->disk;
  disk.free_bytes = static_cast<std::uint64_t>(mebibytes * (1 << 20));
  disk.total_bytes = std::max(disk.total_bytes, disk.free_bytes);
}

}  // namespace lutra::scenario
