#include "safety/operational_limits.hpp"

#include "imc/codec.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "imc/msg/get_operational_limits.hpp"
#include "imc/msg/monitor_entity_state.hpp"
#include "imc/msg/plan_block.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "runtime/latest.hpp"
#include "safety/stored_limits.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

constexpr std::string_view lost_text = "the operational limits are lost; send them again";

class OperationalLimits final : public Task {
public:
  explicit OperationalLimits(Context& context) : Task{context} {
    ignore_keys(
        "Initial Setting - Maximum Depth, Initial Setting - Minimum Altitude, Initial Setting - Maximum Altitude, "
        "Initial Setting - Maximum Vertical Rate, Hysteresis Threshold - *, Minimum Depth to Check Altitude",
        "the boat does not dive");
    ignore_keys("Execution Frequency", "the limits are checked at a fixed rate");
    subscribe<imc::OperationalLimits>([this](const imc::OperationalLimits& limits, const imc::Message& message) {
      if (!message.origin.is_local() || message.header.source_entity != entity()) set(limits, message);
    });
    subscribe<imc::GetOperationalLimits>(
        [this](const auto&, const imc::Message& query) { reply(query.header, limits_); });
    every(1s, [this] {
      check();
      if (limits_.mask != 0) after(500ms, [this] { check(); });
    });
  }

  void on_start() override {
    using Mask = imc::OpLimitsMask;
    limits_ = {.mask = static_cast<std::uint8_t>((min_speed_mps_ > 0 ? Mask::min_speed : 0) |
                                                 (max_speed_mps_ > 0 ? Mask::max_speed : 0)),
               .min_speed = static_cast<float>(min_speed_mps_),
               .max_speed = static_cast<float>(max_speed_mps_)};
    publish(imc::MonitorEntityState{imc::MonitorEntityState::Command::enable, entities().label_of(entity())});
    report_boot("loading the limits");
    offload([file = file()] { return safety::read_limits(file); },
            [this](const safety::StoredLimits& stored) { load(stored); });
  }

private:
  enum class Stored { loading, usable, lost };

  void load(const safety::StoredLimits& stored) {
    if (stored_ != Stored::loading) return;
    if (stored.limits) limits_ = *stored.limits;
    if (stored.loss) log_warning("{}", *stored.loss);
    note(stored.loss ? Stored::lost : Stored::usable);
    publish(limits_);
    check();
  }

  // Without its limits the boat cannot know where it may go, and no plan may say otherwise.
  void note(Stored stored) {
    if (std::exchange(stored_, stored) != Stored::lost && stored != Stored::lost) return;
    using Action = imc::FailsafeAlarm::Action;
    const std::string reason = stored == Stored::lost ? std::string{lost_text} : "";
    publish(imc::FailsafeAlarm{"Lost Limits", stored == Stored::lost ? Action::hold : Action::off, reason});
    publish(imc::PlanBlock{reason});
  }

  void set(const imc::OperationalLimits& limits, const imc::Message& message) {
    if (const auto flaw = safety::find_flaw(limits)) return log_warning("new limits are refused: {}", *flaw);
    limits_ = limits;
    note(Stored::usable);
    log_info("new limits from {}", vessel().name_of(message.header.source));
    if (!can_offload()) return log_warning("the limits hold, but are not saved: the disk is busy");
    try_offload([file = file(), packet = imc::encode(message)] { storage::replace_file(file, packet); },
                [this](const std::optional<std::string>& problem) {
                  if (problem) log_warning("the limits hold, but are not saved: {}", *problem);
                });
  }

  // Reports a breach as a failure, which ends the plan. The geofence, safety::Geofence, stops the boat before that.
  void check() {
    if (vehicle_ && (vehicle_->control_loops & imc::CLoopsMask::speed) == 0) last_adrift_ = now();
    if (stored_ == Stored::loading) return;
    if (stored_ == Stored::lost) return report_error("{}", lost_text);
    constexpr Duration time_to_gather_way = 20s;
    const auto breach =
        state_ ? safety::find_breach(limits_, *state_, now() - last_adrift_ > time_to_gather_way) : std::nullopt;
    breach ? report(entity(), Health::failure, *breach) : report_ok("within limits");
  }

  std::filesystem::path file() const { return vessel().db_folder / "OperationalLimits.lsf"; }

  Parameter<double> min_speed_mps_{this,
                                   "Initial Setting - Minimum Speed",
                                   {.initial = -1,
                                    .unit = "m/s",
                                    .about = "While under way, until a console sends limits; 0 or less means none",
                                    .change = Change::restart}};
  Parameter<double> max_speed_mps_{this,
                                   "Initial Setting - Maximum Speed",
                                   {.initial = -1,
                                    .unit = "m/s",
                                    .about = "Until a console sends limits; 0 or less means none",
                                    .change = Change::restart}};
  imc::OperationalLimits limits_;
  Stored stored_ = Stored::loading;
  Latest<imc::EstimatedState> state_{this, 3s};
  Latest<imc::VehicleState> vehicle_{this};
  Instant last_adrift_;
};
LUTRA_TASK(OperationalLimits, "Monitors.OperationalLimits",
           "Keeps a console's limits of speed and area across restarts, and ends a plan that breaks them.");

}  // namespace
}  // namespace lutra
