#include "scenario/participant.hpp"

#include "imc/msg/abort.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/remote_actions.hpp"

namespace lutra::scenario {
namespace {

constexpr Duration boot_time = 5s;

}  // namespace

Participant::Participant(world::Scheduler& scheduler, world::VirtualLan& lan, const Scenario& scenario,
                         VesselSetup setup, const Random& seeds, Vessel::Console console)
    : scheduler_{scheduler},
      setup_{std::move(setup)},
      seeds_{seeds},
      computer_setup_{.clock = setup_.clock,
                      .network = lan.add_host(),
                      .hardware = {scheduler, seeds.fork("hardware")},
                      .console = std::move(console)},
      score_{scenario.origin} {
  boat().place(setup_.position);
  boat().set_sea_bed(scenario.sea_bed);
  boat().turn_to(setup_.heading_rad);
  boat().set_charge(setup_.charge);
  boat().change([&](world::Conditions& conditions) { conditions = scenario.conditions; });
  deck().computer.shut_down = [this] { stop(); };
  deck().computer.cycle_power = [this] {
    set_power(false);
    scheduler_.after(boot_time, [this] { set_power(true); });
  };
  build();
}

void Participant::build() {
  computer_setup_.seeds = seeds_.fork(fmt::format("boot {}", ++boots_));
  computer_ = std::make_unique<world::VirtualComputer>(scheduler_, load_vessel(setup_.request), computer_setup_);
  probe_ = std::make_unique<Probe>(computer_->vessel, DeviceScore::types(),
                                   [this](const imc::Message& message) { device_score_.hear(message); });
  if (free_disk_mib_) set_free_disk_mib(*free_disk_mib_);
}

void Participant::stop() {
  if (computer_) computer_->vessel.stop();
  set_power(false);
}

void Participant::send(const imc::Any& message) {
  if (!computer_ || !is_linked_) return;
  const auto* control = message.as<imc::PlanControl>();
  const auto* plan = control != nullptr ? control->arg.as<imc::PlanSpecification>() : nullptr;
  if (plan != nullptr && control->op == imc::PlanControl::Op::start) score_.follow(*plan);
  if (message.as<imc::Abort>() != nullptr || (control != nullptr && control->op == imc::PlanControl::Op::stop))
    score_.stop_following();
  computer_->receive(message, operator_id, computer_->vessel.info().id);
}

void Participant::set_power(bool is_on) {
  if (!is_on) {
    probe_.reset();
    computer_.reset();
    score_.stop_following();
  }
  if (!is_on || computer_) return;
  build();
  start();
}

void Participant::reboot() {
  stop();
  scheduler_.after(boot_time, [this] { set_power(true); });
}

void Participant::set_fault(const std::string& device, world::Fault fault, std::optional<Duration> span) {
  if (span) scheduler_.after(*span, [this, device] { set_fault(device, world::Fault::none); });
  deck().set_fault(device, fault);
  fault == world::Fault::none ? device_score_.end_fault(device) : device_score_.begin_fault(device);
}

void Participant::hang(const std::string& label, Duration span) {
  if (!computer_) return;
  computer_->executor.hang(label, span);
  device_score_.begin_fault(DeviceScore::a_task);
  scheduler_.after(span, [this] { device_score_.end_fault(DeviceScore::a_task); });
}

void Participant::insist(const imc::PlanSpecification& plan) {
  if (boat().truth().rpm == std::array<double, 2>{}) send(imc::PlanControl{.plan_id = plan.plan_id, .arg = plan});
  scheduler_.after(2s, [this, plan] { insist(plan); });
}

void Participant::steer_by_hand(Position target, Duration span) {
  constexpr Duration period = 200ms;
  const world::Truth truth = boat().truth();
  const double error_rad =
      wrap_angle(offset_between(truth.position(), target).bearing_rad() - truth.motion.heading_rad);
  const double turn = std::clamp(3 * error_rad - 2 * truth.motion.turn_rate_radps, -1.5, 1.5);
  send(imc::RemoteActions{fmt::format("Port Motor={:.0f};Starboard Motor={:.0f}", 127 * std::min(1.0, 1 + turn),
                                      127 * std::min(1.0, 1 - turn))});
  if (span > period) scheduler_.after(period, [this, target, span = span - period] { steer_by_hand(target, span); });
}

Figures Participant::figures() const {
  Figures all = score_.figures();
  all.merge(device_score_.figures());
  return all;
}

void Participant::step_clock(double seconds) {
  computer_setup_.clock.offset_s += seconds;
  if (computer_) computer_->executor.step_wall_clock(seconds);
}

void Participant::set_free_disk_mib(double mebibytes) {
  free_disk_mib_ = mebibytes;
  if (!computer_) return;
  DiskSpace& disk = computer_->host->disk;
  disk.free_bytes = static_cast<std::uint64_t>(mebibytes * (1 << 20));
  disk.total_bytes = std::max(disk.total_bytes, disk.free_bytes);
}

}  // namespace lutra::scenario
