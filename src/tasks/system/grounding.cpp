#include "imc/msg/helm_claim.hpp"
#include "imc/msg/monitor_entity_state.hpp"
#include "imc/msg/plan_review.hpp"
#include "imc/msg/plan_service.hpp"
#include "kit/chart_keys.hpp"
#include "planning/guard.hpp"
#include "planning/review.hpp"

namespace lutra {
namespace {

class Grounding final : public Task {
public:
  explicit Grounding(Context& context) : Task{context} {
    ignore_keys("Entity Label - GPS", "the position comes from navigation");
    subscribe<imc::PlanReview>([this](const imc::PlanReview& request, const imc::Message& message) {
      if (request.op == imc::PlanReview::Op::request) review(request, message.header);
    });
    if (chart_.path().empty()) return;
    mark_critical();
    subscribe<imc::EstimatedState>([this](const auto& state) { watch(state); }, {.hurried_while = is_armed_});
    subscribe<imc::HelmState>([this](const imc::HelmState& helm) {
      *is_armed_ = helm.rank != imc::HelmRank::disarmed;
      pass_on(helm_ = helm);
    });
    subscribe<imc::HelmClaim>([this](const imc::HelmClaim& claim, const imc::Message& message) {
      if (guard_) guard_->hear(claim, message.header.source_entity);
    });
    subscribe<imc::VehicleState>([this](const auto& state) { pass_on(state); }, {.hurried_while = is_armed_});
    subscribe<imc::DesiredPath>([this](const auto& path) { pass_on(path); });
    every(surroundings_period_s_, [this] { tell_surroundings(); });
    every(1s, [this] { tick(); });
  }

  void on_start() override {
    if (chart_.path().empty()) return report_ok("no chart is configured, so nothing is guarded");
    // A claim from before a restart of this task would stand for ever.
    publish(imc::HelmClaim{});
    publish(imc::PlanService{imc::PlanService::Kind::review});
    publish(imc::MonitorEntityState{imc::MonitorEntityState::Command::enable, entities().label_of(entity())});
    report_boot("{}", problem_ = "the chart is being prepared");
    load();
  }

  void on_parameters_changed() override {
    if (guard_) guard_->settings() = {stop_margin_m_, reaction_s_, braking_mps2_};
  }

private:
  void load() {
    chart_.load([this](kit::ChartKeys::Pilot pilot, const std::string& problem) {
      pilot_ = std::move(pilot);
      if (!pilot_) {
        report_fault("{}", problem_ = problem);
        after(10s, [this] { load(); });
        return;
      }
      guard_.emplace(outlet(), pilot_);
      guard_->hear(helm_);
      on_parameters_changed();
    });
  }

  template <class T>
  void pass_on(const T& message) {
    if (guard_) guard_->hear(message);
  }

  void watch(const imc::EstimatedState& state) {
    if (!guard_) return;
    const bool was_holding_off = guard_->is_holding_off();
    guard_->hear(state, now());
    if (guard_->is_holding_off() && !was_holding_off) tell_surroundings();
  }

  void tick() {
    if (!guard_) return;
    guard_->tick(now());
    const auto trouble = guard_->trouble();
    trouble ? report_fault("{}", *trouble) : report_ok();
    if (!guard_->position() || !pilot_->covers(*guard_->position())) return;
    // Coming near is told at once, and not only when the period is up.
    const double room_m = guard_->water().outline().clearance_m(*guard_->position());
    if (!is_near_ && room_m < range_m_) tell_surroundings();
    is_near_ = room_m < range_m_ * (is_near_ ? 1.2 : 1);
  }

  void tell_surroundings() {
    const auto boat = guard_ ? guard_->position() : std::nullopt;
    if (!boat || !pilot_->covers(*boat) || !can_offload()) return;
    const planning::Water* water = &guard_->water();
    if (water->outline().clearance_m(*boat) >= range_m_ && !guard_->is_holding_off()) return;
    offload([pilot = pilot_, water, boat] { return water->hazard_near(*boat); },
            [this](const std::string& hazard) { log_warning("the boat is {}", hazard); });
  }

  void review(const imc::PlanReview& request, const imc::Header& asker) {
    const auto refuse = [&](const std::string& why) {
      reply(asker, imc::PlanReview{imc::PlanReview::Op::unsafe, request.request_id, {}, why});
    };
    if (!guard_) return refuse("the chart cannot be used: " + problem_);
    const auto boat = guard_->position();
    if (!boat || !pilot_->covers(*boat)) return refuse(*guard_->trouble());
    if (!can_offload()) return refuse("too many plans are waiting to be checked");
    offload(
        [pilot = pilot_, request, boat, maneuvers = maneuver_settings(), reroutes = *unsafe_plans_ == "Reroute"] {
          return planning::PlanReviewer{*pilot, maneuvers}.answer(request, *boat, reroutes);
        },
        [this, asker](const imc::PlanReview& verdict) {
          if (verdict.op != imc::PlanReview::Op::unsafe) guard_->accept_present_place();
          reply(asker, verdict);
        },
        20ms);
  }

  mission::ManeuverSettings maneuver_settings() const {
    const auto radius_m = [&](const char* key, double otherwise) {
      return to_number(vessel().config.value("Maneuver.Multiplexer", key)).value_or(otherwise);
    };
    const mission::ManeuverSettings usual;
    return {{},
            radius_m("Loiter -- Minimum Radius", usual.min_loiter_radius_m),
            radius_m("StationKeeping -- Minimum Radius", usual.min_station_radius_m)};
  }

  Parameter<std::string> map_path_{
      this,
      "Digital Map Path",
      {.about = "If given, it goes before [General] Chart, also for the planner", .change = Change::never}};
  Parameter<std::string> unsafe_plans_{this,
                                       "Unsafe Plans",
                                       {.initial = "Refuse",
                                        .about = "What becomes of a plan with an unsafe leg",
                                        .choices = "Refuse, Reroute",
                                        .for_operators = true}};
  Parameter<double> stop_margin_m_{
      this,
      "Stop Margin",
      {.initial = 5,
       .unit = "m",
       .about = "The boat is stopped this far from unsafe water; keep it well under the safety margin",
       .min = 1,
       .max = 100}};
  Parameter<double> reaction_s_{
      this, "Reaction Time", {.initial = 1, .unit = "s", .about = "From a fix to thrust astern", .min = 0, .max = 30}};
  Parameter<double> braking_mps2_{
      this,
      "Braking",
      {.initial = 0.5, .unit = "m/s²", .about = "How fast the boat is trusted to slow down", .min = 0.05, .max = 5}};
  Parameter<double> range_m_{
      this,
      "Range Around Location",
      {.initial = 30, .unit = "m", .about = "A nearer hazard is warned of", .min = 0, .for_operators = true}};
  Parameter<double> surroundings_period_s_{
      this,
      "Surroundings Check Frequency",
      {.initial = 180, .unit = "s", .about = "Despite its name, the time before that warning is repeated", .min = 1}};
  kit::ChartKeys chart_{this};
  kit::ChartKeys::Pilot pilot_;
  std::optional<planning::Guard> guard_;
  std::string problem_ = "none is configured";
  imc::HelmState helm_{.rank = imc::HelmRank::disarmed};
  std::shared_ptr<std::atomic<bool>> is_armed_ = std::make_shared<std::atomic<bool>>(false);
  bool is_near_ = false;
};
LUTRA_TASK(Grounding, "Supervisors.Grounding",
           "Checks each plan against the chart before it starts, and keeps an armed boat out of unsafe water.");

}  // namespace
}  // namespace lutra
