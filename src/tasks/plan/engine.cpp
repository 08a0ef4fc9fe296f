#include "imc/msg/abort.hpp"
#include "imc/msg/entity_activation_state.hpp"
#include "imc/msg/forbid_resumption.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/plan_check.hpp"
#include "imc/msg/plan_service.hpp"
#include "imc/msg/register_maneuver.hpp"
#include "kit/general_keys.hpp"
#include "kit/gnss_time.hpp"
#include "kit/maneuver_keys.hpp"
#include "kit/own_position.hpp"
#include "maneuver_checks.hpp"
#include "mission/plan_engine.hpp"
#include "runtime/latest.hpp"
#include "runtime/monitoring_ports.hpp"

namespace lutra {
namespace {

class Engine final : public Task {
public:
  explicit Engine(Context& context) : Task{context} {
    mark_critical();
    ignore_keys("IMU Entity Label", "the energy prediction counts all electronics as one load");
    ignore_keys("Plan Generator Entity Label", "the generator hands its plans over like any other task");
    subscribe({imc::PlanControl::message_id}, [this](const imc::Message& message) { act([&] { answer(message); }); });
    subscribe<imc::Abort>([this](const auto&, const imc::Message& message) {
      if (message.header.destination == vessel().id) act([&] { engine_.abort(); });
    });
    subscribe<imc::EntityActivationState>(
        [this](const imc::EntityActivationState& activation, const imc::Message& message) {
          if (activation.state != imc::EntityActivationState::State::act_fail || !aborts_on_failed_activation_) return;
          act([&] {
            engine_.forbid_resumption();
            engine_.cancel(imc::EndingCause::fault,
                           fmt::format("{} could not be switched on: {}",
                                       entities().label_of(message.header.source_entity), activation.error));
          });
        });
    subscribe<imc::PlanCheck>([this](const imc::PlanCheck& request, const imc::Message& message) {
      if (request.plan && message.header.destination_entity == entity()) check_as_drawn(request, message.header);
    });
    subscribe<imc::PlanService>([this](const imc::PlanService& service) {
      if (service.kind == imc::PlanService::Kind::review) engine_.has_reviewer = true;
    });
    subscribe<imc::VehicleCommand>([this](const imc::VehicleCommand& command, const imc::Message& message) {
      const bool is_stop = command.type == imc::VehicleCommand::Type::request &&
                           command.command == imc::VehicleCommand::Command::stop_maneuver;
      if (is_stop && message.header.source_entity != entity())
        act([&] { engine_.hear(imc::PlanInterruption{imc::EndingCause::operator_, "its maneuver was stopped"}); });
    });
    subscribe<imc::PlanInterruption>([this](const auto& interruption) { act([&] { engine_.hear(interruption); }); });
    subscribe<imc::ForbidResumption>([this](const auto&) { engine_.forbid_resumption(); });
    subscribe<imc::DesiredPath>([this](const auto& leg) { act([&] { engine_.hear(leg); }); });
    subscribe<imc::VehicleState>([this](const auto& state) { act([&] { engine_.hear(state); }); });
    subscribe<imc::RegisterManeuver>(
        [this](const auto& maneuver) { engine_.abilities.maneuvers.insert(maneuver.mid); });
    every(rate_hz_, [this] {
      act([&] { engine_.tick(); });
      publish(told_);
    });
    engine_.abilities.settings = kit::configured_maneuvers(vessel().config);
    engine_.abilities.speeds = speeds_.table();
    on_parameters_changed();
  }

  // If only this task has restarted, a maneuver of its last plan may still be running, so that is stopped.
  void on_start() override {
    publish(imc::VehicleCommand{.command = imc::VehicleCommand::Command::stop_maneuver});
    publish(imc::PlanProgress{.ending = imc::EndingCause::fault, .reason = "the plan engine has started anew"});
    publish(imc::PlanService{imc::PlanService::Kind::plan_check});
  }

  void on_parameters_changed() override {
    engine_.abilities.max_leg_m = max_leg_m_;
    engine_.settings = {computes_progress_, calibrates_,
                        calibration_s_,     predicts_energy_ ? std::optional{battery_.capacity_wh()} : std::nullopt,
                        keeps_station_,     station_rpm_,
                        station_radius_m_};
  }

private:
  void act(const std::function<void()>& action) {
    engine_.set_time(now());
    engine_.utc_s = time_.utc_s();
    const bool is_heard = recovery_ && !port<TaskBoard>().is_silent(recovery_.header().source_entity);
    engine_.recovery = is_heard ? *recovery_ : imc::RecoveryState{};
    engine_.helm = helm_.value_or({imc::HelmRank::disarmed});
    if (fuel_) engine_.fuel_percent = fuel_->value;
    action();
    const imc::PlanControlState before = std::exchange(told_, engine_.state());
    if (told_.state != before.state || told_.man_id != before.man_id || told_.plan_id != before.plan_id) publish(told_);
  }

  mission::PlanEngine::Services services() {
    const auto acting = [this](auto handler) {
      return [this, handler](const auto& answer) { act([&] { handler(answer); }); };
    };
    const auto ask = [this, acting]<class T>(T question, auto handler) {
      request<T>(std::move(question), 5s, acting(std::move(handler)));
    };
    // A new command cancels the one before, whose answer is then of no use.
    const auto command = [this, acting](imc::VehicleCommand order, imc::Role role, auto handler) {
      cancel(command_);
      command_ = request<imc::VehicleCommand>(std::move(order), 10s, acting(std::move(handler)), {.role = role});
    };
    return {ask, ask, command, [this, acting](const imc::PlanSpecification& plan, auto handler) {
              maneuvers_.check(plan, true, acting(std::move(handler)));
            }};
  }

  // Checks all that a start would check, apart from the boat's position and state.
  void check_as_drawn(const imc::PlanCheck& request, const imc::Header& asker) {
    using Op = imc::PlanCheck::Op;
    const auto done = [this, asker, id = request.request_id](const std::optional<std::string>& problem) {
      reply(asker, imc::PlanCheck{problem ? Op::bad : Op::good, id, {}, problem.value_or("")});
    };
    const auto* plan = request.plan.as<imc::PlanSpecification>();
    if (plan == nullptr) return done("it is no plan");
    try {
      std::ignore = mission::Plan{*plan, engine_.abilities, std::nullopt};
    } catch (const InputError& error) {
      return done(error.what());
    }
    maneuvers_.check(*plan, false, [this, done, plan = request.plan](const std::optional<std::string>& problem) {
      if (problem || !engine_.has_reviewer) return done(problem);
      Task::request<imc::PlanReview>(imc::PlanReview{imc::PlanReview::Op::request_as_drawn, 0, plan}, 5s,
                                     [done](const std::optional<imc::PlanReview>& verdict) {
                                       if (!verdict) return done("its check against the chart gives no answer");
                                       const bool is_unsafe = verdict->op == imc::PlanReview::Op::unsafe;
                                       done(is_unsafe ? std::optional{verdict->info} : std::nullopt);
                                     });
    });
  }

  void answer(const imc::Message& message) {
    engine_.position = position_.fresh();
    engine_.failsafes_label = entities().label_of(recovery_.header().source_entity);
    engine_.blocks.clear();
    for (const auto& [block, header, published_at] : blocks_.fresh()) {
      if (!port<TaskBoard>().is_silent(header.source_entity)) engine_.blocks.push_back(block);
    }
    const std::string asker = message.origin.is_local() ? entities().label_of(message.header.source_entity) : "";
    if (const auto* request = message.body.as<imc::PlanControl>()) return engine_.request(*request, message, asker);
    const auto* opaque = message.body.as<imc::Opaque>();
    if (const auto* part = opaque->readable_part.as<imc::PlanControl>();
        part != nullptr && part->type == imc::PlanControl::Type::request) {
      reply(message.header, imc::PlanControl{.type = imc::PlanControl::Type::failure,
                                             .op = part->op,
                                             .request_id = part->request_id,
                                             .plan_id = part->plan_id,
                                             .info = "the request cannot be read: " + opaque->problem});
    }
  }

  Parameter<double> rate_hz_{this,
                             "State Report Frequency",
                             {.initial = 3, .unit = "Hz", .about = "Rate of PlanControlState", .min = 0.5, .max = 100}};
  Parameter<bool> computes_progress_{
      this, "Compute Progress", {.initial = true, .about = "Reports progress and time left"}};
  Parameter<bool> predicts_energy_{
      this,
      "Fuel Prediction",
      {.initial = true, .about = "Estimates a plan's energy, and warns if the batteries hold less"}};
  Parameter<bool> calibrates_{this,
                              "Perform Calibration",
                              {.initial = true, .about = "Pauses before a plan whose request asks for calibration"}};
  Parameter<double> calibration_s_{this,
                                   "Minimum Calibration Time",
                                   {.initial = 3, .unit = "s", .about = "Length of that pause", .min = 0, .max = 3600}};
  Parameter<bool> keeps_station_{
      this, "StationKeeping While Calibrating", {.about = "Keeps station during it, and does not drift"}};
  Parameter<double> station_rpm_{
      this, "StationKeeping Speed in RPM", {.initial = 600, .unit = "rpm", .about = "Speed for that", .min = 1}};
  Parameter<double> station_radius_m_{
      this, "StationKeeping Radius", {.initial = 20, .unit = "m", .about = "Radius for that", .min = 0}};
  Parameter<bool> aborts_on_failed_activation_{
      this, "Abort On Failed Activation", {.about = "Ends the plan if a task cannot be switched on"}};
  Parameter<double> max_leg_m_{
      this,
      "Maximum Leg Length",
      {.initial = 25000, .unit = "m", .about = "A plan with a longer leg is refused", .min = 1}};
  kit::SpeedKeys speeds_{this};
  kit::BatteryKey battery_{this};
  kit::OwnPosition position_{this};
  kit::GnssTime time_{this};
  Latest<imc::RecoveryState> recovery_{this};
  Latest<imc::HelmState> helm_{this};
  Latest<imc::FuelLevel> fuel_{this};
  LatestEach<imc::PlanBlock> blocks_{this};
  RequestId command_{};
  ManeuverChecks maneuvers_{this};
  mission::PlanEngine engine_{outlet(), services()};
  imc::PlanControlState told_ = engine_.state();
};
LUTRA_TASK(Engine, "Plan.Engine", "Checks plans, runs them step by step with their actions, and reports progress.");

}  // namespace
}  // namespace lutra
