#include "scenario/participant.hpp"

#include "imc/msg/abort.hpp"
#include "imc/msg/plan_control.hpp"

namespace lutra::scenario {

Participant::Participant(world::Scheduler& scheduler, world::VirtualLan& lan, const Scenario& scenario,
                         VesselSetup setup, const Random& seeds, Vessel::Console console)
    : scheduler_{scheduler},
      setup_{std::move(setup)},
      seeds_{seeds},
      computer_setup_{.clock = setup_.clock,
                      .network = lan.add_host(),
                      .boat = world::make_boat(scheduler),
                      .console = std::move(console)},
      score_{scenario.origin} {
  boat().place(setup_.position);
  boat().turn_to(setup_.heading_rad);
  boat().set_charge(setup_.charge);
  boat().change([&](world::Conditions& conditions) { conditions = scenario.conditions; });
  build();
}

void Participant::build() {
  computer_setup_.seeds = seeds_.fork(fmt::format("boot {}", ++boots_));
  computer_ = std::make_unique<world::VirtualComputer>(scheduler_, load_vessel(setup_.request), computer_setup_);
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
    computer_.reset();
    score_.stop_following();
  }
  if (!is_on || computer_) return;
  build();
  start();
}

void Participant::reboot() {
  constexpr Duration boot_time = 5s;
  stop();
  scheduler_.after(boot_time, [this] { set_power(true); });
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
