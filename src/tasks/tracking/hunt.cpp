#include "census_sync.hpp"
#include "control/helm_ranks.hpp"
#include "hunt/hunter.hpp"
#include "hunt_order_sync.hpp"
#include "imc/msg/forbid_resumption.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/home_berth.hpp"
#include "imc/msg/hunt_target.hpp"
#include "imc/msg/navigation_quality.hpp"
#include "imc/msg/plan_interruption.hpp"
#include "imc/positions.hpp"
#include "kit/chart_keys.hpp"
#include "kit/general_keys.hpp"
#include "kit/maneuver_task.hpp"
#include "kit/tag_sheet_key.hpp"
#include "tracking/detections.hpp"

namespace lutra {
namespace {

class Hunt final : public kit::ManeuverTask {
public:
  explicit Hunt(Context& context) : ManeuverTask{context, {imc::Hunt::message_id, imc::Census::message_id}} {
    subscribe({imc::TBRFishTag::message_id}, [this](const imc::Message& message) { hear_detection(message); },
              {.from = From::anyone, .keep = Keep::queue, .capacity = 4096});
    subscribe<imc::TagEstimate>([this](const imc::TagEstimate& estimate) {
      if (hunter() != nullptr) hunter()->hear(estimate, now() - from_seconds(wall_time_s() - estimate.ping_time));
    });
    subscribe<imc::PingForecast>([this](const imc::PingForecast& forecast) {
      if (hunter() != nullptr) hunter()->hear(forecast, wall_time_s(), now());
    });
    subscribe<imc::HuntState>(
        [this](imc::HuntState state, const imc::Message& message) {
          if (hunter() == nullptr) return;
          // A change of the hunt reaches the boats one by one. Meanwhile a boat with another version counts as in this
          // hunt, so that the formation holds.
          if (state.hunt != hunter()->checksum() && orders_.is_mate(message.header.source))
            state.hunt = hunter()->checksum();
          hunter()->hear(state, message.header.source, now());
        },
        {.from = From::anyone});
  }

  void on_parameters_changed() override {
    if (!resumes_ && hunter() != nullptr) publish(imc::ForbidResumption{});
  }

  void on_start() override {
    ManeuverTask::on_start();
    orders_.start();
    census_.start();
    if (chart_.path().empty()) return report_ok(chart_.problem());
    chart_.load([this] {
      if (hunter() != nullptr) hunter()->set_planner(chart_.planner());
    });
  }

private:
  hunt::Hunter* hunter() const { return dynamic_cast<hunt::Hunter*>(maneuver()); }

  std::unique_ptr<hunt::Hunter> hunter_for(const imc::Any& order) const {
    if (!chart_.planner()) throw InputError{"a {} needs a chart: {}", hunt::word_for(order), chart_.problem()};
    census_.vet(order, chart_.planner()->plane());
    return std::make_unique<hunt::Hunter>(
        order, hunt::Defaults{interval_s_, distance_m_, speed_mps_, code_s_, hearing_range_m_, &*sheet_},
        chart_.planner(), vessel().id, mission::ManeuverSettings{speeds_.table()});
  }

  std::unique_ptr<hunt::Hunter> vetted(const imc::Any& order) const {
    auto tried = hunter_for(order);
    if (const auto boat = position()) tried->validate(*boat);
    return tried;
  }

  std::unique_ptr<mission::Maneuver> try_out(const imc::Any& message) override { return vetted(message); }

  std::unique_ptr<mission::Maneuver> make(const imc::Any& message) override {
    told_ = {};
    orders_.leave();
    census_.end();
    if (!resumes_) publish(imc::ForbidResumption{});
    hunt::Participation part = orders_.part_for(message, position().value_or(Position{}));
    auto made = hunter_for(part.order.hunt);
    const Position start = part.start();
    if (start != Position{}) made->set_start(start);
    tell_home(*made);
    tell_end(*made, part.order);
    made->set_errand(census_.follow(part.order, chart_.planner()->plane()));
    orders_.begin(std::move(part));
    return made;
  }

  void vet_change(const imc::Any& order) const {
    if (hunter() == nullptr) return static_cast<void>(vetted(order));
    hunter()->validate_change(order);
    census_.vet(order, chart_.planner()->plane());
  }

  void obey(const imc::HuntOrder& order) {
    hunter()->change(order.hunt);
    census_.follow(order, chart_.planner()->plane());
    tell_end(*hunter(), order);
  }

  void tell_end(hunt::Hunter& to, const imc::HuntOrder& order) {
    to.set_end(order.ends_at > 0 ? std::optional{now() + from_seconds(order.ends_at - orders_.time_s())}
                                 : std::nullopt);
  }

  void tell_home(hunt::Hunter& to) const {
    if (home_) to.set_own_home(imc::position_of(*home_), {home_->circle, home_->circles});
  }

  void tell_conditions(hunt::Hunter& to) const {
    if (hearing_) to.set_hearing(tracking::HearingModel::of(*hearing_, hearing_range_m_));
    if (quality_ && std::isfinite(quality_->drift_north + quality_->drift_east))
      to.set_drift({quality_->drift_north, quality_->drift_east});
  }

  void hear_detection(const imc::Message& message) {
    const auto detection = hunter() != nullptr ? tracking::DetectionReader{}.read(message) : std::nullopt;
    if (!detection || !detection->position()) return;
    // The boat's own detection has only just ended, whatever its receiver's clock says.
    const double age_s = message.origin.is_local() ? *code_s_ : std::max(wall_time_s() - detection->time_s, *code_s_);
    const study::Tag tag = study::tag_of(detection->heard);
    const tracking::Arrival arrival = detection->to_arrival(*detection->position(), {});
    hunter()->hear(tag, detection->vessel, *detection->position(), now() - from_seconds(age_s),
                   arrival.is_timed() ? std::optional{arrival.time_s} : std::nullopt, arrival.snr_db);
    if (const study::TagRow* row = sheet_->find(tag)) hunter()->set_shortest_interval(tag, row->shortest_interval_s);
    census_.hear(*detection, age_s);
    update();
  }

  void on_updated() override {
    tell_home(*hunter());
    tell_conditions(*hunter());
    if (const auto why = hunter()->take_obstacle()) publish(imc::PlanInterruption{imc::EndingCause::fault, *why});
    imc::HuntState state = hunter()->state();
    if (helm_ && helm_->rank > imc::HelmRank::plan && !control::is_guard(helm_->rank)) state.phase = hunt::Phase::away;
    census_.tell(state.phase);
    const bool is_news = state.phase != told_.phase || state.listened_lat != told_.listened_lat;
    if (is_news || now() >= told_at_ + from_seconds(report_period_s_)) tell(state);
  }

  void on_ended(bool /*is_done*/) override {
    orders_.leave();
    census_.end();
    // Sent three times, since boats that miss it would go on leaving this boat's part of the area to it.
    tell({.hunt = told_.hunt});
    for (const Duration delay : {2s, 4s}) {
      after(delay, [this] {
        if (hunter() == nullptr) publish(told_);
      });
    }
  }

  void tell(const imc::HuntState& state) {
    const std::string target = hunter() != nullptr ? hunter()->target() : "";
    const bool is_new_target = std::exchange(target_, target) != target;
    if (state.phase != told_.phase || is_new_target)
      log_info("{}", census_.is_latest() ? hunt::describe_census(state, target) : hunt::describe(state, target));
    if (!target.empty() && (is_new_target || now() >= target_told_at_ + 30s)) {
      target_told_at_ = now();
      publish(imc::HuntTarget{target});
    }
    told_at_ = now();
    publish(told_ = state);
  }

  static constexpr hunt::Defaults usual{};
  Parameter<double> interval_s_{
      this,
      "Ping Interval",
      {.initial = usual.interval_s,
       .unit = "s",
       .about = "The longest time between pings, where neither the order nor the tag sheet gives one",
       .min = 1,
       .max = 600,
       .for_operators = true}};
  Parameter<double> distance_m_{this,
                                "Distance",
                                {.initial = usual.distance_m,
                                 .unit = "m",
                                 .about = "From the fish, where the order gives none",
                                 .min = 30,
                                 .max = 300,
                                 .for_operators = true}};
  Parameter<double> speed_mps_{this,
                               "Speed",
                               {.initial = usual.speed_mps,
                                .unit = "m/s",
                                .about = "Of sprints, where the order gives none",
                                .min = 0.5,
                                .max = 5,
                                .for_operators = true}};
  Parameter<double> code_s_{
      this,
      "Code Time",
      {.initial = usual.code_s, .unit = "s", .about = "How long a ping lasts", .min = 0.1, .max = 10}};
  Parameter<double> hearing_range_m_{this,
                                     "Hearing Range",
                                     {.initial = usual.hearing_range_m,
                                      .unit = "m",
                                      .about = "Where a quiet boat hears half of the pings",
                                      .min = 20,
                                      .max = 3000,
                                      .for_operators = true}};
  Parameter<double> report_period_s_{
      this, "Report Period", {.initial = 4, .unit = "s", .about = "Time between HuntStates", .min = 1, .max = 10}};
  Parameter<bool> resumes_{
      this, "Resume", {.initial = true, .about = "Goes on by itself after a fault has passed", .for_operators = true}};
  kit::ChartKeys chart_{this};
  kit::SpeedKeys speeds_{this};
  kit::TagSheetKey sheet_{this};
  HuntOrderSync orders_{
      this,
      {[this](const imc::Any& order) { vet_change(order); }, [this](const imc::HuntOrder& order) { obey(order); }}};
  CensusSync census_{this, *sheet_, [this] { return orders_.time_s(); }};
  Latest<imc::HomeBerth> home_{this};
  Latest<imc::HelmState> helm_{this};
  Latest<imc::HearingRange> hearing_{this};
  Latest<imc::NavigationQuality> quality_{this};
  imc::HuntState told_;
  Instant told_at_;
  std::string target_;
  Instant target_told_at_;
};
LUTRA_TASK(
    Hunt, "Maneuver.Hunt",
    "Carries out Hunt and Census: with the other boats, finds a tag and follows it, or locates all tags in an area.");

}  // namespace
}  // namespace lutra
